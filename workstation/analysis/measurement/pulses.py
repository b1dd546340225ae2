"""Finds pacemaker spikes and calibration pulses in a stretch of signal, and removes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workstation.analysis.measurement.calibration import (
    COARSE_STEP_S,
    CalibrationPulses,
    calibration_pulses,
)
from workstation.analysis.measurement.spikes import (
    SAME_STIMULUS_S,
    first_of_each,
    half_width,
    sharp_spikes,
)
from workstation.arrays import Floats, Integers, Positions
from workstation.recording.spans import Span, merged, within

# Removed on either side of a pulse's edge, where the recorder's filter rings.
_EDGE_CLEARANCE_S = 0.03
_QRS_STEP_MV = 0.08  # a change this large within one coarse step (16 ms) may be a QRS
# A train of pulses lies over a live ECG if three in four of its 2 s stretches hold a QRS. Two
# seconds hold a beat at any rate over 30 bpm.
_SLOWEST_RR_S = 2
_BEATING_SHARE = 0.75


@dataclass(frozen=True, eq=False)
class Pulses:
    """The spikes and calibration pulses in each lead.

    Positions count from the first sample read.
    """

    rate_hz: float
    spikes_by_lead: tuple[Positions, ...]
    calibration_by_lead: tuple[CalibrationPulses, ...]
    calibration_spans: tuple[Span, ...]
    """Where the recorder shows calibration pulses in place of the ECG."""

    @cached_property
    def spikes(self) -> Positions:
        """One position for each stimulus, in whichever leads it shows."""
        return first_of_each(np.concatenate(self.spikes_by_lead), SAME_STIMULUS_S * self.rate_hz)

    @classmethod
    def joined(cls, parts: Sequence["Pulses"]) -> "Pulses":
        """Join the pulses of consecutive stretches, whose positions count from the same sample."""
        spikes = zip(*(part.spikes_by_lead for part in parts), strict=True)
        calibration = zip(*(part.calibration_by_lead for part in parts), strict=True)
        return cls(
            parts[0].rate_hz,
            tuple(np.concatenate(of_lead) for of_lead in spikes),
            tuple(CalibrationPulses.joined(list(of_lead)) for of_lead in calibration),
            merged(span for part in parts for span in part.calibration_spans),
        )

    def within(self, span: Span) -> "Pulses":
        """The pulses that begin in the span."""

        def rows(ordered: Floats | Positions) -> slice:
            return slice(*np.searchsorted(ordered, [span.start, span.stop]))

        return Pulses(
            self.rate_hz,
            tuple(spikes[rows(spikes)] for spikes in self.spikes_by_lead),
            tuple(pulses[rows(pulses.onset)] for pulses in self.calibration_by_lead),
            within(self.calibration_spans, span),
        )

    def moved(self, samples: int) -> "Pulses":
        """The same pulses, this many samples later."""
        return Pulses(
            self.rate_hz,
            tuple(spikes + samples for spikes in self.spikes_by_lead),
            tuple(pulses.moved(samples) for pulses in self.calibration_by_lead),
            tuple(Span(s.start + samples, s.stop + samples) for s in self.calibration_spans),
        )

    def removed_from(self, samples_mv: Floats) -> Floats:
        """The samples with a straight line in place of each spike and calibration pulse."""
        if not len(self.spikes) and not any(self.calibration_by_lead):
            return samples_mv
        cleaned = _without_calibration(samples_mv, self.calibration_by_lead, self.rate_hz)
        half = half_width(self.rate_hz)
        for row, own in zip(cleaned, self.spikes_by_lead, strict=True):
            # A lead may show a stimulus too faintly for it to be found there.
            for spikes in (own, self.spikes):
                _bridge(row, spikes - half, spikes + 2 * half)
        return cleaned


def find_pulses(samples_mv: Floats, rate_hz: float) -> Pulses:
    """Find the spikes and calibration pulses in unfiltered samples, one row per lead.

    To find a train whole, give 4 s more at each end than is wanted.
    """
    calibration = tuple(calibration_pulses(row, rate_hz) for row in samples_mv)
    trains = merged(train for pulses in calibration for train in pulses.trains(rate_hz))
    beatless: tuple[Span, ...] = ()
    if trains:
        # A pulse too noisy to be found in one lead is still no beat there.
        in_any = CalibrationPulses.joined(list(calibration))
        blanked = _without_edges(samples_mv, np.r_[in_any.onset, in_any.end], rate_hz)
        beatless = tuple(t for t in trains if _beatless(blanked[:, t.start : t.stop], rate_hz))
        samples_mv = _without_calibration(samples_mv, calibration, rate_hz)
    spikes = tuple(sharp_spikes(row, rate_hz) for row in samples_mv)
    return Pulses(rate_hz, spikes, calibration, beatless)


def _without_edges(samples_mv: Floats, edges: Floats, rate_hz: float) -> Floats:
    clearance = round(_EDGE_CLEARANCE_S * rate_hz)
    near = edges.astype(int)[:, None] + np.arange(-clearance, clearance + 1)
    blanked = samples_mv.copy()
    blanked[:, np.clip(near, 0, blanked.shape[1] - 1)] = np.nan
    return blanked


def _without_calibration(
    samples_mv: Floats, calibration: tuple[CalibrationPulses, ...], rate_hz: float
) -> Floats:
    cleaned = samples_mv.copy()
    clearance = round(_EDGE_CLEARANCE_S * rate_hz)
    for row, pulses in zip(cleaned, calibration, strict=True):
        _bridge(row, pulses.onset.astype(int) - clearance, pulses.end.astype(int) + clearance)
    return cleaned


def _bridge(row: Floats, first: Integers, last: Integers) -> None:
    """Join each `first` to its `last` by a line, in place."""
    first, last = np.maximum(first, 0), np.minimum(last, len(row) - 1)
    length = last - first
    owner = np.repeat(np.arange(len(first)), length)
    step = np.arange(len(owner)) - (np.cumsum(length) - length)[owner]
    slope = (row[last] - row[first]) / length
    row[first[owner] + step] = row[first][owner] + slope[owner] * step


def _beatless(blanked_mv: Floats, rate_hz: float) -> bool:
    """Whether a train of pulses has no beats in it.

    Pulses may also be laid over the ECG, or fill only some leads.
    """
    steps = np.abs(np.diff(blanked_mv[:, :: round(COARSE_STEP_S * rate_hz)], axis=1))
    # Hum and hiss are steep all the time, a QRS only now and then.
    usual = np.median(np.nan_to_num(steps), axis=1, keepdims=True)
    steep = (steps > np.maximum(_QRS_STEP_MV, 6 * usual)).any(axis=0)
    # Beats show in nearly every stretch, and a knock on the tape in only some.
    stretches = np.array_split(steep, max(1, int(blanked_mv.shape[1] / rate_hz / _SLOWEST_RR_S)))
    return sum(bool(stretch.any()) for stretch in stretches) < _BEATING_SHARE * len(stretches)
