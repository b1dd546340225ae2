"""Reads the recording once, chunk by chunk, and gathers everything that is measured."""

from dataclasses import dataclass, field, fields, replace
from typing import TypeVar

import numpy as np
import scipy

from workstation.analysis.beats import Beats, Label
from workstation.analysis.measurement.averages import Epochs, StAverages, WaveLimits, empty
from workstation.analysis.measurement.calibration import LeadCalibration
from workstation.analysis.measurement.chunk import Chunk, ChunkReader, measured
from workstation.analysis.measurement.conduction import conduction_patterns
from workstation.analysis.measurement.corrections import LeadCorrection, corrected_signal
from workstation.analysis.measurement.lags import (
    SKEW_LIMIT_MS,
    Lag,
    PairSkew,
    lead_delays_ms,
    measured_lags,
)
from workstation.analysis.measurement.pulses import Pulses
from workstation.analysis.measurement.spikes import from_pacemaker
from workstation.analysis.workers import Workers
from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.progress import Progress, stage, unreported
from workstation.recording.signal import Signal
from workstation.recording.spans import Span

Table = TypeVar("Table", bound=Epochs)

# The QRS limits are a running median over this long. Longer would steady them more, and follow a
# true change of width later.
_STEADYING_MINUTES = 15


@dataclass(frozen=True, eq=False)
class Measurements:
    """What `measure` found in the waveform. A study stores it, and derives the trends from it."""

    spikes: Positions = field(default_factory=empty(np.int64))
    """The positions of the pacemaker's stimuli."""
    calibration: tuple[LeadCalibration, ...] = ()
    """One for each lead that holds calibration pulses."""
    calibration_spans: tuple[Span, ...] = ()
    skew: tuple[Lag, ...] = ()
    st: StAverages = field(default_factory=StAverages)
    intervals: WaveLimits = field(default_factory=WaveLimits)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Measurements)
            and np.array_equal(self.spikes, other.spikes)
            and all(vars(other)[n] == part for n, part in vars(self).items() if n != "spikes")
        )


def measure(
    signal: Signal,
    beats: Beats,
    unreadable_by_lead: tuple[tuple[Span, ...], ...],
    workers: Workers | None = None,
    progress: Progress = unreported,
    pulses: Pulses | None = None,
) -> Measurements:
    """Measure every lead of the signal. Its pulses are searched for unless they are given."""

    def read(source: Signal, known: Pulses | None, report: Progress) -> list[Chunk]:
        reader = ChunkReader(source, beats, unreadable_by_lead, pulses=known)
        return list((workers or Workers()).in_order(measured, reader.read, reader.starts, report))

    if not signal.sample_count:
        return Measurements()
    rate_hz = signal.sampling_rate_hz
    chunks = read(signal, pulses, stage(progress, 0, 0.9))
    pulses = Pulses.joined([chunk.pulses for chunk in chunks])
    spikes, by_lead = _stimuli(pulses, beats, rate_hz)
    lags = measured_lags(pulses.calibration_by_lead, by_lead, rate_hz)

    # The leads share their wave limits, so a skew would widen the QRS and move the ST points.
    pairs = [PairSkew(lag.first, lag.second, (lag.least_ms + lag.most_ms) / 2) for lag in lags]
    delays_ms = lead_delays_ms(pairs, len(signal.leads))
    if max(delays_ms) >= SKEW_LIMIT_MS and len(beats):
        aligning = [LeadCorrection(delay_ms=ms - max(delays_ms) / 2) for ms in delays_ms]
        chunks = read(corrected_signal(signal, aligning), None, stage(progress, 0.9, 1))
    intervals = _joined([chunk.intervals for chunk in chunks])
    st = _joined([chunk.st for chunk in chunks])
    st = replace(st, conduction=conduction_patterns(st, _of_normal_beats(st, beats)))
    st = _with_qrs_limits(st, intervals, beats)
    progress(1)
    of_leads = enumerate(pulses.calibration_by_lead)
    calibration = tuple(found.summary(lead, rate_hz) for lead, found in of_leads if found)
    return Measurements(spikes, calibration, pulses.calibration_spans, lags, st, intervals)


def _stimuli(pulses: Pulses, beats: Beats, rate_hz: float) -> tuple[Positions, list[Positions]]:
    """The pacemaker's stimuli, and the spikes in each lead if there are any stimuli."""
    spikes = from_pacemaker(pulses.spikes, beats.position, beats.label == Label.PACED, rate_hz)
    return spikes, [own if len(spikes) else own[:0] for own in pulses.spikes_by_lead]


def _joined(parts: list[Table]) -> Table:
    filled = [part for part in parts if len(part.position)] or parts[:1]
    names = [column.name for column in fields(parts[0]) if column.name != "epoch_samples"]
    columns = {name: np.concatenate([getattr(part, name) for part in filled]) for name in names}
    return replace(parts[0], **columns)  # type: ignore[arg-type]


def _of_normal_beats(st: StAverages, beats: Beats) -> Mask:
    return np.asarray(beats.label[np.searchsorted(beats.position, st.example)] == Label.NORMAL)


def _with_qrs_limits(st: StAverages, minutes: WaveLimits, beats: Beats) -> StAverages:
    """Give each epoch the usual limits of its QRS shape at that time.

    Limits found afresh in every epoch would jitter, and the ST level with them.
    """

    def template_of(examples: Positions) -> Integers:
        return beats.template[np.searchsorted(beats.position, examples)]

    limits: Floats = np.stack([st.qrs_onset_ms, st.j_point_ms])
    of_epoch, of_minute = template_of(st.example), template_of(minutes.example)
    normal = _of_normal_beats(st, beats)
    found = np.isfinite(minutes.j_point_ms)
    for template in np.unique(of_minute[found]):
        rows, epochs = found & (of_minute == template), of_epoch == template
        if len(np.unique(st.conduction[epochs & normal])) > 1:
            # A template may hold beats with and without a delta wave, and a minute's average too.
            for pattern in np.unique(st.conduction[epochs]):
                _steady(limits, epochs & (st.conduction == pattern), st, minutes)
            continue
        for steadied, each in zip(limits, (minutes.qrs_onset_ms, minutes.j_point_ms), strict=True):
            usual = scipy.ndimage.median_filter(each[rows], _STEADYING_MINUTES, mode="mirror")
            steadied[epochs] = np.interp(st.position[epochs], minutes.position[rows], usual)
    return replace(st, qrs_onset_ms=limits[0], j_point_ms=limits[1])


def _steady(limits: Floats, epochs: Mask, st: StAverages, minutes: WaveLimits) -> None:
    """Replace the limits of these epochs by the running median of their own."""
    found = epochs & np.isfinite(limits).all(axis=0)
    size = _STEADYING_MINUTES * minutes.epoch_samples // st.epoch_samples
    if found.any():
        for steadied in limits:
            usual = scipy.ndimage.median_filter(
                steadied[found], min(size, found.sum()), mode="mirror"
            )
            steadied[epochs] = np.interp(st.position[epochs], st.position[found], usual)
