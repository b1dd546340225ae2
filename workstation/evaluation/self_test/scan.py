"""The scan's signal path, in the form that the self-test measures. It needs no Qt."""

import numpy as np

from workstation.arrays import Floats
from workstation.recording import Signal, Span
from workstation.study.beat_windows import BeatWindows
from workstation.study.display import DisplayFilter

_BEFORE_S = 0.4


def scan_sweep(signal: Signal, span: Span, display_filter: DisplayFilter) -> Floats:
    """One sweep of the scan, as long as the span."""
    rate_hz = signal.sampling_rate_hz
    before = round(_BEFORE_S * rate_hz)
    after_s = (span.length - before - 1) / rate_hz
    windows = BeatWindows(signal, display_filter, before / rate_hz, after_s)
    return np.asarray(windows.read(np.array([span.start + before]))[0])
