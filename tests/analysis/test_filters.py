"""The engine's own filters give what SciPy's do."""

import numpy as np
import pytest
from scipy import signal

from workstation.analysis.filters import correlated, low_pass
from workstation.analysis.perception.conditioning import conditioned, rate_ratio
from workstation.analysis.perception.detection.finding import MIN_PROBABILITY, _peaks
from workstation.analysis.windows import arcsinh, windows_at


def noise(length):
    return np.random.default_rng(1).standard_normal((2, length), dtype=np.float32)


@pytest.mark.parametrize("rate_hz", [125, 360, 9000])
def test_the_low_pass_is_kaisers(rate_hz):
    taps, beta = signal.kaiserord(45, 16 / (rate_hz / 2))
    expected = signal.firwin(taps | 1, 41, window=("kaiser", beta), fs=rate_hz)
    assert low_pass(41, 16, rate_hz) == pytest.approx(expected)


@pytest.mark.parametrize("rate_hz", [100, 128, 250, 257, 360, 1000, 1024])
@pytest.mark.parametrize("length", [3, 1001, 5000])
def test_resampling_is_that_of_a_polyphase_filter(rate_hz, length):
    up, down = rate_ratio(rate_hz).as_integer_ratio()
    rows, kernel = noise(length), low_pass(41, 16, rate_hz * up)
    expected = signal.resample_poly(rows, up, down, axis=1, window=kernel, padtype="edge")
    assert correlated(rows, kernel, up, down, hold_ends=True) == pytest.approx(expected, abs=1e-5)


def test_a_pattern_is_matched_about_its_middle():
    rows, pattern = noise(500), noise(27)[0]
    expected = np.correlate(rows[1], pattern, "same")
    assert correlated(rows, pattern)[1] == pytest.approx(expected, abs=1e-4)


def test_the_baseline_goes_as_through_a_butterworth_filter_run_both_ways():
    rows = noise(30_000).cumsum(axis=1) / 10
    smooth = signal.oaconvolve(rows, low_pass(41, 16, 125)[None], "same", axes=1)
    expected = signal.sosfiltfilt(signal.butter(2, 0.5, "highpass", fs=125, output="sos"), smooth)
    assert conditioned(rows, 125)[:, 750:-750] == pytest.approx(expected[:, 750:-750], abs=2e-4)


def test_of_close_peaks_the_highest_stay():
    values = np.random.default_rng(1).random(5000)
    expected, _ = signal.find_peaks(values, MIN_PROBABILITY / 2, distance=5)
    assert _peaks(values).tolist() == expected.tolist()


def test_arcsinh_is_numpys():
    values = noise(1000) * np.logspace(-4, 4, 1000, dtype=np.float32)
    assert arcsinh(values) == pytest.approx(np.arcsinh(values), abs=2e-6)


def test_a_window_between_samples_follows_a_parabola():
    centres, time = np.array([20.25, 41.5, 60.9]), np.arange(100, dtype=np.float32)
    windows = windows_at(np.array([time**2, -time]), centres, 3, 4)
    at = centres[:, None] + np.arange(-3, 5)
    assert windows == pytest.approx(np.stack([at**2, -at], axis=1), rel=1e-5)
