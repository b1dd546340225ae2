"""Filters without delay. SciPy's take a second to import, and several times as long to run."""

import math
from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workstation.arrays import Floats

_STOP_BAND_DB = 45  # 1 mV of hum is left at 6 µV; more would take a longer kernel
_BLOCK_OUTPUTS = 32  # the two block sizes affect speed, and the result only by rounding
_BLOCK_SAMPLES = 8192


def low_pass(half_gain_hz: float, transition_hz: float, rate_hz: float) -> Floats:
    """A low-pass kernel of odd length that stops 45 dB: a sinc under a Kaiser window."""
    taps = math.ceil((_STOP_BAND_DB - 7.95) / 2.285 / (2 * np.pi * transition_hz / rate_hz) + 1) | 1
    beta = 0.5842 * (_STOP_BAND_DB - 21) ** 0.4 + 0.07886 * (_STOP_BAND_DB - 21)
    time_s = (np.arange(taps) - taps // 2) / rate_hz
    kernel = np.sinc(2 * half_gain_hz * time_s) * np.kaiser(taps, beta)
    return np.asarray(kernel / kernel.sum())


def correlated(
    rows: Floats, kernel: Floats, up: int = 1, down: int = 1, *, hold_ends: bool = False
) -> Floats:
    """Filter each row with a centred kernel, and resample it by `up / down`.

    The kernel is sampled at `up` times the rows' rate. Beyond their ends the rows are zero, or with
    `hold_ends` keep their level. The work is done as a few matrix products.
    """
    repeats, length = max(_BLOCK_OUTPUTS // up, 1), rows.shape[1]
    inputs, outputs, count = repeats * down, repeats * up, -(-length * up // down)
    reach, blocks = len(kernel) // 2 // up + 1, -(-count // outputs)
    parts = 1 + -(-2 * reach // inputs)
    taps = (np.arange(parts * inputs)[:, None] - reach) * up - np.arange(outputs) * down
    matrix = (
        np.pad(up * kernel, 1).astype(np.float32).take(taps + len(kernel) // 2 + 1, mode="clip")
    )
    padded = np.zeros((blocks + parts - 1) * inputs, dtype=np.float32)
    pieces, result = padded.reshape(-1, inputs), np.zeros((len(rows), blocks, outputs), np.float32)
    for row, own in zip(rows, result, strict=True):
        padded[reach : reach + length] = row
        if hold_ends:
            padded[:reach], padded[reach + length :] = row[0], row[-1]
        for part, weights in enumerate(np.split(matrix, parts)):
            own += pieces[part : part + blocks] @ weights
    return result.reshape(len(rows), -1)[:, :count]


def shaped(rows: Floats, gain_at: Callable[[Floats], Floats], reach: int) -> Floats:
    """Filter each row by `gain_at(frequency)`, with the frequency in cycles per sample.

    The filter's response must die out within `reach` samples. The rows are mirrored at their ends.
    """
    step, length = _BLOCK_SAMPLES - 2 * reach, rows.shape[1]
    padded = np.pad(rows, ((0, 0), (reach, reach + -length % step)), "reflect")
    spectra = np.fft.rfft(sliding_window_view(padded, _BLOCK_SAMPLES, axis=1)[:, ::step])
    spectra *= gain_at(np.fft.rfftfreq(_BLOCK_SAMPLES)).astype(np.float32)
    blocks = np.fft.irfft(spectra)[..., reach:-reach]
    return np.ascontiguousarray(blocks.reshape(len(rows), -1)[:, :length])
