"""Heart rate and HRV from an annotation file, by the very functions that clinical use calls."""

import math
from dataclasses import dataclass

import numpy as np

from workstation.analysis import Beats, Episode, EpisodeKind, Label
from workstation.arrays import Floats
from workstation.evaluation.annotations import MEASUREMENT, Annotations
from workstation.evaluation.comparators.beats import BeatTrack
from workstation.evaluation.comparators.episodes import rhythm_spans
from workstation.evaluation.comparators.heart_rate import Rates
from workstation.evaluation.comparators.period import Period
from workstation.recording.wfdb.annotations import SYMBOLS, AnnotationTable
from workstation.study.exports.annotations import RHYTHM_NOTES
from workstation.study.findings import RhythmKind
from workstation.study.findings.heart_rate import rate_at_beats
from workstation.study.findings.hrv import Hrv, hrv_of_beats

_LABEL_OF_CLASS = np.array(
    [Label.NORMAL, Label.SUPRAVENTRICULAR, Label.VENTRICULAR, Label.FUSION, Label.UNCLASSIFIED]
)
_NOTES = {
    EpisodeKind.ATRIAL_FIBRILLATION: RHYTHM_NOTES[RhythmKind.AF],
    EpisodeKind.ATRIAL_FLUTTER: RHYTHM_NOTES[RhythmKind.FLUTTER],
    EpisodeKind.SECOND_DEGREE_BLOCK: RHYTHM_NOTES[RhythmKind.SECOND_DEGREE_BLOCK],
    EpisodeKind.COMPLETE_BLOCK: RHYTHM_NOTES[RhythmKind.COMPLETE_BLOCK],
    EpisodeKind.JUNCTIONAL: RHYTHM_NOTES[RhythmKind.JUNCTIONAL],
}
_RATE_DECIMALS = 2


@dataclass(frozen=True)
class Rhythm:
    """Beats and episodes, the engine's or the reference's."""

    beats: Beats
    episodes: tuple[Episode, ...]

    @classmethod
    def annotated(cls, annotations: Annotations, period: Period) -> "Rhythm":
        track = BeatTrack.of(annotations, period)
        spans = {
            EpisodeKind.UNREADABLE: track.unreadable,
            EpisodeKind.VENTRICULAR_FIBRILLATION: track.fibrillation,
        }
        for kind, note in _NOTES.items():
            spans[kind] = rhythm_spans(annotations, (note,), period.stop)
        positions, first = np.unique(track.position, return_index=True)
        return cls(
            Beats.at(positions, _LABEL_OF_CLASS[track.beat_class[first]]),
            tuple(Episode(kind, span) for kind in spans for span in spans[kind] if span.length > 0),
        )

    def rates(self, period: Period) -> Rates:
        bpm = rate_at_beats(self.beats, period.sampling_rate_hz, self.episodes)
        return measured_rates(self.beats, bpm, period)

    def hrv(self, period: Period) -> Hrv:
        """The HRV of the test period."""
        tested = self.beats[self.beats.rows_between(period.start, period.stop)]
        return hrv_of_beats(tested, period.sampling_rate_hz, self.episodes)


def measured_rates(beats: Beats, bpm: Floats, period: Period) -> Rates:
    """The test period's rates, rounded as for mxm, so that a third party has the same numbers."""
    known = np.isfinite(bpm)
    rounded = bpm[known].astype(np.float64).round(_RATE_DECIMALS)
    return Rates(beats.position[known], rounded).within(period)


def rates_in(annotations: Annotations, period: Period) -> Rates:
    """A file's own measurements, read as mxm reads them; failing those, the rate of its beats."""
    measured = [
        (row.position, bpm)
        for row in annotations.rows
        if row.symbol == MEASUREMENT and not row.subtype and (bpm := _rate_in(row.note))
    ]
    if not measured:
        return Rhythm.annotated(annotations, period).rates(period)
    positions, rates = zip(*measured, strict=True)
    return Rates(np.array(positions, dtype=np.int64), np.array(rates))


def rate_file(rates: Rates, sampling_rate_hz: float) -> bytes:
    """An annotation file for mxm.

    It should hold the test period alone: mxm counts earlier measurements in its divisor.
    """
    notes = [b"%.*f" % (_RATE_DECIMALS, bpm) for bpm in rates.bpm.tolist()]
    table = AnnotationTable.at(rates.position, SYMBOLS.index(MEASUREMENT), notes)
    return table.encoded(sampling_rate_hz)


def _rate_in(note: str) -> float | None:
    try:
        bpm = float(note)
    except ValueError:
        return None
    return bpm if 0 < bpm < math.inf else None
