"""Beat-by-beat comparison: IEC 60601-2-47, 201.12.1.101.2.3, with the refinements of bxb."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.evaluation.annotations import BEAT_CLASSES, QUALITY, VF_END, VF_ONSET, Annotations
from workstation.evaluation.comparators.period import Period
from workstation.recording.spans import Span, inside, merged

MATRIX_LABELS = BEAT_CLASSES + "OX"
"""O and X stand for no beat: X where that file calls the signal unreadable, O elsewhere."""
NO_BEAT, NO_BEAT_UNREADABLE = MATRIX_LABELS.index("O"), MATRIX_LABELS.index("X")
ABSENT = -1

_NEVER = 1 << 60


class _Taken(IntEnum):
    """Which of the two files' next beats make a pair."""

    BOTH = 0
    REFERENCE = 1
    TEST = 2


@dataclass(frozen=True, eq=False)
class BeatTrack:
    """One file's beats outside its own VF, and the stretches in which it labels none."""

    position: Positions
    beat_class: Integers
    """An index into `MATRIX_LABELS`."""
    unreadable: tuple[Span, ...]
    fibrillation: tuple[Span, ...]

    @classmethod
    def of(cls, annotations: Annotations, period: Period) -> "BeatTrack":
        rows, window = annotations.rows, period.match_window
        positions, classes, unreadable, fibrillation = [], [], [], []
        vf_onset, last_label = None, 0
        for number, row in enumerate(rows):
            if vf_onset is not None:
                if row.symbol == VF_END:
                    fibrillation.append(Span(vf_onset, row.position))
                    vf_onset, last_label = None, row.position
            elif beat_class := row.beat_class:
                positions.append(last_label := row.position)
                classes.append(MATRIX_LABELS.index(beat_class))
            elif row.symbol == VF_ONSET:
                vf_onset = row.position
            elif row.starts_unreadable:
                if number + 1 == len(rows):
                    unreadable.append(Span(row.position, period.stop))
                elif (after := rows[number + 1]).symbol == QUALITY and not after.starts_unreadable:
                    unreadable.append(Span(row.position, after.position))
                else:  # the AHA database's single mark in the middle of the stretch
                    stop = after.position - window
                    unreadable.append(Span(min(last_label + window, stop), stop))
        if vf_onset is not None:
            fibrillation.append(Span(vf_onset, period.stop))
        return cls(
            np.array(positions, dtype=np.int64),
            np.array(classes, dtype=np.int64),
            tuple(unreadable),
            tuple(fibrillation),
        )

    def intervals(self) -> Integers:
        """Each beat's distance from the one before; zero where beats between them may be lost."""
        breaks = sorted(span.start for span in self.unreadable + self.fibrillation)
        stretch = np.searchsorted(breaks, self.position)
        unbroken = np.diff(stretch, prepend=-1) == 0
        return np.where(unbroken, np.diff(self.position, prepend=0), 0)


@dataclass(frozen=True, eq=False)
class BeatComparison:
    """One row per pair of labels, in order of time."""

    position: Positions
    """The reference beat's, or the test beat's where the reference has none."""
    reference_class: Integers
    test_class: Integers
    test_position: Positions
    """`ABSENT` where the beat was missed."""
    rr_positions: Positions
    rr_errors_ms: Floats
    """Test minus reference interval, as in bxb. At each pair it takes the intervals that end at
    the two files' next beats, so a missed or a false beat counts too."""
    shutdown: tuple[Span, ...]
    """Where the test file calls the signal unreadable, within the test period."""

    @cached_property
    def matrix(self) -> Integers:
        """Rows are reference labels and columns test labels, in the order of `MATRIX_LABELS`."""
        size = len(MATRIX_LABELS)
        cells = self.reference_class * size + self.test_class
        return np.bincount(cells, minlength=size * size).reshape(size, size)


def compare_beats(reference: BeatTrack, test: BeatTrack, period: Period) -> BeatComparison:
    steps = list(_steps(reference.position.tolist(), test.position.tolist(), period))
    next_reference, next_test, taken = np.array(steps, dtype=np.int64).reshape(-1, 3).T
    reference_row = np.where(taken == _Taken.TEST, ABSENT, next_reference)
    test_row = np.where(taken == _Taken.REFERENCE, ABSENT, next_test)
    test_position = _take(test.position, test_row)
    position = np.where(
        reference_row == ABSENT, test_position, _take(reference.position, reference_row)
    )
    counted = (reference_row != ABSENT) | ~_touching(position, reference.fibrillation)
    reference_rr = _take(reference.intervals(), next_reference)
    test_rr = _take(test.intervals(), next_test)
    both = (reference_rr > 0) & (test_rr > 0)
    return BeatComparison(
        position[counted],
        _classes(reference, reference_row, position)[counted],
        _classes(test, test_row, position)[counted],
        test_position[counted],
        position[both],
        (test_rr - reference_rr)[both] * (1000 / period.sampling_rate_hz),
        period.clipped(merged(test.unreadable)),
    )


def _take(column: Integers, rows: Integers) -> Positions:
    return np.append(column, ABSENT).astype(np.int64)[rows]


def _touching(positions: Integers, spans: tuple[Span, ...]) -> Mask:
    """Which positions lie in the spans, with both ends included."""
    return inside(positions, (Span(span.start, span.stop + 1) for span in spans))


def _classes(track: BeatTrack, rows: Integers, position: Integers) -> Integers:
    pseudobeat = np.where(_touching(position, track.unreadable), NO_BEAT_UNREADABLE, NO_BEAT)
    return np.where(rows == ABSENT, pseudobeat, _take(track.beat_class, rows))


def _steps(
    reference: list[int], test: list[int], period: Period
) -> Iterator[tuple[int, int, _Taken]]:
    """For each pair: the row of each file's next beat, and which of the two it takes."""
    window = period.match_window
    r, t = bisect_left(reference, period.start), bisect_left(test, period.start)
    reference, test = [*reference, _NEVER, _NEVER], [*test, _NEVER, _NEVER]
    # Step a): a pair may straddle the start of the test period, either way round.
    first = reference[r]
    if t and first - test[t - 1] <= window and first - test[t - 1] < abs(first - test[t]):
        yield r, t - 1, _Taken.BOTH
        r += 1
    elif test[t] - period.start <= window and abs(first - test[t + 1]) < abs(first - test[t]):
        t += 1
    while min(reference[r], test[t]) <= period.stop:
        test_leads = test[t] < reference[r]
        earlier, successor, later, later_successor = (
            (test[t], test[t + 1], reference[r], reference[r + 1])
            if test_leads
            else (reference[r], reference[r + 1], test[t], test[t + 1])
        )
        rival = abs(later - successor)
        if later - earlier <= window and (
            later - earlier < rival or abs(later_successor - successor) < rival
        ):
            yield r, t, _Taken.BOTH
            r, t = r + 1, t + 1
        elif test_leads:
            yield r, t, _Taken.TEST
            t += 1
        else:
            yield r, t, _Taken.REFERENCE
            r += 1
