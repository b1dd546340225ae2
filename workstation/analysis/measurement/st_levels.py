"""ST level, slope and deviation, read from the stored averages at the operator's points."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from workstation.analysis.beats import Beats
from workstation.analysis.episodes import Episode
from workstation.analysis.measurement.averages import ST_TIME_MS, StAverages
from workstation.analysis.measurement.corrections import LeadCorrection, for_each_lead
from workstation.analysis.measurement.survey import Measurements
from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.recall import Recall
from workstation.recording import Signal, Span

FAST_RATE_BPM = 120  # above this the T wave comes early, so ST is read nearer to the J point
# An average with a larger standard error gives no figure. It is under a third of the usual 100 µV
# threshold, so that noise alone seldom reaches that.
MAX_ERROR_UV = 30
# Three points across 20 ms cancel 50 Hz hum and most of 60 Hz.
_LEVEL_POINTS_MS = (-20 / 3, 0, 20 / 3)


@dataclass(frozen=True)
class StSettings:
    """The operator's measuring points, and the criteria of an ST episode."""

    isoelectric_ms: float = 20
    """How long before the onset of the QRS the zero level is read."""
    j_shift_ms: float = 0
    """Added to the J point that was found."""
    measuring_ms: float = 80
    """How long after the J point the ST level is read."""
    fast_measuring_ms: float = 60
    """Takes the place of `measuring_ms` above 120 bpm."""
    depression_uv: float = 100
    elevation_uv: float = 100
    min_duration_s: float = 60
    separation_s: float = 60
    """A shorter recovery does not end an episode."""
    baseline_minutes: float = 3
    """The baseline is the median of this many first measured minutes; 0 takes them all."""


@dataclass(frozen=True, eq=False)
class StSeries:
    """The ST trend. Figures are (leads, epochs), with NaN where there is none."""

    level_uv: Floats
    slope_uv_s: Floats
    deviation_uv: Floats
    baseline_uv: Floats
    """One per lead. Of several patterns of conduction, it is that of the one measured longest."""
    conduction: Integers
    """One per epoch. Each pattern of conduction has a baseline of its own."""
    isoelectric_ms: Floats
    j_point_ms: Floats
    measuring_ms: Floats
    """The three points of each epoch, on the time axis of the averages."""
    averages: StAverages = field(repr=False)
    sampling_rate_hz: float
    sample_count: int

    @property
    def position(self) -> Positions:
        """The middle of each epoch."""
        return self.averages.position

    @property
    def epoch_samples(self) -> int:
        return self.averages.epoch_samples

    @cached_property
    def stop(self) -> Positions:
        """Where each epoch ends."""
        return np.minimum(self.averages.start + self.epoch_samples, self.sample_count)

    @property
    def measured_leads(self) -> tuple[int, ...]:
        """The leads that have at least one figure."""
        return tuple(np.flatnonzero(np.isfinite(self.baseline_uv)).tolist())

    def measured_s(self, lead: int) -> float:
        """For how long the lead has figures."""
        lengths = (self.stop - self.averages.start)[np.isfinite(self.level_uv[lead])]
        return float(lengths.sum() / self.sampling_rate_hz)

    def was_measured_in(self, span: Span) -> bool:
        """Whether any lead has a figure in the span. If not, "no episodes" would mean nothing."""
        return bool(np.isfinite(self.level_uv[:, self.averages.touching([span])]).any())

    def deviations_at(self, positions: Integers) -> Floats:
        """(leads, positions): the deviation of the epoch that holds each position."""
        if not len(self.position):
            return np.full((len(self.baseline_uv), len(positions)), np.nan)
        row = np.maximum(np.searchsorted(self.averages.start, positions, side="right") - 1, 0)
        held = (positions >= self.averages.start[row]) & (positions < self.stop[row])
        return np.where(held, self.deviation_uv[:, row], np.nan)


def st_series(
    measurements: Measurements,
    signal: Signal,
    beats: Beats,
    episodes: Sequence[Episode],
    settings: StSettings | None = None,
    corrections: Sequence[LeadCorrection] = (),
    recall: Recall | None = None,
) -> StSeries:
    """Read the ST trend from the stored averages, with the beats and episodes as edited.

    `signal` is the uncorrected one, and no sample of it is read. A `recall` must not have been used
    with other measurements, settings or corrections.
    """
    averages, recall = measurements.st, recall or Recall()
    work = partial(_series, averages, signal, settings or StSettings(), corrections, recall)
    return recall.of("st", work, averages.standing(beats, episodes, recall))


