"""The operator's corrections of a lead's gain and timing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workstation.arrays import Floats
from workstation.recording import Signal


@dataclass(frozen=True)
class LeadCorrection:
    """The operator's correction of one lead. The default changes nothing."""

    gain: float | None = None
    """Multiplies the samples, and gives a scale to a lead that had none."""
    delay_ms: float = 0.0
    """How late the lead was recorded. It is moved earlier by the nearest whole sample."""

    def delay_samples(self, rate_hz: float) -> int:
        """`delay_ms` as the nearest whole number of samples."""
        return round(self.delay_ms * rate_hz / 1000)


def for_each_lead(signal: Signal, corrections: Sequence[LeadCorrection]) -> list[LeadCorrection]:
    """The corrections, filled up with empty ones to one for each lead."""
    return [*corrections, *[LeadCorrection()] * (len(signal.leads) - len(corrections))]


def corrected_signal(signal: Signal, corrections: Sequence[LeadCorrection]) -> Signal:
    """The signal as it is to be shown, printed and exported. The file is not touched."""
    if all(correction == LeadCorrection() for correction in corrections):
        return signal
    corrections = for_each_lead(signal, corrections)
    gains = np.array([[correction.gain or 1] for correction in corrections], dtype=np.float32)
    delays = [correction.delay_samples(signal.sampling_rate_hz) for correction in corrections]
    earliest, latest = min(delays), max(delays)

    def read(start: int, stop: int) -> Floats:
        wide = signal.read(start + earliest, stop + latest)
        rows = [wide[lead, delay - earliest :][: stop - start] for lead, delay in enumerate(delays)]
        return np.stack(rows) * gains

    leads = tuple(
        replace(lead, calibrated=lead.calibrated or correction.gain is not None)
        for lead, correction in zip(signal.leads, corrections, strict=True)
    )
    return replace(signal, leads=leads, reader=read, known_gaps=None)
