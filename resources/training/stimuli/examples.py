"""Real average beats, with and without drawn spikes, as many kinds of recorder would show them."""

from collections import Counter

import numpy as np
from scipy import fft, ndimage

from resources.training.noise import log_uniform
from resources.training.stimuli.shapes import Shape
from workstation.analysis.perception.stimuli import reach_of, resampler
from workstation.arrays import Floats

LEADS = 2

_FINE_HZ = 1000
_TIME_S = np.arange(-256, 256) / _FINE_HZ
_HERTZ = fft.rfftfreq(len(_TIME_S), 1 / _FINE_HZ)
_RATES_HZ = (100, 128, 128, 150, 180, 200, 250, 250, 250, 360, 360, 360, 500, 1000)
_LUKEWARM = 0.3  # the target for a paced beat whose spike has been taken out


class Examples:
    def __init__(self, shapes: list[Shape], random: np.random.Generator) -> None:
        self._random = random
        self._paced = _Pool([shape for shape in shapes if shape.is_paced])
        self._wide = _Pool([shape for shape in shapes if shape.is_wide and not shape.is_paced])
        self._unpaced = _Pool([shape for shape in shapes if not shape.is_paced])

    def example(self) -> tuple[Floats, Floats, float]:
        """The averages, how many beats are in each, and the probability of a stimulus."""
        random = self._random
        pool, is_spiked = (
            (self._unpaced, False),
            (self._wide, False),
            (self._paced, False),
            (self._unpaced, True),
            (self._wide, True),
            (self._paced, True),
        )[random.choice(6, p=[0.42, 0.22, 0.07, 0.07, 0.17, 0.05])]
        shape = pool.pick(random)
        heart, counts = self._heart(shape)
        target, onset_s = float(shape.is_paced), _onset_s(heart)
        if shape.is_paced and (is_spiked or random.random() < 0.25):
            onset_s = 0.02 + _TIME_S[130 + np.abs(np.diff(heart, 2)[:, 130:290]).sum(0).argmax()]
            heart = ndimage.gaussian_filter1d(ndimage.median_filter(heart, (1, 51)), 5)
            target = _LUKEWARM
        height_mv = np.ptp(heart[:, 128:-128], axis=1, keepdims=True)
        trace = heart + self._noise(counts) * height_mv
        if random.random() < 0.1:  # the atrium is paced
            trace += self._spike(onset_s - random.uniform(0.12, 0.25)) * height_mv
        spike, centre_s = np.zeros_like(heart), random.normal(0, 0.012)
        if is_spiked:
            at_s = onset_s - random.uniform(-0.004, 0.04)
            spike = self._spike(at_s) * height_mv
            if (np.abs(spike) > 0.25 * height_mv).any():  # it draws the beat's mark towards itself
                centre_s += at_s * random.random()
        if random.random() < 0.35:  # the real beat has been through its recorder already
            rate_hz = shape.rate_hz
            traces = np.array([trace, self._filtered(spike, rate_hz)])
        else:
            rate_hz = _RATES_HZ[random.integers(len(_RATES_HZ))]
            traces = self._filtered(np.array([trace, spike]), rate_hz)
        trace, spike = _sampled(traces, rate_hz, centre_s)
        if is_spiked:
            if not _shows(spike, trace, at_s - centre_s, counts):
                return self.example()
            target = 1.0
        return trace + spike, counts, target

    def _heart(self, shape: Shape) -> tuple[Floats, Floats]:
        random = self._random
        size = random.choice(3, p=[0.2, 0.2, 0.6])
        averages = shape.averages[size]
        leads = np.resize(random.permutation(len(averages)), LEADS)
        counts = shape.counts[size, leads].copy()
        counts[1] *= len(averages) > 1 and (shape.is_paced or random.random() < 0.7)
        mix = np.diag(random.choice([-1.0, 1.0], LEADS))
        if random.random() < 0.3:  # other electrode positions
            mix += np.fliplr(np.diag(random.normal(0, 0.6, LEADS)))
        at = _TIME_S * shape.rate_hz * log_uniform(random, 0.8, 1.25) + averages.shape[1] // 2
        rows = mix @ averages[leads]
        return np.array(
            [ndimage.map_coordinates(row, [at], mode="nearest") for row in rows]
        ), counts

    def _noise(self, counts: Floats) -> Floats:
        """Hiss, hum and drift, in QRS heights."""
        random = self._random
        hiss = random.normal(size=(LEADS, len(_TIME_S))) * log_uniform(random, 0.001, 0.08)
        if random.random() < 0.15:  # muscle twitches
            hiss *= np.exp(random.normal(0, 1, hiss.shape))
        phase = 2 * np.pi * (random.choice([50, 60]) * _TIME_S + random.random())
        hum = np.sin(phase) * random.normal(0, 0.04, (LEADS, 1)) * (random.random() < 0.12)
        drift = _TIME_S * random.normal(0, 0.4, (LEADS, 1))
        return np.asarray((hiss + hum + drift) / counts[0] ** 0.5)

    def _spike(self, at_s: float) -> Floats:
        """A pulse with the slow tail that an electrode or an overloaded tape adds to it."""
        random = self._random
        since_s = _TIME_S - at_s
        width_s = log_uniform(random, 0.0008, 0.0045)
        pulse = np.exp(-0.5 * (since_s / width_s) ** 2)
        decay = np.exp(-np.abs(since_s) / log_uniform(random, 0.004, 0.06))
        tail = decay * (1 + np.tanh(since_s / width_s)) / 2
        rebound = np.roll(pulse, round(2500 * width_s)) * random.choice([0, 0, 0.3, 0.8])
        tails = random.normal(0, random.choice([0.03, 0.15, 0.6]), (LEADS, 1))
        size = log_uniform(random, 0.03, 0.6 if random.random() < 0.75 else 6)
        sizes = size * (0.003 / width_s) ** 0.5 * random.normal(size=(LEADS, 1))
        return np.asarray(sizes * (pulse - rebound + tails * tail))

    def _filtered(self, traces: Floats, rate_hz: float) -> Floats:
        random = self._random
        ratio = _HERTZ / min(log_uniform(random, 35, 250), rate_hz * random.uniform(0.35, 0.6))
        gain = (
            1 / (1 + 1.41j * ratio - ratio**2),  # analogue
            np.exp(-0.35 * ratio**2),
            1 / (1 + ratio**16),  # digital, which rings
        )[random.integers(3)]
        if random.random() < 0.15:  # so does a mains filter
            mains = _HERTZ / random.choice([50, 60])
            gain = gain * (1 - mains**2) / (1 - mains**2 + 1j * mains / random.uniform(2, 8))
        ramp = np.linspace(traces[..., 0], traces[..., -1], len(_TIME_S), axis=-1)
        return np.asarray(fft.irfft(fft.rfft(traces - ramp) * gain) + ramp)


