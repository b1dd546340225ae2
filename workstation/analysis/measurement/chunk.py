"""Measures one chunk of the recording: its pulses, ST averages and wave limits."""

from dataclasses import dataclass, replace

import numpy as np

from workstation.analysis.beats import Beats, Label
from workstation.analysis.measurement.averages import ST_TIME_MS, Epochs, StAverages, WaveLimits
from workstation.analysis.measurement.averaging import TIME_MS, Averages, BeatStack, commonest_shape
from workstation.analysis.measurement.delineation import Criteria, delineate, qrs_limits_ms
from workstation.analysis.measurement.pulses import Pulses, find_pulses
from workstation.analysis.measurement.spikes import SAME_STIMULUS_S, blurred_spikes, first_of_each
from workstation.arrays import Floats, Integers, Mask
from workstation.recording import Signal, Span
from workstation.recording.clock import SECONDS_PER_DAY
from workstation.recording.spans import within

ST_EPOCH_S = 15  # enough beats to average, and four figures in the shortest usual episode
# Beyond this many days times leads the epochs are twice as long, to keep the study small.
LONG_RECORDING_LEAD_DAYS = 45
INTERVAL_EPOCH_S = 60  # the ends of P and T are faint, and need more beats than ST does

# A chunk has at most this many minutes and this many samples in all leads, to bound the memory.
_CHUNK_MINUTES = 20
_MAX_CHUNK_VALUES = 1 << 22
_MARGIN_S = 8  # covers the 4 s that `find_pulses` needs, and a beat's own window
_MAX_RR_MS = 3000  # a beat beside a longer interval (under 20 bpm) is not averaged
_CLEAR_OF_ECTOPY_MS = 400  # an earlier ectopic beat, or its P wave, falls on the ST segment
# QT follows the rate, so only beats within 15 % of the minute's usual RR are averaged for it.
_RR_TOLERANCE = 0.15


@dataclass(frozen=True, eq=False)
class Chunk:
    """The measurements of one chunk. Positions count from the start of the recording."""

    pulses: Pulses
    st: StAverages
    intervals: WaveLimits


@dataclass(frozen=True, eq=False)
class Excerpt:
    """All that it takes to measure one chunk. Positions count from the start of the recording."""

    own: Span
    origin: int
    """The position of the first of the samples, which reach beyond `own`."""
    samples_mv: Floats
    rate_hz: float
    pulses: Pulses | None
    unreadable_by_lead: list[list[Span]]
    beats: Beats
    rr_ms: Floats
    """Before each beat, and after the last."""
    before_ectopic: Mask
    st_epoch: int
    minute: int
    criteria: Criteria


