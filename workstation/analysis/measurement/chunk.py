"""What is measured in one chunk of the recording."""

from dataclasses import dataclass, replace

import numpy as np

from workstation.analysis.beats import Beats, Label
from workstation.analysis.measurement.averages import ST_TIME_MS, Epochs, StAverages, WaveLimits
from workstation.analysis.measurement.averaging import (
    TIME_MS,
    Averages,
    BeatStack,
    commonest_shape,
)
from workstation.analysis.measurement.calibration import CalibrationPulses
from workstation.analysis.measurement.delineation import (
    Criteria,
    delineate,
    qrs_limits_ms,
)
from workstation.analysis.measurement.pulses import find_pulses
from workstation.analysis.measurement.spikes import SAME_STIMULUS_S, blurred_spikes, first_of_each
from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.recording import Signal, Span
from workstation.recording.clock import SECONDS_PER_DAY

ST_EPOCH_S = 15
# Beyond this many days times leads the epochs are twice as long, to keep the study small.
LONG_RECORDING_LEAD_DAYS = 45
INTERVAL_EPOCH_S = 60

_CHUNK_MINUTES = 20
_MAX_CHUNK_VALUES = 1 << 22
_MARGIN_S = 8
_MAX_RR_MS = 3000
_CLEAR_OF_ECTOPY_MS = 400  # an earlier ectopic beat, or its P wave, falls on the ST segment
_RR_TOLERANCE = 0.15


@dataclass(frozen=True, eq=False)
class Chunk:
    """Positions count from the start of the recording."""

    spikes: list[Positions]
    calibration: list[CalibrationPulses]
    calibration_spans: list[Span]
    st: StAverages
    intervals: WaveLimits


