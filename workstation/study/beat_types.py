"""Finer labels within a class of beats. Only the operator gives them; counts go by class."""

from enum import IntEnum
from typing import NamedTuple

from workstation.analysis import Label
from workstation.language import Text


class _Facts(NamedTuple):
    label: Label | None
    title: str
    suffix: str
    wfdb_symbol: str
    wfdb_subtype: int = 0


class BeatType(IntEnum):
    """Studies store these values in four bits, so they never change and end at 15."""

    NONE = 0
    BUNDLE_BRANCH_BLOCK = 1
    LEFT_BUNDLE_BRANCH_BLOCK = 2
    RIGHT_BUNDLE_BRANCH_BLOCK = 3
    ABERRANT = 4
    JUNCTIONAL_PREMATURE = 5
    JUNCTIONAL_ESCAPE = 6
    ATRIAL_ESCAPE = 7
    VENTRICULAR_ESCAPE = 8
    ATRIAL_PACED = 9
    VENTRICULAR_PACED = 10
    DUAL_PACED = 11

    @property
    def label(self) -> Label | None:
        """The class of beats that this label refines."""
        return _FACTS[self].label

    @property
    def title(self) -> str:
        return _FACTS[self].title

    @property
    def suffix(self) -> str:
        """What a strip shows after the letter of the class."""
        return _FACTS[self].suffix

    @property
    def wfdb_code(self) -> tuple[str, int]:
        """The WFDB symbol and subtype. Paced beats share a symbol; the subtype is the chamber."""
        return _FACTS[self].wfdb_symbol, _FACTS[self].wfdb_subtype


_N, _S, _V, _P = Label.NORMAL, Label.SUPRAVENTRICULAR, Label.VENTRICULAR, Label.PACED
_FACTS = {
    BeatType.NONE: _Facts(None, Text("No finer label"), "", ""),
    BeatType.BUNDLE_BRANCH_BLOCK: _Facts(_N, Text("Bundle branch block"), "bb", "B"),
    BeatType.LEFT_BUNDLE_BRANCH_BLOCK: _Facts(_N, Text("Left bundle branch block"), "lb", "L"),
    BeatType.RIGHT_BUNDLE_BRANCH_BLOCK: _Facts(_N, Text("Right bundle branch block"), "rb", "R"),
    BeatType.ABERRANT: _Facts(_S, Text("Aberrant"), "ab", "a"),
    BeatType.JUNCTIONAL_PREMATURE: _Facts(_S, Text("Junctional premature"), "j", "J"),
    BeatType.JUNCTIONAL_ESCAPE: _Facts(_S, Text("Junctional escape"), "je", "j"),
    BeatType.ATRIAL_ESCAPE: _Facts(_S, Text("Atrial escape"), "ae", "e"),
    BeatType.VENTRICULAR_ESCAPE: _Facts(_V, Text("Ventricular escape"), "e", "E"),
    BeatType.ATRIAL_PACED: _Facts(_P, Text("Atrial paced"), "a", "/", 1),
    BeatType.VENTRICULAR_PACED: _Facts(_P, Text("Ventricular paced"), "v", "/", 2),
    BeatType.DUAL_PACED: _Facts(_P, Text("Dual paced"), "d", "/", 3),
}
