"""Scores beats and episodes against a record's reference, for work on the engine."""

from collections.abc import Iterable
from pathlib import Path

from workstation.analysis import Beats, Episode, EpisodeKind, Label
from workstation.evaluation.annotations import Annotation, Annotations, read_annotations
from workstation.evaluation.comparators.period import LEARNING_S, Period
from workstation.evaluation.comparators.record import Comparison, compare
from workstation.recording import open_recording
from workstation.recording.wfdb.annotations import BEAT_SYMBOLS
from workstation.study.ranges import ATRIAL, NOT_ANALYSED


def score(
    record: Path, beats: Beats, episodes: Iterable[Episode] = (), learning_s: float = LEARNING_S
) -> Comparison:
    """Compare with the `.atr` file of a WFDB record, which is named without an extension."""
    signal = open_recording(record).signal
    rate_hz = signal.sampling_rate_hz
    rows = []
    for episode in sorted(episodes, key=lambda episode: episode.span):
        start, stop = episode.span.start, episode.span.stop
        if episode.kind is EpisodeKind.VENTRICULAR_FIBRILLATION:
            rows += [Annotation(start, "["), Annotation(stop, "]")]
        elif episode.kind in NOT_ANALYSED:
            rows += [Annotation(start, "~", "", -1), Annotation(stop, "~")]
        elif episode.kind in ATRIAL:
            note = "(AFL" if episode.kind is EpisodeKind.ATRIAL_FLUTTER else "(AFIB"
            rows += [Annotation(start, "+", note), Annotation(stop, "+", "(N")]
    for position, label in zip(beats.position.tolist(), beats.label.tolist(), strict=True):
        if label != Label.ARTEFACT:
            rows.append(Annotation(position, BEAT_SYMBOLS[Label(label).letter][0]))
    reference = read_annotations(record.with_name(f"{record.name}.atr"), rate_hz)
    return compare(
        reference, Annotations.of(rows), Period.of(rate_hz, signal.sample_count, learning_s)
    )
