"""Takes a patient's ECG apart: the P wave, the QRS with its T wave, and what is left."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from resources.training.cases.case import CONDUCTED, VENTRICULAR, Case
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ
from workstation.analysis.windows import cubic_taps, energy, windows_at
from workstation.arrays import Floats, Mask

BEFORE, AFTER = 56, 80
OFFSETS = np.arange(-BEFORE, AFTER + 1)
P_REACH = 9
_AROUND = np.arange(-1, 3)[:, None]
_MIN_BEATS = 4
_P_OVER_RIVAL, _MIN_P_MV = 1.5, 0.012


@dataclass(frozen=True)
class Waves:
    """Mean waves, (leads, OFFSETS) each. The P wave is centred on its own peak."""

    name: str
    qrst: Floats
    qrs_onset: int
    t_end: int
    rr: float
    p: Floats | None
    p_to_qrs: float
    """From peak to middle, in working samples."""


def cut(wave: Floats, start: int, stop: int) -> Floats:
    """The part between two offsets, tilted to start and end on the baseline."""
    first, last = wave[..., [BEFORE + start]], wave[..., [BEFORE + stop]]
    line = first + (last - first) * (OFFSETS - start) / (stop - start)
    return ((wave - line) * ((start <= OFFSETS) & (stop >= OFFSETS))).astype(np.float32)


def waves_of(case: Case, rows: Mask, has_p: bool) -> Waves | None:
    """The mean of these beats; None if too few of them stand clear of their neighbours."""
    rr = np.diff(case.beats, prepend=-np.inf, append=np.inf)
    usual = float(np.median(rr[1:-1])) if len(rr) > 3 else 0
    clear = (np.minimum(rr[:-1], rr[1:]) > max(0.85 * usual, 52)) & np.isfinite(rr[:-1] + rr[1:])
    centres = case.beats[rows & clear & (case.beats > BEFORE)][:120]
    if len(centres) < _MIN_BEATS:
        return None
    mean = np.median(windows_at(case.ecg, centres, BEFORE, AFTER), axis=0)
    onset = _qrs_onset(mean)
    qt = int(np.clip(54 * (usual / WORKING_RATE_HZ) ** 0.5, 36, 66))
    peak = _p_peak(mean, onset, max(qt - int(usual), 3 - BEFORE + P_REACH)) if has_p else None
    p_wave, t_end = None, min(qt + 8, int(usual) - 16)
    if peak is not None:
        p_wave = np.roll(cut(mean, peak - P_REACH, min(peak + P_REACH, onset)), -peak, axis=1)
        t_end = min(t_end, int(usual) + peak - P_REACH + 1)
    return Waves(case.name, cut(mean, onset, t_end), onset, t_end, usual, p_wave, -(peak or 0))


def _qrs_onset(mean: Floats) -> int:
    """The flattest moment of the 60 ms before the QRS first turns steep."""
    slope = np.linalg.norm(np.gradient(mean, axis=1), axis=0)
    near = slope[BEFORE - 12 : BEFORE + 8]
    steep = BEFORE - 12 + int(np.argmax(near > 0.3 * near.max()))
    calm = ndimage.uniform_filter1d(slope, 2)[steep - 6 : steep][::-1]
    return steep - 1 - int(np.argmax(calm <= 1.5 * calm.min() + 0.02 * near.max())) - BEFORE


def _p_peak(mean: Floats, qrs_onset: int, earliest: int) -> int | None:
    """The one bump that stands out between the last T wave and the QRS."""
    before_qrs = mean[:, : BEFORE + qrs_onset + 1]
    bend = ndimage.gaussian_filter1d(before_qrs, 3, axis=1, order=2, mode="nearest", truncate=5)
    size = 3**2 * 2 * np.sqrt(energy(bend.T) / len(mean))
    window = np.arange(earliest, qrs_onset - 4)
    if len(window) < 6:
        return None
    best = int(window[size[BEFORE + window].argmax()])
    rival = size[BEFORE + window[np.abs(window - best) > 9]].max(initial=0)
    stands_out = size[BEFORE + best] > max(_P_OVER_RIVAL * rival, _MIN_P_MV)
    return best if stands_out and window[0] < best < window[-1] else None


def place(ecg: Floats, wave: Floats, at: float, hurry: float = 1.0) -> None:
    """Add a wave between samples. `hurry` brings the T wave earlier, as a fast rate does."""
    whole = int(np.floor(at))
    offsets = OFFSETS - (at - whole)
    source = np.where(offsets > 10, 10 + (offsets - 10) * hurry, offsets) + BEFORE
    source = source.clip(1, len(OFFSETS) - 3)
    moved = (wave[:, source.astype(int) + _AROUND] * cubic_taps(source % 1)).sum(axis=1)
    start, stop = max(whole - BEFORE, 0), min(whole + AFTER + 1, ecg.shape[1])
    if start < stop:
        ecg[:, start:stop] += moved[:, start - whole + BEFORE : stop - whole + BEFORE]


def remainder(case: Case, waves: Waves) -> Floats | None:
    """Up to 20 s less its mean waves: noise, and in AF the fibrillatory waves."""
    part = case.part(0, 20 * WORKING_RATE_HZ)
    if len(part.beats) < _MIN_BEATS or (part.origin != CONDUCTED).any():
        return None
    rest = part.ecg.copy()
    for at in part.beats:
        place(rest, -waves.qrst, at)
        if waves.p is not None:
            place(rest, -waves.p, at - waves.p_to_qrs)
    near = np.round(part.beats).astype(int)[:, None] + np.arange(waves.qrs_onset, 11)
    outside = np.setdiff1d(np.arange(int(part.beats[0]), int(part.beats[-1])), near)
    bridged = [np.interp(np.arange(outside[0], outside[-1]), outside, r[outside]) for r in rest]
    return np.array(bridged, dtype=np.float32)


def ventricular_beats(case: Case) -> Floats:
    """(beats, leads, OFFSETS): those that stand clear of their neighbours."""
    rr = np.diff(case.beats, prepend=0, append=case.beats[-1])
    rows = (case.origin == VENTRICULAR) & (rr[:-1] > 52) & (rr[1:] > 85)
    return cut(windows_at(case.ecg, case.beats[rows][:40], BEFORE, AFTER), -15, 56)