def _sampled(traces: Floats, rate_hz: float, centre_s: float) -> Floats:
    reach = reach_of(rate_hz)
    at = (np.arange(-reach, reach + 1) / rate_hz + centre_s - _TIME_S[0]) * _FINE_HZ
    at = np.clip(at, 0, len(_TIME_S) - 2)
    before, part = at.astype(int), at % 1
    sampled = traces[..., before] * (1 - part) + traces[..., before + 1] * part
    return np.asarray(sampled @ resampler(rate_hz))


class _Pool:
    """A record with many shapes weighs more than one with few, but not in proportion."""

    def __init__(self, shapes: list[Shape]) -> None:
        sizes = Counter(shape.name for shape in shapes)
        weights = [shape.counts[2, 0] ** 0.4 * sizes[shape.name] ** -0.5 for shape in shapes]
        self._shapes, self._shares = shapes, np.cumsum(weights) / np.sum(weights)

    def pick(self, random: np.random.Generator) -> Shape:
        return self._shapes[np.searchsorted(self._shares[:-1], random.random())]


def _onset_s(heart: Floats) -> float:
    """Where the QRS starts: the end of the last calm stretch before its steep part."""
    slope = np.abs(heart[:, 8:] - heart[:, :-8]).sum(axis=0)[116:316]
    steep = int(np.argmax(slope[40:] > 0.5 * slope[40:].max())) + 40
    calm = ndimage.maximum_filter1d(slope, 15)[:steep]
    return float(_TIME_S[127 + np.flatnonzero(calm <= calm.min() + 0.08 * slope.max())[-1]])


def _shows(spike: Floats, trace: Floats, at_s: float, counts: Floats) -> bool:
    """Whether in some lead the spike bends the trace clearly more than all else near it does."""
    bends = np.abs(np.diff([spike, trace], 2))
    at = int(np.clip(47 + at_s * 250, 4, 90))
    rival = bends[1, :, max(at - 12, 0) : at + 2].max(axis=1) + 0.006 * np.ptp(trace, axis=1)
    return bool(((bends[0].max(axis=1) > 2 * rival) & (counts > 0)).any())
