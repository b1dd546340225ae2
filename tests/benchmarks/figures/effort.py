"""What ten decisions a record achieve.

A script follows the review queue, or its doubtful beats alone, from the top, and answers from the
reference labels. A decision is one key: Confirm or Reject for an event, a label or Confirm for
beats. The figures are assisted, and no measure of the engine. They are for DS2. Run as a program,
this module prints them for the training records, on which the queue's rules are chosen.
"""

import tempfile
from itertools import product
from pathlib import Path

import numpy as np

from tests.benchmarks.day import MITDB
from tests.benchmarks.figures.accuracy import DS2, PAGE, pair
from tests.benchmarks.figures.quote import Quote
from tests.benchmarks.figures.records import Records
from workstation.analysis import Label
from workstation.evaluation.comparators.beats import MATRIX_LABELS
from workstation.evaluation.comparators.episodes import FlutterRule
from workstation.evaluation.scoring import score
from workstation.evaluation.statistics import gross, tally
from workstation.study import edits
from workstation.study.findings import EventKind

TRAINING = "101 106 108 109 112 114 115 116 122 124 203 205 207 208 209 215 220 223 230"
DECISIONS = 10
SCREENFUL = 48
LABEL_OF_CLASS = np.array(["NSVFPQX".index(letter) for letter in MATRIX_LABELS.replace("O", "X")])


class OneKeyOperator:
    """It answers for a whole item at once, with the label that most of its beats should have."""

    name = "One key for a whole item"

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

    name = "Clicks, then a key"

    def on_beats(self, positions):
        answer = super().on_beats(positions)
        shown, right = self.labels(positions[:SCREENFUL])
        wrong = right != shown
        if not wrong.any() or (len(positions) > SCREENFUL and isinstance(answer, edits.Relabel)):
            return answer
        label = Label(np.bincount(right[wrong]).argmax())
        self.clicks += int((right == label).sum())
        return edits.Relabel(positions[:SCREENFUL][right == label], label)


def quotes(records, names=DS2):
    for pile, kind in product(
        ("The queue", "The doubtful beats"), (OneKeyOperator, PickingOperator)
    ):
        tallies, clicks = [], []
        for name in names.split():
            study = records.study(f"mitdb/{name}")
            operator = kind(study, MITDB / name)
            operator.work(with_events=pile == "The queue")
            tallies.append(tally(score(MITDB / name, study.review.beats, study.review.episodes)))
            clicks.append(operator.clicks)
        figures = (pair(gross(tallies), key, 2) for key in ("veb", "sveb"))
        yield Quote.row(PAGE, f"{pile} | {kind.name}", f"{np.mean(clicks):.0f}", *figures)
    missed = [each["sveb_se"].denominator - each["sveb_se"].numerator for each in tallies]
    yield Quote.of(
        PAGE,
        "Of the {} S beats still missed in the last row, {} are in record {},",
        *(sum(missed), max(missed), names.split()[np.argmax(missed)]),
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        print(*(quote.text for quote in quotes(Records(Path(folder)), TRAINING)), sep="\n")
