"""The one analysis that the window, the command line and test mode all call.

It perceives each chunk of samples, then gets to know the patient from the whole recording, and
then decodes rhythms and labels. The last two steps need no samples, so they can be run again with
the operator's word as evidence.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

import numpy as np

from workstation import __version__
from workstation.analysis.beats import NO_SHAPE, Beats
from workstation.analysis.decoding.beatless import explain_beatless
from workstation.analysis.decoding.decoder import Decoded, decode
from workstation.analysis.episodes import BEATLESS, EpisodeKind, spans_of
from workstation.analysis.measurement import measure
from workstation.analysis.models import shipped_model
from workstation.analysis.patient.assembly import assembled
from workstation.analysis.patient.families import numbered_by_size
from workstation.analysis.patient.origins import UNTOLD, know_patient
from workstation.analysis.perception.columns import VERSION, Perception
from workstation.analysis.perception.readability import Quality
from workstation.analysis.perception.reading import Reading, perceive
from workstation.analysis.result import MAX_LEADS, Analysis, AnalysisSettings, Pacemaker
from workstation.analysis.workers import default_workers, prepare_process
from workstation.arrays import matching_rows
from workstation.errors import HolterError
from workstation.progress import Progress, stage, unreported
from workstation.recording.signal import Signal
from workstation.recording.spans import Span, inside, merged, within, without

_PERCEIVED = 0.75  # where that ends on the progress bar
_SAME_BEAT_S, _EDGE_S = 0.15, 0.5


def analyze(
    signal: Signal,
    settings: AnalysisSettings | None = None,
    *,
    workers: int | None = None,
    progress: Progress = unreported,
) -> Analysis:
    """Analyse a recording's samples. The result is the same for any number of workers."""
    prepare_process()
    settings, workers = settings or AnalysisSettings(), workers or default_workers()
    leads, whole = _chosen_leads(signal, settings), Span(0, signal.sample_count)
    readings = perceive(signal, leads, workers, stage(progress, 0, _PERCEIVED))
    seen = assembled(readings, whole.stop, signal.sampling_rate_hz)
    gaps = _joined(reading.gaps for reading in readings)
    found = _interpreted(seen, Beats.at([]), settings.pacemaker, gaps, workers)

    fibrillation = merged(episode.span for episode in found.fibrillation)
    beats = _seen_beats(found, fibrillation, round(_EDGE_S * signal.sampling_rate_hz))
    beats = replace(beats, template=numbered_by_size(beats.template).astype(np.int32))
    quality = _quality(readings, gaps, fibrillation, found.loud_noise)
    beatless = (*found.fibrillation, *explain_beatless(seen, beats.position, fibrillation, quality))
    unreadable = spans_of(beatless, EpisodeKind.UNREADABLE)
    by_lead = [merged([whole])] * len(signal.leads)
    for row, lead in enumerate(leads):
        own = _joined(reading.unreadable_by_lead[row] for reading in readings)
        # VF looks like noise to the beat detector, but it has been read.
        by_lead[lead] = merged(without(own, fibrillation) + unreadable)
    del readings
    measured = measure(signal, beats, tuple(by_lead), workers, stage(progress, _PERCEIVED, 1))
    bare = Analysis(__version__, settings, beats, beatless, tuple(by_lead), gaps, measured)
    return _with_rhythms(replace(bare, perception=seen), found)


def reinterpret(analysis: Analysis, known: Beats, pacemaker: Pacemaker) -> Analysis:
    """The same beats, labelled and set in rhythms anew, with the operator's labels as evidence."""
    seen = analysis.perception
    if seen is None or seen.version != VERSION:
        raise HolterError("This study was analysed by another engine; analyse it again first.")
    prepare_process()
    found = _interpreted(seen, known, pacemaker, analysis.gaps, default_workers())
    settings = replace(analysis.settings, pacemaker=pacemaker)
    return _with_rhythms(replace(analysis, settings=settings), found)


def _interpreted(
    seen: Perception, known: Beats, pacemaker: Pacemaker, gaps: tuple[Span, ...], workers: int
) -> Decoded:
    told, reach = np.full(len(seen.beats), UNTOLD), _SAME_BEAT_S * seen.sampling_rate_hz
    rows, known_rows = matching_rows(seen.positions(seen.beats.time_s), known.position, reach)
    told[rows] = known.label[known_rows]
    patient = None
    if len(seen.beats):
        model = shipped_model("origins")
        patient = know_patient(model, seen.beats, seen.p_waves, told, pacemaker, workers)
    return decode(shipped_model("rhythms"), seen, patient, gaps, workers)


def _seen_beats(found: Decoded, fibrillation: tuple[Span, ...], edge: int) -> Beats:
    """None in VF or noise, nor a shapeless one at the edge of noise, which is inexact."""
    beats = found.beats
    around = [Span(span.start - edge, span.stop + edge) for span in found.noise]
    is_stray = inside(beats.position, around) & (beats.template == NO_SHAPE)
    return beats[~(inside(beats.position, fibrillation + found.noise) | is_stray)]


def _with_rhythms(analysis: Analysis, found: Decoded) -> Analysis:
    """Lay the labels and rhythms over the analysis, whose beats and beatless time stay."""
    beats = analysis.beats
    rows, found_rows = matching_rows(beats.position, found.beats.position, 0)
    label, confidence = beats.label.copy(), beats.confidence.copy()
    label[rows], confidence[rows] = (
        found.beats.label[found_rows],
        found.beats.confidence[found_rows],
    )
    episodes = [episode for episode in analysis.episodes if episode.kind in BEATLESS]
    breaks = spans_of(episodes, *BEATLESS)
    for episode in found.rhythms:
        parts = without([episode.span], within(breaks, episode.span))
        episodes += [replace(episode, span=part) for part in parts]
    lone = found.lone_p_waves
    hidden = spans_of(episodes, EpisodeKind.UNREADABLE, EpisodeKind.VENTRICULAR_FIBRILLATION)
    asked = np.setdiff1d(beats.template[rows[found.may_be_paced[found_rows]]], [NO_SHAPE])
    return replace(
        analysis,
        beats=replace(beats, label=label, confidence=confidence),
        episodes=tuple(sorted(episodes, key=lambda episode: episode.span)),
        lone_p_waves=tuple(lone[~inside(lone, hidden)].tolist()),
        maybe_paced=tuple(asked.tolist()),
    )


def _chosen_leads(signal: Signal, settings: AnalysisSettings) -> list[int]:
    count = len(signal.leads)
    leads = sorted(set(settings.leads)) or list(range(min(count, MAX_LEADS)))
    if not 0 < len(leads) <= MAX_LEADS or leads[0] < 0 or leads[-1] >= count:
        raise HolterError(
            f"The leads to analyse do not fit this recording; "
            f"choose 1 to {min(count, MAX_LEADS)} of its {count}."
        )
    return leads


def _quality(
    readings: list[Reading],
    gaps: tuple[Span, ...],
    fibrillation: tuple[Span, ...],
    noise: tuple[Span, ...],
) -> Quality:
    return Quality(
        without(_joined([gaps, *(reading.quality.dead for reading in readings)]), fibrillation),
        _joined([noise, *(reading.quality.noisy for reading in readings)]),
        _joined(reading.quality.quiet for reading in readings),
    )


def _joined(parts: Iterable[tuple[Span, ...]]) -> tuple[Span, ...]:
    return merged(chain.from_iterable(parts))