def _series(
    averages: StAverages,
    signal: Signal,
    settings: StSettings,
    corrections: Sequence[LeadCorrection],
    recall: Recall,
    standing: Mask,
) -> StSeries:
    isoelectric_ms = averages.qrs_onset_ms - settings.isoelectric_ms
    j_point_ms = averages.j_point_ms + settings.j_shift_ms
    fast = averages.rr_ms < 60_000 / FAST_RATE_BPM
    after_j_ms = np.where(fast, settings.fast_measuring_ms, settings.measuring_ms)
    measuring_ms = j_point_ms + after_j_ms

    # A study that was reviewed with one baseline keeps it.
    conduction = averages.conduction if len(averages.conduction) else np.zeros(len(fast), np.int32)

    level_uv: Floats = np.empty((len(signal.leads), 0))
    slope_uv_s = level_uv
    if len(averages.position):
        scale = _microvolts_per_unit(signal, corrections)[:, None]
        quiet = averages.error_mv.T * scale <= MAX_ERROR_UV
        scale = np.where(quiet & standing, scale, np.nan)
        points_ms = isoelectric_ms, measuring_ms - after_j_ms / 2, measuring_ms
        zero, halfway, measured = recall.of(
            "st_points", lambda: [_level(averages, ms) for ms in points_ms]
        )
        level_uv, rise_uv = (measured - zero) * scale, (measured - halfway) * scale
        slope_uv_s = np.where(np.isfinite(level_uv), rise_uv / (after_j_ms / 2000), np.nan)
        level_uv, slope_uv_s = (_despiked(v, averages, conduction) for v in (level_uv, slope_uv_s))

    epochs_per_minute = 60 * signal.sampling_rate_hz / averages.epoch_samples
    count = max(1, round(settings.baseline_minutes * epochs_per_minute))
    opening = slice(count if settings.baseline_minutes else None)
    deviation_uv, baseline_uv = _against_baselines(level_uv, conduction, opening)
    return StSeries(
        level_uv,
        slope_uv_s,
        deviation_uv,
        baseline_uv,
        conduction,
        isoelectric_ms,
        j_point_ms,
        measuring_ms,
        averages,
        signal.sampling_rate_hz,
        signal.sample_count,
    )


def _against_baselines(
    level_uv: Floats, conduction: Integers, opening: slice
) -> tuple[Floats, Floats]:
    """The deviations, and each lead's main baseline."""
    deviation_uv = np.full_like(level_uv, np.nan)
    main_uv = np.full(len(level_uv), np.nan, level_uv.dtype)
    for lead, levels in enumerate(level_uv):
        rows = np.flatnonzero(np.isfinite(levels))
        rows = rows[np.argsort(conduction[rows], kind="stable")]
        patterns = np.split(rows, np.flatnonzero(np.diff(conduction[rows])) + 1)
        for own in sorted(filter(len, patterns), key=len):
            main_uv[lead] = np.median(levels[own[opening]])
            deviation_uv[lead, own] = levels[own] - main_uv[lead]
    return deviation_uv, main_uv


def _microvolts_per_unit(signal: Signal, corrections: Sequence[LeadCorrection]) -> Floats:
    """Each lead's scale. It is NaN for an uncalibrated lead, which therefore gets no figures."""
    pairs = zip(signal.leads, for_each_lead(signal, corrections), strict=True)
    gains = [c.gain or (1 if lead.calibrated else np.nan) for lead, c in pairs]
    return np.asarray(1000 * np.array(gains, dtype=np.float32))


def _level(averages: StAverages, time_ms: Floats) -> Floats:
    """(leads, epochs): the mean over 20 ms around each epoch's own time."""
    epochs, total = np.arange(len(time_ms)), np.float32(0)
    for offset_ms in _LEVEL_POINTS_MS:
        place = (time_ms + offset_ms - ST_TIME_MS[0]) / (ST_TIME_MS[1] - ST_TIME_MS[0])
        stored = (place >= 0) & (place < len(ST_TIME_MS) - 1)
        column = np.where(stored, place, 0).astype(int)
        share = np.where(stored, place - column, np.nan).astype(np.float32)
        left, right = (averages.waveform_mv[epochs, :, column + step].T for step in (0, 1))
        total = total + left * (1 - share) + right * share
    return np.asarray(total / len(_LEVEL_POINTS_MS))


def _despiked(values: Floats, averages: StAverages, conduction: Integers) -> Floats:
    """The median of each epoch and the two that adjoin it, which keeps ramps and steps."""
    before, own, after = values[:, :-2], values[:, 1:-1], values[:, 2:]
    median = np.clip(own, np.minimum(before, after), np.maximum(before, after))
    adjoining = averages.start[2:] - averages.start[:-2] == 2 * averages.epoch_samples
    adjoining &= (conduction[:-2] == conduction[1:-1]) & (conduction[1:-1] == conduction[2:])
    despiked = values.copy()
    despiked[:, 1:-1] = np.where(adjoining & np.isfinite(median), median, own)
    return despiked
