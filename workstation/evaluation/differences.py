"""Where the figures differ from those of the reference programs of WFDB 10.7.0, and why."""

from collections.abc import Iterator
from enum import Enum

from workstation.evaluation.annotations import Annotations
from workstation.evaluation.comparators.beats import BeatTrack
from workstation.evaluation.comparators.episodes import FlutterRule, rhythm_spans
from workstation.evaluation.comparators.period import Period
from workstation.evaluation.comparators.record import Comparison
from workstation.language import Text
from workstation.recording.spans import Span, inside


class Difference(Enum):
    """Each value is the program, and what it does that test mode does not."""

    UNCLOSED_VF = (
        "bxb",
        Text(
            "It counts test beats as false in a reference VF episode that follows another and is "
            "never closed. The standards leave all reference VF out, so QRS and VEB +P are higher "
            "here."
        ),
    )
    EARLY_SHUTDOWN = (
        "bxb",
        Text(
            "Its shutdown time includes the learning period, and drops fractions of a second. The "
            "standards measure only the test period."
        ),
    )
    FORGOTTEN_STRETCH = (
        "bxb",
        Text(
            "It remembers only the last two stretches of shutdown, and of VF, that it has read. "
            "Where more follow closely, it takes a beat in an earlier one for plainly missed or "
            "false."
        ),
    )
    NO_LATE_LABEL = (
        "rxr",
        Text(
            "It stops without a result if a file has no label after minute 5. The standards want "
            "every record reported, so the record has its figures here."
        ),
    )
    FLUTTER_AS_AF = (
        "epicmp",
        Text(
            "It cannot count flutter as AF, as this standard does. The AF tables give its figures "
            "too."
        ),
    )
    FLUTTER_LEFT_OUT = (
        "epicmp",
        Text(
            "By default it counts AF marked during reference flutter as false. This standard "
            "leaves that time out. The AF tables give its figures too."
        ),
    )
    FLUTTER_ADDED = (
        "epicmp -x",
        Text(
            "This option is meant to leave reference flutter out. But where a test episode begins "
            "in flutter, it adds that time to the test duration, which can then exceed the test "
            "period. So its AF duration +P is too low. Here that time is left out, as the "
            "standard says."
        ),
    )

    @property
    def program(self) -> str:
        return self.value[0]

    @property
    def text(self) -> str:
        return self.value[1]


def possible_differences(flutter: FlutterRule) -> tuple[Difference, ...]:
    """The differences that a report must explain under this flutter rule."""
    left_out = {Difference.FLUTTER_LEFT_OUT, Difference.FLUTTER_ADDED}
    of_other_rule = left_out if flutter is FlutterRule.AF else {Difference.FLUTTER_AS_AF}
    return tuple(each for each in Difference if each not in of_other_rule)


def differences_in(
    reference: Annotations, test: Annotations, comparison: Comparison, flutter: FlutterRule
) -> frozenset[Difference]:
    """The differences that change a figure of this record."""
    found = frozenset(_differences(reference, test, comparison, flutter))
    return found.intersection(possible_differences(flutter))


def _differences(
    reference: Annotations, test: Annotations, comparison: Comparison, flutter: FlutterRule
) -> Iterator[Difference]:
    period, vf = comparison.period, comparison.reference.fibrillation
    unclosed = len(vf) > 1 and vf[-1].stop == period.stop
    if unclosed and (comparison.test.position >= max(vf[-1].start, period.start)).any():
        yield Difference.UNCLOSED_VF
    if any(span.start < period.start for span in comparison.test.unreadable):
        yield Difference.EARLY_SHUTDOWN
    true, claimed = comparison.reference, comparison.test
    stretches = (
        (true, vf, claimed),
        (true, true.unreadable, claimed),
        (claimed, claimed.unreadable, true),
    )
    if any(_forgotten(*each, period) for each in stretches):
        yield Difference.FORGOTTEN_STRETCH
    if not all(file.rows and file.rows[-1].position >= period.start for file in (reference, test)):
        yield Difference.NO_LATE_LABEL
    own, default = (comparison.af[rule] for rule in (flutter, FlutterRule.NOT_AF))
    if comparison.episodes_json(own) != comparison.episodes_json(default):
        yield from (Difference.FLUTTER_AS_AF, Difference.FLUTTER_LEFT_OUT)
    for stretch in rhythm_spans(reference, ("(AFL",), period.stop):
        if any(stretch.start <= af.span.start < stretch.stop < af.span.stop for af in default.test):
            yield Difference.FLUTTER_ADDED


def _forgotten(
    own: BeatTrack, stretches: tuple[Span, ...], other: BeatTrack, period: Period
) -> bool:
    """Whether a stretch holds a beat of the other file, and two more come before bxb looks at it.

    By then bxb has read up to its own file's second beat after the stretch.
    """
    for stretch, third in zip(stretches, stretches[2:], strict=False):
        first, stop = own.position.searchsorted((stretch.start, third.start))
        if stop - first < 2 and inside(other.position, period.clipped([stretch])).any():
            return True
    return False
