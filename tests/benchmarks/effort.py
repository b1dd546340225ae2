"""What ten decisions a record achieve: `python -m tests.benchmarks.effort [training]`.

A script follows the review queue, or its doubtful beats alone, from the top, and answers from the
reference labels. A decision is one key: Confirm or Reject for an event, a label or Confirm for
beats. The figures are assisted, and no measure of the engine. They are for DS2, unless the training
records are asked for.
"""

import sys
from itertools import product

import numpy as np

from tests.benchmarks.accuracy import DS2
from tests.benchmarks.day import MITDB
from workstation.analysis import Label, analyze
from workstation.evaluation.comparators.beats import MATRIX_LABELS
from workstation.evaluation.comparators.episodes import FlutterRule
from workstation.evaluation.scoring import score
from workstation.evaluation.statistics import gross, tally
from workstation.recording import open_recording
from workstation.study import Study, edits
from workstation.study.findings import EventKind

TRAINING = "101 106 108 109 112 114 115 116 122 124 203 205 207 208 209 215 220 223 230"
DECISIONS = 10
SCREENFUL = 48
LABEL_OF_CLASS = np.array(["NSVFPQX".index(letter) for letter in MATRIX_LABELS.replace("O", "X")])


class OneKeyOperator:
    """It answers for a whole item at once, with the label that most of its beats should have."""

    name = "one key for a whole item"

    def __init__(self, study, record):
        self.study, self.clicks = study, 0
        self.truth = score(record, study.review.beats, study.review.episodes, learning_s=0)
        pairs = self.truth.beats
        self.right = dict(
            zip(pairs.test_position.tolist(), LABEL_OF_CLASS[pairs.reference_class], strict=True)
        )

    def work(self, with_events):
        for _ in range(DECISIONS):
            if queue := [i for i in self.study.findings.queue if with_events or not i.event]:
                item = queue[0]
                self.study.apply(
                    self.on_event(item.event) if item.event else self.on_beats(item.positions)
                )

    def labels(self, positions):
        """As shown, and as they should be. The reference has no beats to compare in its VF."""
        beats = self.study.review.beats
        shown = beats.label[np.searchsorted(beats.position, positions)]
        return shown, np.array([self.right.get(at, Label.ARTEFACT) for at in positions.tolist()])

    def on_beats(self, positions):
        shown, right = self.labels(positions)
        votes = np.bincount(right, minlength=len(Label))
        if votes.max() > votes[shown[0]]:
            return edits.Relabel(positions, Label(votes.argmax()))
        return edits.MarkReviewed(positions)

    def on_event(self, event):
        if event.kind.label is not None:
            beats = self.study.review.beats
            within = beats[beats.rows_between(event.span.start, event.span.stop)]
            answer = self.on_beats(within.position[within.label == event.kind.label])
            return answer if isinstance(answer, edits.Relabel) else edits.Confirm(event)
        return edits.Confirm(event) if self.is_true(event) else edits.Reject(event)

    def is_true(self, event):
        span, reference = event.span, self.truth.reference
        if event.kind in (EventKind.PAUSE, EventKind.DOUBTFUL_ASYSTOLE):
            margin = self.truth.period.match_window
            return not np.ptp(
                np.searchsorted(reference.position, [span.start + margin, span.stop - margin])
            )
        if event.kind is EventKind.VF:
            return any(span.overlap(other) for other in reference.fibrillation)
        if event.kind in (EventKind.AF, EventKind.FLUTTER):
            true_af = self.truth.af[FlutterRule.AF].reference
            return 2 * sum(span.overlap(match.span) for match in true_af) >= span.length
        return True  # the reference says nothing of rates or ST, but the decision is spent


class PickingOperator(OneKeyOperator):
    """It may first click those beats of the first screenful that need one and the same key."""

    name = "picking beats before the key"

    def on_beats(self, positions):
        answer = super().on_beats(positions)
        shown, right = self.labels(positions[:SCREENFUL])
        wrong = right != shown
        if not wrong.any() or (len(positions) > SCREENFUL and isinstance(answer, edits.Relabel)):
            return answer
        label = Label(np.bincount(right[wrong]).argmax())
        self.clicks += int((right == label).sum())
        return edits.Relabel(positions[:SCREENFUL][right == label], label)


def reviewed(record, analysis, operator_kind, with_events):
    """The record's tallies after the review, and the clicks that it took."""
    study, clicks = Study(open_recording(record), analysis), 0
    if operator_kind:
        operator = operator_kind(study, record)
        operator.work(with_events)
        clicks = operator.clicks
    return tally(score(record, study.review.beats, study.review.episodes)), clicks


def figures(tallies):
    sums = gross(tallies)
    return "   ".join(
        f"{name} {sums[f'{key}_se'].value:.2f} / {sums[f'{key}_pp'].value:.2f}"
        for name, key in (("V", "veb"), ("S", "sveb"))
    )


def main(records="ds2"):
    paths = [MITDB / name for name in {"ds2": DS2, "training": TRAINING}[records].split()]
    analyses = [analyze(open_recording(path).signal) for path in paths]
    print(f"Gross Se / +P in per cent, {len(paths)} records, {DECISIONS} decisions each")
    for kind, with_events in (
        (None, True),
        *product((OneKeyOperator, PickingOperator), (True, False)),
    ):
        results = [reviewed(*pair, kind, with_events) for pair in zip(paths, analyses, strict=True)]
        tallies, clicks = zip(*results, strict=True)
        name = kind.name if kind else "hands-off"
        pile = "" if kind is None else "queue" if with_events else "doubtful beats"
        print(f"{name:30}{pile:16}{figures(tallies)}   {np.mean(clicks):.1f} clicks a record")


if __name__ == "__main__":
    main(*sys.argv[1:])