class ChunkReader:
    def __init__(
        self,
        signal: Signal,
        beats: Beats,
        unreadable_by_lead: tuple[tuple[Span, ...], ...],
        criteria: Criteria | None = None,
    ) -> None:
        self._signal, self._beats, self._unreadable = signal, beats, unreadable_by_lead
        self._criteria = criteria or Criteria()
        self._rate_hz = signal.sampling_rate_hz
        quarter = round(ST_EPOCH_S * self._rate_hz)
        is_long = signal.duration_s * len(signal.leads) > LONG_RECORDING_LEAD_DAYS * SECONDS_PER_DAY
        self._st_epoch = quarter * (2 if is_long else 1)
        self._minute = quarter * (INTERVAL_EPOCH_S // ST_EPOCH_S)
        fitting = _MAX_CHUNK_VALUES // (self._minute * len(signal.leads))
        self.starts = range(
            0, signal.sample_count, self._minute * min(fitting or 1, _CHUNK_MINUTES)
        )

    def read(self, start: int) -> Chunk:
        stop = min(start + self.starts.step, self._signal.sample_count)
        margin = round(_MARGIN_S * self._rate_hz)
        origin = start - margin
        samples = self._signal.read(origin, stop + margin)
        pulses = find_pulses(samples, self._rate_hz)
        rows = self._beats.rows_between(start, stop)
        beats = self._beats[rows]
        paced = beats.position[beats.label == Label.PACED] - origin

        def own(positions: Floats | Positions) -> Mask:
            return (positions >= margin) & (positions < stop - origin)

        spikes = [
            np.concatenate([sharp[own(sharp)], blurred_spikes(row, self._rate_hz, paced)]) + origin
            for row, sharp in zip(samples, pulses.spikes_by_lead, strict=True)
        ]
        spans = (
            Span(max(span.start + origin, start), min(span.stop + origin, stop))
            for span in pulses.calibration_spans
        )
        return Chunk(
            [first_of_each(found, SAME_STIMULUS_S * self._rate_hz) for found in spikes],
            [found[own(found.onset)].moved(origin) for found in pulses.calibration_by_lead],
            list(spans),
            *self._averaged(pulses.removed_from(samples), origin, rows),
        )

    def _averaged(
        self, samples_mv: Floats, origin: int, rows: slice
    ) -> tuple[StAverages, WaveLimits]:
        beats = self._beats[rows]
        st, limits = StAverages(self._st_epoch), WaveLimits(self._minute)
        if not len(beats):
            return st, limits
        chunk = Span(origin, origin + samples_mv.shape[1])
        unreadable = [
            [Span(span.start - origin, span.stop - origin) for span in spans if span.overlap(chunk)]
            for spans in self._unreadable
        ]
        local = replace(beats, position=beats.position - origin)
        stack = BeatStack(samples_mv, self._rate_hz, local, unreadable)
        before_ms, after_ms, before_ectopic = self._neighbours(rows)
        in_rhythm = np.maximum(before_ms, after_ms) < _MAX_RR_MS
        rr_ms = (before_ms + after_ms) / 2

        clear = in_rhythm & ~(before_ectopic & (after_ms < _CLEAR_OF_ECTOPY_MS))
        chosen, group, epochs = self._grouped(beats, clear, self._st_epoch, rr_ms)
        if len(chosen):
            st = self._st_averages(epochs, stack.average(chosen, group))

        # The T wave moves with the rate, so only beats at the minute's usual rate are averaged.
        minute = beats.position // self._minute
        candidates = commonest_shape(beats, in_rhythm, minute)
        usual = candidates & _usual(before_ms, after_ms, candidates, minute)
        chosen, group, epochs = self._grouped(beats, usual, self._minute, rr_ms)
        if len(chosen):
            averages = stack.average(chosen, group)
            before_ms, after_ms = _means(before_ms[chosen], group), _means(after_ms[chosen], group)
            found = delineate(averages, before_ms, after_ms, self._criteria)
            columns = {name: ms.astype(np.float32) for name, ms in vars(found).items()}
            limits = WaveLimits(**vars(epochs), **columns)
        return st, limits

    def _neighbours(self, rows: slice) -> tuple[Floats, Floats, Mask]:
        """The RR before and after each beat, and whether the next beat is other than normal."""
        around = np.clip(np.arange(rows.start - 1, rows.stop + 1), 0, len(self._beats) - 1)
        rr_ms = np.diff(self._beats.position[around]) * 1000 / self._rate_hz
        rr_ms[rr_ms == 0] = _MAX_RR_MS
        return rr_ms[:-1], rr_ms[1:], self._beats.label[around[2:]] != Label.NORMAL

    def _grouped(
        self, beats: Beats, eligible: Mask, length: int, rr_ms: Floats
    ) -> tuple[Integers, Integers, Epochs]:
        """The rows to average, the group of each, and the groups' table."""
        period = beats.position // length
        chosen = np.flatnonzero(commonest_shape(beats, eligible, period))
        periods, first, group, count = np.unique(period[chosen], True, True, True)
        stop = np.minimum((periods + 1) * length, self._signal.sample_count)
        epochs = Epochs(
            length,
            (periods * length + stop) // 2,
            count.astype(np.int32),
            beats.position[chosen[first + count // 2]],
            _means(rr_ms[chosen], group).astype(np.float32),
        )
        return chosen, group, epochs

    def _st_averages(self, epochs: Epochs, averages: Averages) -> StAverages:
        columns, beat = np.searchsorted(TIME_MS, ST_TIME_MS), averages.waveform_mv
        thinned = (beat[:, :, columns - 1] + 2 * beat[:, :, columns] + beat[:, :, columns + 1]) / 4
        onset_ms, j_point_ms = qrs_limits_ms(averages, self._criteria)
        largest = np.finfo(np.float16).max
        return StAverages(
            **vars(epochs),
            waveform_mv=np.clip(thinned, -largest, largest).astype(np.float16),
            error_mv=np.minimum(averages.error_mv, largest).astype(np.float16),
            qrs_onset_ms=onset_ms.astype(np.float32),
            j_point_ms=j_point_ms.astype(np.float32),
        )


def _means(values: Floats, group: Integers) -> Floats:
    return np.asarray(np.bincount(group, values) / np.bincount(group))


def _usual(before_ms: Floats, after_ms: Floats, candidates: Mask, minute: Integers) -> Mask:
    usual = np.zeros(len(minute), dtype=bool)
    rows = np.flatnonzero(candidates)
    _, first, group, count = np.unique(minute[rows], True, True, True)

    def against_median(rr_ms: Floats) -> Floats:
        ordered = rr_ms[rows][np.lexsort((rr_ms[rows], group))]
        return np.asarray(rr_ms[rows] / ordered[first + count // 2][group] - 1)

    usual[rows] = np.abs(against_median(before_ms)) < _RR_TOLERANCE
    usual[rows] &= against_median(after_ms) > -_RR_TOLERANCE
    return usual
