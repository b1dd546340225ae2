"""The one analysis that the window, the command line and test mode all call."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from workstation import __version__
from workstation.analysis.assembly import assembled
from workstation.analysis.beats import Beats
from workstation.analysis.chunk_analysis import ChunkAnalysis, LoadedChunk, Models, analyse_chunk
from workstation.analysis.decoding.beatless import Quality, explain_beatless
from workstation.analysis.episodes import Episode, EpisodeKind, spans_of
from workstation.analysis.labelling.decision import (
    in_their_rhythm,
    labelled,
    with_lasting_vt,
    without_punctual_ectopy,
)
from workstation.analysis.labelling.sustained import in_sustained_run, is_mostly_run
from workstation.analysis.measurement import Pulses, measure
from workstation.analysis.network import shipped_network
from workstation.analysis.patient.families import numbered_by_size
from workstation.analysis.perception.chunks import chunks_of
from workstation.analysis.perception.detection.learning import borrowed_qrs
from workstation.analysis.result import MAX_LEADS, Analysis, AnalysisSettings
from workstation.analysis.rhythm import atrial_episodes, ventricular_episodes
from workstation.analysis.workers import Workers
from workstation.arrays import Floats
from workstation.cores import default_workers
from workstation.errors import HolterError
from workstation.progress import Progress, stage, unreported
from workstation.recording.signal import Signal
from workstation.recording.spans import Span, inside, merged, without

_FIRST_TRY, _PERCEIVED = 0.97, 0.85  # where each ends on its progress bar
_LEAD_SECONDS_FOR_HELPERS = 6 * 3600  # less is done before a helper has started


def analyze(
    signal: Signal,
    settings: AnalysisSettings | None = None,
    *,
    workers: int | None = None,
    progress: Progress = unreported,
) -> Analysis:
    """Analyse a recording's samples. The result is the same for any number of workers."""
    models = Models(shipped_network("detector"), shipped_network("classifier"))
    return analyze_with(
        models, signal, settings or AnalysisSettings(), workers or default_workers(), progress
    )


def analyze_with(
    models: Models, signal: Signal, settings: AnalysisSettings, workers: int, progress: Progress
) -> Analysis:
    """As `analyze`; cross-validation brings models of its own."""
    leads = _chosen_leads(signal, settings)
    is_long = signal.duration_s * len(leads) >= _LEAD_SECONDS_FOR_HELPERS
    with Workers(workers, helpers=is_long) as team:
        chunks = _analysed_chunks(models, signal, leads, team, stage(progress, 0, _PERCEIVED))
        return _concluded(chunks, signal, settings, team, stage(progress, _PERCEIVED, 1))


def _analysed_chunks(
    models: Models, signal: Signal, leads: list[int], workers: Workers, progress: Progress
) -> list[ChunkAnalysis]:
    rate_hz = signal.sampling_rate_hz
    plan, borrowed = chunks_of(signal.sample_count, rate_hz), dict[int, Floats]()

    def load(number: int) -> LoadedChunk:
        chunk = plan[number]
        samples_mv = signal.read(chunk.read.start, chunk.read.stop)
        return LoadedChunk(chunk, samples_mv, rate_hz, leads, models, borrowed.get(number))

    analysed = partial(workers.in_order, analyse_chunk, load)
    chunks = list(analysed(range(len(plan)), stage(progress, 0, _FIRST_TRY)))
    # A chunk that is all asystole or all noise cannot show how large this patient's QRS is.
    borrowed |= borrowed_qrs([chunk.usual_qrs for chunk in chunks])
    again = analysed(list(borrowed), stage(progress, _FIRST_TRY, 1))
    for number, chunk in zip(borrowed, again, strict=True):
        chunks[number] = chunk
    return chunks


def _concluded(
    chunks: list[ChunkAnalysis],
    signal: Signal,
    settings: AnalysisSettings,
    workers: Workers,
    progress: Progress,
) -> Analysis:
    leads = _chosen_leads(signal, settings)
    gaps = _joined(chunk.gaps for chunk in chunks)
    beats, episodes = _beats_and_episodes(signal, chunks, gaps)
    unreadable = spans_of(episodes, EpisodeKind.UNREADABLE)
    # VF looks like noise to the beat detector, but it has been read.
    fibrillation = spans_of(episodes, EpisodeKind.VENTRICULAR_FIBRILLATION)
    by_lead = [merged([Span(0, signal.sample_count)])] * len(signal.leads)
    for row, lead in enumerate(leads):
        own = _joined(chunk.unreadable_by_lead[row] for chunk in chunks)
        by_lead[lead] = merged(without(own, fibrillation) + unreadable)
    # Leads that were not analysed have yet to be searched for pulses.
    pulses = Pulses.joined([c.pulses for c in chunks]) if len(leads) == len(by_lead) else None
    chunks.clear()  # a third of the memory of a long analysis
    measured = measure(signal, beats, tuple(by_lead), workers, progress, pulses)
    return Analysis(__version__, settings, beats, episodes, tuple(by_lead), gaps, measured)


def _chosen_leads(signal: Signal, settings: AnalysisSettings) -> list[int]:
    count = len(signal.leads)
    leads = sorted(set(settings.leads)) or list(range(min(count, MAX_LEADS)))
    if not 0 < len(leads) <= MAX_LEADS or leads[0] < 0 or leads[-1] >= count:
        raise HolterError(
            f"The leads to analyse do not fit this recording; "
            f"choose 1 to {min(count, MAX_LEADS)} of its {count}."
        )
    return leads


def _joined(parts: Iterable[tuple[Span, ...]]) -> tuple[Span, ...]:
    return merged(chain.from_iterable(parts))


def _beats_and_episodes(
    signal: Signal, chunks: list[ChunkAnalysis], gaps: tuple[Span, ...]
) -> tuple[Beats, tuple[Episode, ...]]:
    rate_hz, whole = signal.sampling_rate_hz, Span(0, signal.sample_count)
    found = assembled([chunk.beats for chunk in chunks], whole.stop, rate_hz)
    episodes = [
        replace(episode, span=Span(episode.span.start, min(episode.span.stop, whole.stop)))
        for episode in ventricular_episodes(
            np.concatenate([chunk.vf_position for chunk in chunks]),
            np.concatenate([chunk.vf_log_odds for chunk in chunks]),
            rate_hz,
            gaps,
        )
        if not found.fill_with_narrow_beats(episode.span, rate_hz)
    ]
    fibrillation = merged(episode.span for episode in episodes)
    quality = Quality(
        without(_joined([gaps, *(chunk.quality.dead for chunk in chunks)]), fibrillation),
        _joined(chunk.quality.noisy for chunk in chunks),
        _joined(chunk.quality.quiet for chunk in chunks),
    )
    found = found[~inside(found.position, fibrillation + quality.dead)]
    episodes += explain_beatless(found.position, fibrillation, quality, whole, rate_hz)

    decide = partial(labelled, found.position, numbered_by_size(found.template))
    breaks = [episode.span for episode in episodes]
    atrial = atrial_episodes(decide(found.probability), found.atrial_activity, rate_hz, breaks)
    in_run = in_sustained_run(found.position, rate_hz, breaks)
    atrial = tuple(e for e in atrial if not is_mostly_run(e.span, found.position, in_run))
    in_atrial = inside(found.position, [episode.span for episode in atrial])
    probability = without_punctual_ectopy(found.probability, found.position)
    probability = with_lasting_vt(probability, in_run, found.template)
    beats = decide(in_their_rhythm(probability, in_run, in_atrial))
    return beats, tuple(sorted([*episodes, *atrial], key=lambda episode: episode.span))
