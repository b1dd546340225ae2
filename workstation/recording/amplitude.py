"""Checks that a signal has the size of an ECG, and scales leads that have no calibration."""

from dataclasses import replace

import numpy as np

from workstation.arrays import Floats
from workstation.language import Text, numeral
from workstation.recording.model import Recording
from workstation.recording.signal import Signal

_STRETCH_S = 2.0  # holds a beat at any rate over 30 bpm
_STRETCHES = 24  # enough for a median to ignore noise, and few enough to open at once
_USUAL_STEPS_MV = (1.0, 1e-3, 1e3)  # an uncalibrated lead is tried as mV, µV and V
_USUAL_HEIGHT_MV = (0.15, 12.0)  # the first that gives this height is taken
# Wide enough for any ECG, so that only a wrong unit gets a warning.
_BELIEVABLE_HEIGHT_MV = (0.02, 50.0)
_LARGEST_OFFSET_MV = 5.0  # a larger offset of an uncalibrated lead is removed


def with_believable_scale(recording: Recording) -> Recording:
    """Scale uncalibrated leads to look like an ECG, and warn of calibrated ones that do not."""
    signal = recording.signal
    levels, heights = _levels_and_heights(signal)
    calibrated = np.array([lead.calibrated for lead in signal.leads])
    warnings = recording.warnings
    tallest = float(heights[calibrated].max(initial=0))
    if tallest and not _BELIEVABLE_HEIGHT_MV[0] <= tallest <= _BELIEVABLE_HEIGHT_MV[1]:
        warnings += (
            Text(
                "The signal measures {height} mV from peak to peak, which is not the size of an "
                "ECG; check its unit.",
                height=numeral(tallest, ".3g"),
            ),
        )
    if calibrated.all():
        return replace(recording, warnings=warnings)
    # One step for all such leads keeps their proportions.
    step_mv = _step_mv(float(heights[~calibrated].max()))
    steps = np.where(calibrated, 1, step_mv).astype(np.float32)[:, None]
    off_centre = ~calibrated & (np.abs(levels) * step_mv > _LARGEST_OFFSET_MV)
    zeros = np.where(off_centre, levels, 0).astype(np.float32)[:, None]
    scaled = replace(
        signal, reader=lambda start, stop: (signal.reader(start, stop) - zeros) * steps
    )
    return replace(recording, signal=scaled, warnings=warnings)


def _step_mv(height: float) -> float:
    low, high = _USUAL_HEIGHT_MV
    usual = (step for step in _USUAL_STEPS_MV if low <= height * step <= high)
    return next(usual, 1 / height if height > 1e-12 else 1.0)


def _levels_and_heights(signal: Signal) -> tuple[Floats, Floats]:
    """Each lead's middle value and peak-to-peak height; zero where it is flat or missing."""
    length = min(round(_STRETCH_S * signal.sampling_rate_hz), signal.sample_count)
    spread = np.linspace(0, signal.sample_count - length, _STRETCHES).astype(np.int64).tolist()
    # Where most of the time is gaps, the samples are found where a gap ends.
    resumptions = [gap.stop for gap in (signal.known_gaps or ())[:_STRETCHES]]
    stretches = np.array([signal.read(start, start + length) for start in {*spread, *resumptions}])
    highs, lows = np.fmax.reduce(stretches, axis=2).T, np.fmin.reduce(stretches, axis=2).T
    levels, heights = np.zeros((2, len(signal.leads)))
    for lead, (high, low) in enumerate(zip(highs, lows, strict=True)):
        if (moving := high > low).any():
            levels[lead] = np.nanmedian(stretches[moving, lead])
            heights[lead] = np.median((high - low)[moving])
    return levels, heights
