"""The findings that head a clinical report, read from an annotation file.

The reference's file and the engine's both go through the code that clinical use calls.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from enum import Enum

import numpy as np

from workstation.analysis import Episode, EpisodeKind, Label
from workstation.evaluation.annotations import PACED_SYMBOLS, Annotations
from workstation.evaluation.comparators.episodes import rhythm_spans
from workstation.evaluation.comparators.period import Period
from workstation.evaluation.figures import Topic
from workstation.evaluation.rhythm_measures import Rhythm
from workstation.evaluation.scoring import study_of
from workstation.language import Text
from workstation.recording import Recording, Span
from workstation.recording.spans import merged, spans_where
from workstation.study import Findings
from workstation.study.exports.annotations import RHYTHM_NOTES
from workstation.study.findings import RhythmKind
from workstation.study.findings.ectopy import Run

V_BURDEN_PERCENT = 10  # a judgement of when ectopy is frequent enough to head a report
_BLOCK_NOTES = RHYTHM_NOTES[RhythmKind.SECOND_DEGREE_BLOCK], RHYTHM_NOTES[RhythmKind.COMPLETE_BLOCK]


class KeyFinding(Enum):
    """The values are keys in `results.json`."""

    VT = "vt"
    SVT = "svt"
    AF = "af"
    VF = "vf"
    PAUSE = "pause"
    BLOCK = "block"
    PACING = "pacing"
    V_BURDEN = "v_burden"

    @property
    def title(self) -> str:
        return _TITLES[self]


_TITLES = {
    KeyFinding.VT: Text("VT"),
    KeyFinding.SVT: Text("SVT"),
    KeyFinding.VF: Text("VF", context="evaluation"),
    KeyFinding.AF: Text("AF or flutter", context="evaluation"),
    KeyFinding.PAUSE: Text("Pause"),
    KeyFinding.BLOCK: Text("Second- or third-degree block"),
    KeyFinding.PACING: Text("Pacing", context="evaluation"),
    KeyFinding.V_BURDEN: Text("V burden over {percent} %", percent=V_BURDEN_PERCENT),
}
Episodes = Mapping[KeyFinding, tuple[Span, ...]]
"""Where a file has each finding; a V burden is one episode, as long as the record."""


def key_findings(annotations: Annotations, recording: Recording, start: int = 0) -> Episodes:
    """The file's findings from `start`, where the reference begins, with no learning period."""
    return key_findings_among(annotated_findings(annotations, recording, start), annotations, start)


def key_findings_among(findings: Findings, annotations: Annotations, start: int) -> Episodes:
    """`key_findings`, for a caller that already has the file's `annotated_findings`."""
    whole = Period(findings.series.sampling_rate_hz, start, findings.review.extent.stop)
    series, counts = findings.series, findings.counts
    burdened = 100 * counts[Label.VENTRICULAR] > V_BURDEN_PERCENT * len(series.label)
    return {
        KeyFinding.VT: _tachycardias(findings.ventricular_runs),
        KeyFinding.SVT: _tachycardias(findings.supraventricular_runs),
        KeyFinding.AF: merged(episode.span for episode in (*findings.af, *findings.flutter)),
        KeyFinding.VF: findings.vf,
        KeyFinding.PAUSE: tuple(pause.span for pause in findings.pauses),
        KeyFinding.BLOCK: whole.clipped(rhythm_spans(annotations, _BLOCK_NOTES, whole.stop)),
        KeyFinding.PACING: tuple(
            Span(int(series.position[rows.start]), int(series.position[rows.stop - 1]) + 1)
            for rows in spans_where(series.label == Label.PACED)
        ),
        KeyFinding.V_BURDEN: (Span(start, whole.stop),) if burdened else (),
    }


def judged_by(topics: frozenset[Topic], labels_block: bool) -> frozenset[KeyFinding]:
    """The findings that a reference with these topics would show if they were there."""
    # A reference that gives its beats no classes is too rough to be trusted for pauses too.
    classes = Topic.VEB in topics
    judged = {
        KeyFinding.SVT: Topic.SVEB in topics,
        KeyFinding.AF: classes and Topic.AF in topics,
        KeyFinding.VF: Topic.VF in topics,
        KeyFinding.BLOCK: classes and labels_block,
    }
    return frozenset(finding for finding in KeyFinding if judged.get(finding, classes))


def annotated_findings(annotations: Annotations, recording: Recording, start: int = 0) -> Findings:
    """What the clinical code makes of an annotation file, leaving out the time before `start`."""
    whole = Period(recording.signal.sampling_rate_hz, start, recording.signal.sample_count)
    rhythm = Rhythm.annotated(annotations, whole)
    paced = [beat.position for beat in annotations.beats if beat.symbol in PACED_SYMBOLS]
    label = rhythm.beats.label.copy()
    label[np.isin(rhythm.beats.position, paced)] = Label.PACED
    episodes = [
        replace(episode, span=span)
        for episode in rhythm.episodes
        for span in whole.clipped([episode.span])
    ]
    if start:
        episodes.append(Episode(EpisodeKind.UNLABELLED, Span(0, start)))
    beats = replace(rhythm.beats, label=label)[rhythm.beats.position >= start]
    return study_of(recording, beats, episodes).findings


def _tachycardias(runs: Iterable[Run]) -> tuple[Span, ...]:
    return tuple(run.span for run in runs if run.tachycardia)
