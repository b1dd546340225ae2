"""A stretch of ECG, and as much of the truth about it as is known."""

from dataclasses import dataclass, replace

import numpy as np

from resources.training.networks import any_of
from workstation.analysis.classes import Origin, Rhythm
from workstation.arrays import Floats, Integers, Mask

CONDUCTED, VENTRICULAR = any_of(Origin.CONDUCTED), any_of(Origin.VENTRICULAR)
SINUS = any_of(Rhythm.SINUS)
UNKNOWN = 0
NOT_ECTOPIC, ECTOPIC = any_of(0), any_of(1)


def any_rhythm_but(*rhythms: Rhythm) -> int:
    return any_of(*(rhythm for rhythm in Rhythm if rhythm not in rhythms))


@dataclass
class Case:
    """Positions are working samples. A label is a set of possible classes; see `loss_among`."""

    name: str
    ecg: Floats
    beats: Floats
    origin: Integers
    ectopic: Integers
    """Whether a conducted beat starts elsewhere than in the sinus node."""
    rhythm: Integers
    p_waves: Floats
    p_is_lone: Mask
    p_known: Mask
    """(samples,): where `p_waves` lists every P wave."""
    is_noise: bool = False

    @classmethod
    def unlabelled(cls, name: str, ecg: Floats, beats: Floats) -> "Case":
        labels = (np.zeros(len(beats), dtype=np.int64) for _ in range(3))
        nowhere = np.zeros(ecg.shape[1], dtype=bool)
        return cls(name, ecg, beats, *labels, np.zeros(0), np.zeros(0, dtype=bool), nowhere)

    @property
    def source(self) -> str:
        return self.name.partition("/")[0]

    @property
    def is_sinus_beat(self) -> Mask:
        return (self.origin == CONDUCTED) & (self.ectopic == NOT_ECTOPIC) & (self.rhythm == SINUS)

    def part(self, start: int, stop: int) -> "Case":
        own = (self.p_waves >= start) & (self.p_waves < stop)
        inner = self.with_beats((self.beats >= start) & (self.beats < stop))
        return replace(
            inner,
            ecg=self.ecg[:, start:stop],
            beats=inner.beats - start,
            p_waves=self.p_waves[own] - start,
            p_is_lone=self.p_is_lone[own],
            p_known=self.p_known[start:stop],
        )

    def with_beats(self, rows: Mask) -> "Case":
        columns = ("beats", "origin", "ectopic", "rhythm")
        return replace(self, **{name: getattr(self, name)[rows] for name in columns})