class ChunkReader:
    """Cuts the recording into chunks of whole minutes, which begin at `starts`."""

    def __init__(
        self,
        signal: Signal,
        beats: Beats,
        unreadable_by_lead: tuple[tuple[Span, ...], ...],
        criteria: Criteria | None = None,
        pulses: Pulses | None = None,
    ) -> None:
        self._signal, self._beats, self._unreadable = signal, beats, unreadable_by_lead
        self._criteria, self._pulses = criteria or Criteria(), pulses
        quarter = round(ST_EPOCH_S * signal.sampling_rate_hz)
        is_long = signal.duration_s * len(signal.leads) > LONG_RECORDING_LEAD_DAYS * SECONDS_PER_DAY
        self._st_epoch = quarter * (2 if is_long else 1)
        self._minute = quarter * (INTERVAL_EPOCH_S // ST_EPOCH_S)
        fitting = _MAX_CHUNK_VALUES // (self._minute * len(signal.leads))
        self.starts = range(
            0, signal.sample_count, self._minute * min(fitting or 1, _CHUNK_MINUTES)
        )

    def read(self, start: int) -> Excerpt:
        """Read the chunk that begins at `start`, with its beats."""
        rate_hz, beats = self._signal.sampling_rate_hz, self._beats
        own = Span(start, min(start + self.starts.step, self._signal.sample_count))
        margin = round(_MARGIN_S * rate_hz)
        read = Span(own.start - margin, own.stop + margin)
        rows = beats.rows_between(own.start, own.stop)
        around = np.arange(rows.start - 1, rows.stop + 1) if len(beats) else np.arange(0)
        rr_ms = np.diff(beats.position.take(around, mode="clip")) * 1000 / rate_hz
        rr_ms[rr_ms == 0] = _MAX_RR_MS
        return Excerpt(
            own,
            read.start,
            self._signal.read(read.start, read.stop),
            rate_hz,
            self._pulses and self._pulses.within(read),
            [list(within(spans, read)) for spans in self._unreadable],
            beats[rows],
            rr_ms,
            beats.label.take(around[2:], mode="clip") != Label.NORMAL,
            self._st_epoch,
            self._minute,
            self._criteria,
        )


def measured(excerpt: Excerpt) -> Chunk:
    """Measure one chunk. It may run in a helper process."""
    samples, origin, rate_hz = excerpt.samples_mv, excerpt.origin, excerpt.rate_hz
    pulses = excerpt.pulses.moved(-origin) if excerpt.pulses else find_pulses(samples, rate_hz)
    own = pulses.moved(origin).within(excerpt.own)
    paced = excerpt.beats.position[excerpt.beats.label == Label.PACED] - origin
    spikes = tuple(
        first_of_each(
            np.concatenate([sharp, blurred_spikes(row, rate_hz, paced) + origin]),
            SAME_STIMULUS_S * rate_hz,
        )
        for row, sharp in zip(samples, own.spikes_by_lead, strict=True)
    )
    averages = _averaged(excerpt, pulses.removed_from(samples))
    return Chunk(replace(own, spikes_by_lead=spikes), *averages)


def _averaged(excerpt: Excerpt, samples_mv: Floats) -> tuple[StAverages, WaveLimits]:
    beats, origin = excerpt.beats, excerpt.origin
    st, limits = StAverages(excerpt.st_epoch), WaveLimits(excerpt.minute)
    if not len(beats):
        return st, limits
    unreadable = [
        [Span(span.start - origin, span.stop - origin) for span in spans]
        for spans in excerpt.unreadable_by_lead
    ]
    local = replace(beats, position=beats.position - origin)
    stack = BeatStack(samples_mv, excerpt.rate_hz, local, unreadable)
    before_ms, after_ms = excerpt.rr_ms[:-1], excerpt.rr_ms[1:]
    in_rhythm = np.maximum(before_ms, after_ms) < _MAX_RR_MS

    clear = in_rhythm & ~(excerpt.before_ectopic & (after_ms < _CLEAR_OF_ECTOPY_MS))
    chosen, group, epochs = _grouped(excerpt, clear, excerpt.st_epoch)
    if len(chosen):
        st = _st_averages(epochs, stack.average(chosen, group), excerpt.criteria)

    # The T wave moves with the rate, so only beats at the minute's usual rate are averaged.
    minute = beats.position // excerpt.minute
    candidates = commonest_shape(beats, in_rhythm, minute)
    usual = candidates & _usual(before_ms, after_ms, candidates, minute)
    chosen, group, epochs = _grouped(excerpt, usual, excerpt.minute)
    if len(chosen):
        averages = stack.average(chosen, group)
        before_ms, after_ms = _means(before_ms[chosen], group), _means(after_ms[chosen], group)
        found = delineate(averages, before_ms, after_ms, excerpt.criteria)
        columns = {name: ms.astype(np.float32) for name, ms in vars(found).items()}
        limits = WaveLimits(**vars(epochs), **columns)
    return st, limits


def _grouped(excerpt: Excerpt, eligible: Mask, length: int) -> tuple[Integers, Integers, Epochs]:
    """The rows to average, the group of each, and the groups' table."""
    beats, rr_ms = excerpt.beats, (excerpt.rr_ms[:-1] + excerpt.rr_ms[1:]) / 2
    period = beats.position // length
    chosen = np.flatnonzero(commonest_shape(beats, eligible, period))
    periods, first, group, count = np.unique(period[chosen], True, True, True)
    stop = np.minimum((periods + 1) * length, excerpt.own.stop)
    epochs = Epochs(
        length,
        (periods * length + stop) // 2,
        count.astype(np.int32),
        beats.position[chosen[first + count // 2]],
        _means(rr_ms[chosen], group).astype(np.float32),
    )
    return chosen, group, epochs


def _st_averages(epochs: Epochs, averages: Averages, criteria: Criteria) -> StAverages:
    columns, beat = np.searchsorted(TIME_MS, ST_TIME_MS), averages.waveform_mv
    thinned = (beat[:, :, columns - 1] + 2 * beat[:, :, columns] + beat[:, :, columns + 1]) / 4
    onset_ms, j_point_ms = qrs_limits_ms(averages, criteria)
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
    """Which candidates follow their minute's usual interval, and precede no early beat."""
    usual = np.zeros(len(minute), dtype=bool)
    rows = np.flatnonzero(candidates)
    _, first, group, count = np.unique(minute[rows], True, True, True)

    def against_median(rr_ms: Floats) -> Floats:
        ordered = rr_ms[rows][np.lexsort((rr_ms[rows], group))]
        return np.asarray(rr_ms[rows] / ordered[first + count // 2][group] - 1)

    usual[rows] = np.abs(against_median(before_ms)) < _RR_TOLERANCE
    usual[rows] &= against_median(after_ms) > -_RR_TOLERANCE
    return usual
