"""The one analysis that the window, the command line and test mode all call."""

from dataclasses import replace
from functools import partial

from workstation import __version__
from workstation.analysis.assembly import Candidates, assembled
from workstation.analysis.beats import Beats
from workstation.analysis.chunk_analysis import LoadedChunk, Models, Perceived, analyse_chunk
from workstation.analysis.decoding.beatless import explain_beatless
from workstation.analysis.episodes import Episode, EpisodeKind, spans_of
from workstation.analysis.labelling.decision import (
    in_their_rhythm,
    labelled,
    with_lasting_vt,
    without_punctual_ectopy,
)
from workstation.analysis.labelling.sustained import in_sustained_run, is_mostly_run
from workstation.analysis.measurement import measure
from workstation.analysis.network import shipped_network, unload_networks
from workstation.analysis.patient.families import numbered_by_size
from workstation.analysis.perception.chunks import chunks_of
from workstation.analysis.perception.detection.learning import borrowed_qrs
from workstation.analysis.result import MAX_LEADS, Analysis, AnalysisSettings
from workstation.analysis.rhythm import atrial_episodes, ventricular_episodes
from workstation.analysis.workers import Workers
from workstation.arrays import Floats
from workstation.cores import default_workers
from workstation.errors import HolterError
from workstation.language import Text
from workstation.memory import release_freed
from workstation.progress import Progress, stage, unreported
from workstation.recording.signal import Signal
from workstation.recording.spans import Span, merged, ordered_inside, without

# Shares of the progress bar: where the first pass ends within finding the beats, and where finding
# the beats ends within the whole analysis.
_FIRST_TRY, _PERCEIVED = 0.97, 0.85
# A shorter recording is finished before a helper process would have started.
_LEAD_SECONDS_FOR_HELPERS = 6 * 3600
# Beyond this many chunks (33 hours), the networks are unloaded to make room for joining the
# results.
_CHUNKS_WORTH_UNLOADING = 200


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
    """As `analyze`, with other models than the shipped ones, as cross-validation needs."""
    leads, whole = _chosen_leads(signal, settings), Span(0, signal.sample_count)
    # Where a lead is off the file still has samples, so that time is unreadable but is no gap.
    detached, signal = [span for spans in signal.lead_off for span in spans], signal.attached()
    is_long = signal.duration_s * len(leads) >= _LEAD_SECONDS_FOR_HELPERS
    with Workers(workers, helpers=is_long) as team:
        found, seen = _perceived(models, signal, leads, team, stage(progress, 0, _PERCEIVED))
        release_freed()
        found, episodes = _with_beatless_episodes(found, seen, whole, signal.sampling_rate_hz)
        unreadable = spans_of(episodes, EpisodeKind.UNREADABLE)
        # VF looks like noise to the beat detector, but must count as analysed time.
        fibrillation = spans_of(episodes, EpisodeKind.VENTRICULAR_FIBRILLATION)
        beats, episodes = _labelled(found, episodes, signal.sampling_rate_hz)
        del found
        release_freed()
        by_lead = [merged([whole])] * len(signal.leads)
        for lead, own in zip(leads, seen.unreadable_by_lead, strict=True):
            by_lead[lead] = merged(without(own, fibrillation) + unreadable)
        # Leads that were not analysed have yet to be searched for pulses.
        pulses = seen.pulses if len(leads) == len(by_lead) else None
        report = stage(progress, _PERCEIVED, 1)
        measured = measure(signal, beats, tuple(by_lead), team, report, pulses)
    release_freed()
    gaps = without(seen.gaps, detached)
    return Analysis(__version__, settings, beats, episodes, tuple(by_lead), gaps, measured)


def _chosen_leads(signal: Signal, settings: AnalysisSettings) -> list[int]:
    count = len(signal.leads)
    leads = sorted(set(settings.leads)) or list(range(min(count, MAX_LEADS)))
    if not 0 < len(leads) <= MAX_LEADS or leads[0] < 0 or leads[-1] >= count:
        raise HolterError(
            Text(
                "The leads to analyse do not fit this recording; "
                "choose 1 to {most} of its {count}.",
                most=min(count, MAX_LEADS),
                count=count,
            )
        )
    return leads


def _perceived(
    models: Models, signal: Signal, leads: list[int], workers: Workers, progress: Progress
) -> tuple[Candidates, Perceived]:
    """Analyse every chunk, and join the results."""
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
    if len(plan) > _CHUNKS_WORTH_UNLOADING:
        workers.in_each_process(unload_networks)
    found = assembled([chunk.beats for chunk in chunks], signal.sample_count, rate_hz)
    return found, Perceived.joined([chunk.perceived for chunk in chunks])


def _with_beatless_episodes(
    found: Candidates, seen: Perceived, whole: Span, rate_hz: float
) -> tuple[Candidates, tuple[Episode, ...]]:
    """Find VF and unreadable time. Gives the beats outside VF and dead signal, and the episodes."""
    episodes = [
        replace(episode, span=Span(episode.span.start, min(episode.span.stop, whole.stop)))
        for episode in ventricular_episodes(seen.vf_position, seen.vf_log_odds, rate_hz, seen.gaps)
        if not found.fill_with_narrow_beats(episode.span, rate_hz)
    ]
    fibrillation = merged(episode.span for episode in episodes)
    quality = replace(seen.quality, dead=without(seen.quality.dead, fibrillation))
    found = found[~ordered_inside(found.position, fibrillation + quality.dead)]
    explained = explain_beatless(found.position, fibrillation, quality, whole, rate_hz)
    return found, (*episodes, *explained)


def _labelled(
    found: Candidates, beatless: tuple[Episode, ...], rate_hz: float
) -> tuple[Beats, tuple[Episode, ...]]:
    """Find AF and flutter, and label the beats. Gives the beats, and all the episodes."""
    decide = partial(labelled, found.position, numbered_by_size(found.template))
    breaks = [episode.span for episode in beatless]
    atrial = atrial_episodes(decide(found.probability), found.atrial_activity, rate_hz, breaks)
    in_run = in_sustained_run(found.position, rate_hz, breaks)
    atrial = tuple(e for e in atrial if not is_mostly_run(e.span, found.position, in_run))
    in_atrial = ordered_inside(found.position, [episode.span for episode in atrial])
    release_freed()
    probability = without_punctual_ectopy(found.probability, found.position)
    probability = with_lasting_vt(probability, in_run, found.template)
    probability = in_their_rhythm(probability, in_run, in_atrial)
    return decide(probability), tuple(sorted([*beatless, *atrial], key=lambda each: each.span))
