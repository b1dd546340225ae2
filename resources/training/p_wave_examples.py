"""Examples for the P wave network.

Waves are cut out and moved, so that it does not learn to expect a P wave before every QRS.
"""

from dataclasses import replace

import numpy as np

from resources.training.noise import log_uniform
from resources.training.p_wave_clips import Clip
from workstation.analysis.p_waves import p_wave_inputs
from workstation.arrays import Floats

SAMPLES = 896
_REACH = 10  # of a P wave from its peak
_OFFSETS = np.arange(-_REACH, _REACH + 1)


def example(clip: Clip, noise: Floats, random: np.random.Generator) -> tuple[Floats, ...]:
    """Inputs for two leads, which of them may be used, and the target; -1 is not scored."""
    gain = log_uniform(random, 0.5, 2.2) * random.uniform(0.6, 1.4, (2, 1))
    gain *= random.choice([1, 1, -1], (2, 1))
    leads = np.resize(random.permutation(len(clip.ecg)), 2)
    clip = replace(clip, ecg=clip.ecg[leads] * gain)
    present = np.array([1, leads[0] != leads[1] and random.random() < 0.75], dtype=np.float32)
    height_mv = np.zeros(2)
    if len(clip.p):
        wave, p_end = _usual_p(clip)
        height_mv = np.ptp(wave, axis=1)
        if random.random() < 0.45:
            clip = _with_beats_cut(clip, p_end, random)
        if random.random() < 0.45:
            clip = _with_p_moved(clip, wave, random)

    length = clip.ecg.shape[1]
    time = np.arange(SAMPLES) * log_uniform(random, 0.8, 1.35)
    time += random.uniform(0, length - 1 - time[-1])
    ecg = np.array([np.interp(time, np.arange(length), lead) for lead in clip.ecg])
    noise_mv = np.array([log_uniform(random, 0.0004, 0.012) for _ in ecg])
    if present[1] and random.random() < 0.15:  # a lead that is flat, or drowned
        ecg[1] *= random.integers(2)
        noise_mv[1], height_mv[1] = log_uniform(random, 0.0001, 0.15), 0
    elif random.random() < 0.1:
        noise_mv *= 6
    if random.random() < 0.03:  # no heart at all
        ecg[:], height_mv[:] = 0, 0
    for lead, size_mv in zip(ecg, noise_mv, strict=True):
        lead += size_mv * noise[random.integers(len(noise) - SAMPLES) :][:SAMPLES]

    distance = np.abs(time[:, None] - clip.p).min(axis=1, initial=np.inf)
    visible = (present * height_mv > 0.01 + 2 * noise_mv).any()
    target = np.where(clip.scored[time.astype(int)], visible * np.exp(-((distance / 4.5) ** 2)), -1)
    return p_wave_inputs(ecg), present, target.astype(np.float32)


def _usual_p(clip: Clip) -> tuple[Floats, int]:
    """The mean P wave, brought to the baseline at both ends, and how far after its peak it ends."""
    next_qrs = clip.qrs.take(np.searchsorted(clip.qrs, clip.p), mode="clip")
    end = int(np.clip(np.median(next_qrs - clip.p) - 7, 4, _REACH))
    wave = clip.ecg.take(clip.p[:, None] + _OFFSETS[: _REACH + end + 1], 1, mode="clip").mean(1)
    wave -= np.linspace(wave[:, 0], wave[:, -1], wave.shape[1], axis=1)
    return np.pad(wave, ((0, 0), (0, _REACH - end))), end


def _with_beats_cut(clip: Clip, p_end: int, random: np.random.Generator) -> Clip:
    """Cut out beats to make second-degree block or standstill, or with their P waves a pause."""
    ecg, p, qrs = clip.ecg.copy(), clip.p, clip.qrs
    cycle, keep_p = random.integers(2, 6), random.random() < 0.7
    dropped = np.arange(random.integers(9), 99) % cycle < random.choice([1, 1, cycle - 1])
    for at, following, drop in zip(clip.p, clip.p[1:], dropped, strict=False):
        start, stop = at + p_end if keep_p else max(at - _REACH, 0), following - _REACH
        if drop and start < stop and clip.scored[start:stop].all():
            line = np.linspace(ecg[:, start], ecg[:, stop], stop - start, axis=1)
            # A perfectly straight line would give the cut away, as no real ECG has one.
            rough_mv = np.median(np.abs(np.diff(clip.ecg, 2)), axis=1, keepdims=True)
            ecg[:, start:stop] = line + random.normal(size=line.shape) * rough_mv * 0.4
            p, qrs = p[(p < start) | (p > stop)], qrs[(qrs < start) | (qrs > stop)]
    return replace(clip, ecg=ecg, p=p, qrs=qrs)


def _with_p_moved(clip: Clip, wave: Floats, random: np.random.Generator) -> Clip:
    """Move the P waves: none or only some, a long or changing PR, or AV dissociation."""
    length = clip.ecg.shape[1]
    own_time = np.cumsum(random.uniform(50, 140) * random.normal(1, 0.025, 30)).astype(int)
    p = (
        clip.p[:0],
        clip.p[:0],
        clip.p[random.random(len(clip.p)) < 0.6],
        clip.p - random.integers(3, 28),
        clip.p - np.arange(len(clip.p)) % random.integers(3, 6) * random.integers(3, 7),
        own_time - random.integers(140),
        own_time - random.integers(140),
    )[random.integers(7)]
    p = p[(p >= 0) & (p < length)]
    change = np.bincount(p, minlength=length) - np.bincount(clip.p, minlength=length)
    ecg = clip.ecg + [np.convolve(change, lead, "same") for lead in wave]
    in_qrs = np.abs(p[:, None] - clip.qrs).min(axis=1, initial=99) < 8
    return replace(clip, ecg=ecg, p=p[~in_qrs])
