"""One rhythm at every moment, from the episodes and the runs of the edited beats."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum

import numpy as np

from workstation.analysis import EpisodeKind, Label
from workstation.arrays import Floats, Positions
from workstation.language import Text
from workstation.recording import Span
from workstation.recording.spans import edges_of
from workstation.study.events import EventKind
from workstation.study.findings.basic import BasicFindings
from workstation.study.findings.ectopy import Run
from workstation.study.ranges import ATRIAL, BLOCKS, NOT_ANALYSED

LASTING_PACED_BEATS = 8  # fewer only fill a gap in the patient's own rhythm


class RhythmKind(Enum):
    """The rhythms that a stretch can have. Exports give these values, so they never change."""

    SINUS = "sinus"
    AF = "af"
    FLUTTER = "flutter"
    SVT = "svt"
    JUNCTIONAL = "junctional"
    SECOND_DEGREE_BLOCK = "second_degree_block"
    COMPLETE_BLOCK = "complete_block"
    IDIOVENTRICULAR = "idioventricular"
    VT = "vt"
    VF = "vf"
    PACED = "paced"
    UNREADABLE = "unreadable"
    UNCERTAIN = "uncertain_rhythm"
    SLOW_ATRIAL_RUNS = "slow_supraventricular_runs"
    """Only among the shares of time. The timeline leaves these runs to sinus rhythm."""


RHYTHM_TITLES = {
    RhythmKind.SINUS: Text("Sinus rhythm"),
    RhythmKind.AF: EventKind.AF.title,
    RhythmKind.FLUTTER: EventKind.FLUTTER.title,
    RhythmKind.SVT: EventKind.SVT.title,
    RhythmKind.JUNCTIONAL: EventKind.JUNCTIONAL.title,
    RhythmKind.SECOND_DEGREE_BLOCK: EventKind.SECOND_DEGREE_BLOCK.title,
    RhythmKind.COMPLETE_BLOCK: EventKind.COMPLETE_BLOCK.title,
    RhythmKind.IDIOVENTRICULAR: Text("Idioventricular rhythm"),
    RhythmKind.VT: EventKind.VT.title,
    RhythmKind.VF: EventKind.VF.title,
    RhythmKind.PACED: Text("Paced rhythm"),
    RhythmKind.UNREADABLE: Text("Artefact"),
}
"""The rhythms that the operator can mark a range as, with their titles."""


@dataclass(frozen=True)
class Rhythm:
    """A stretch of one rhythm."""

    kind: RhythmKind
    span: Span
    confidence: float
    """That of its episode. For a run or for sinus rhythm, it is the mean of its beats."""


_Claim = tuple[RhythmKind, Span, float | None]
_RENAMED = {
    EpisodeKind.UNLABELLED: RhythmKind.UNREADABLE,
    EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS: RhythmKind.UNCERTAIN,
}


def rhythms_of(findings: BasicFindings) -> tuple[Rhythm, ...]:
    """The rhythms of the whole recording in order of time, with no gap and no overlap."""
    claims = _claims(findings)
    bounds = np.clip(edges_of(span for _, span, _ in claims), 0, findings.review.extent.stop)
    edges = np.unique(bounds)
    owner = np.zeros(len(edges) - 1, dtype=np.intp)
    for number, (first, stop) in enumerate(edges.searchsorted(bounds).tolist()):
        owner[first:stop] = number
    firsts = np.flatnonzero(np.diff(owner, prepend=-1))
    edges = np.append(edges[firsts], edges[-1])
    columns = (owner[firsts], edges[:-1], edges[1:], _beat_confidence(findings, edges))
    found = []
    for number, start, stop, of_beats in zip(*(c.tolist() for c in columns), strict=True):
        kind, _, own = claims[number]
        found.append(Rhythm(kind, Span(start, stop), of_beats if own is None else own))
    return tuple(found)


def _claims(findings: BasicFindings) -> list[_Claim]:
    """Every stretch that has a rhythm. Where two overlap, the later in the list wins."""

    def episodes(*kinds: EpisodeKind) -> list[_Claim]:
        return [
            (_RENAMED.get(e.kind) or RhythmKind(e.kind.value), e.span, e.confidence)
            for e in findings.episodes
            if e.kind in kinds
        ]

    def runs(kind: RhythmKind, found: Iterable[Run]) -> list[_Claim]:
        return [(kind, run.span, None) for run in found]

    paced, ventricular = findings.paced_runs, findings.ventricular_runs
    return [
        (RhythmKind.SINUS, findings.review.extent, None),
        *episodes(EpisodeKind.JUNCTIONAL),
        *runs(RhythmKind.SVT, (run for run in findings.supraventricular_runs if run.tachycardia)),
        *runs(RhythmKind.PACED, (run for run in paced if run.beats < LASTING_PACED_BEATS)),
        *episodes(*ATRIAL),
        *runs(RhythmKind.PACED, (run for run in paced if run.beats >= LASTING_PACED_BEATS)),
        *runs(RhythmKind.IDIOVENTRICULAR, (run for run in ventricular if not run.tachycardia)),
        *episodes(*BLOCKS),  # an escape rhythm is part of its block
        *runs(RhythmKind.VT, (run for run in ventricular if run.tachycardia)),
        *episodes(EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS, EpisodeKind.VENTRICULAR_FIBRILLATION),
        *episodes(*NOT_ANALYSED),
    ]


def _beat_confidence(findings: BasicFindings, edges: Positions) -> Floats:
    """The beats' mean confidence between edges; 0 without beats. A checked beat counts as 1."""
    review = findings.review
    real = review.beats.label != Label.ARTEFACT
    sure = np.where(review.checked, 1.0, review.beats.confidence)[real]
    rows = findings.series.position.searchsorted(edges)
    so_far = np.append(0, np.cumsum(sure, dtype=np.float64))
    return np.asarray(np.diff(so_far[rows]) / np.maximum(np.diff(rows), 1))
