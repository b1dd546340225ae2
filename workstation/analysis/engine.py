"""The one analysis that the window, the command line and test mode all call."""

import numpy as np
from scipy import ndimage
from scipy import signal as filters

from workstation import __version__
from workstation.analysis.beats import Beats, Label
from workstation.analysis.conditioning import WORKING_RATE_HZ, conditioned, rate_ratio
from workstation.analysis.episodes import Episode, EpisodeKind
from workstation.analysis.measurement import measure
from workstation.analysis.result import Analysis, AnalysisSettings
from workstation.analysis.workers import default_workers, in_order
from workstation.arrays import Floats, Integers
from workstation.progress import Progress, stage, unreported
from workstation.recording import Signal

_CHUNK_S = 600
_MARGIN_S = 8


def analyze(
    signal: Signal,
    settings: AnalysisSettings | None = None,
    *,
    workers: int | None = None,
    progress: Progress = unreported,
) -> Analysis:
    """Analyse a recording's samples. The result is the same for any number of workers."""
    settings = settings or AnalysisSettings()
    workers = workers or default_workers()
    chosen = signal.with_leads(settings.leads) if settings.leads else signal
    starts = range(0, signal.sample_count, round(_CHUNK_S * signal.sampling_rate_hz))
    found = list(in_order(lambda s: _detect(chosen, s), starts, workers, stage(progress, 0, 0.8)))
    positions = np.concatenate([position for position, _ in found])
    template, shapes = _cluster(np.concatenate([window for _, window in found]))
    beats = Beats.at(positions, _label(positions, template, shapes), template + 1, 0.5)
    gaps = signal.find_gaps()
    by_lead = (gaps,) * len(signal.leads)
    return Analysis(
        __version__,
        settings,
        beats,
        tuple(Episode(EpisodeKind.UNREADABLE, gap) for gap in gaps),
        by_lead,
        gaps,
        measure(signal, beats, by_lead, workers, stage(progress, 0.8, 1)),
    )


def _detect(signal: Signal, start: int) -> tuple[Integers, Floats]:
    rate = signal.sampling_rate_hz
    margin, stop = round(_MARGIN_S * rate), min(start + round(_CHUNK_S * rate), signal.sample_count)
    ecg = conditioned(signal.read(start - margin, stop + margin), rate)
    band = filters.butter(2, (6, 22), "bandpass", fs=WORKING_RATE_HZ, output="sos")
    energy = (filters.sosfiltfilt(band, ecg) ** 2).sum(axis=0)
    envelope = np.sqrt(ndimage.gaussian_filter1d(energy, 4))
    level = ndimage.uniform_filter1d(ndimage.maximum_filter1d(envelope, 250), 1000)
    peaks, _ = filters.find_peaks(envelope, height=np.maximum(0.3 * level, 0.02), distance=30)
    positions = np.round(peaks / float(rate_ratio(rate))).astype(np.int64) + start - margin
    own = (positions >= start) & (positions < stop)
    windows = ecg[:, peaks[own, None] + np.arange(-14, 20)].transpose(1, 0, 2)
    windows = (windows - windows.mean(axis=2, keepdims=True)).reshape(own.sum(), 34 * len(ecg))
    return positions[own], windows / (np.linalg.norm(windows, axis=1, keepdims=True) + 1e-9)


def _cluster(windows: Floats) -> tuple[Integers, Floats]:
    template = np.full(len(windows), -1)
    shapes: list[Floats] = []
    while len(shapes) < 24 and (free := np.flatnonzero(template < 0)).size:
        sample = windows[free[:: len(free) // 400 + 1]]
        shapes.append(sample[(sample @ sample.T > 0.9).sum(axis=1).argmax()])
        template[free[windows[free] @ shapes[-1] > 0.85]] = len(shapes) - 1
    centres = np.array(shapes).reshape(-1, windows.shape[1])
    return ((windows @ centres.T).argmax(axis=1) if shapes else template), centres


def _label(positions: Integers, template: Integers, shapes: Floats) -> Integers:
    label = np.zeros(len(positions), dtype=np.uint8)
    if len(positions) > 2:
        rr = np.diff(positions, prepend=2 * positions[0] - positions[1])
        label[rr < 0.8 * ndimage.median_filter(rr, 15)] = Label.SUPRAVENTRICULAR
        label[(shapes @ shapes[0] < 0.7)[template]] = Label.VENTRICULAR
    return label
