"""Edits that say what a range is: a rhythm, or an event with a name of the operator's own."""

from dataclasses import dataclass, field, replace

import numpy as np

from workstation.analysis import EpisodeKind, Label
from workstation.analysis.beats import NO_SHAPE, Beats
from workstation.analysis.episodes import spans_of
from workstation.arrays import Positions
from workstation.language import Text, join_text, stored_text
from workstation.recording import Span
from workstation.recording.spans import inside, shared, without
from workstation.study.beat_table import BeatTable, Touch
from workstation.study.edits.base import Edit, span_text, within_recording
from workstation.study.edits.episodes import MarkRange
from workstation.study.edits.verdicts import Reject, recalled_about
from workstation.study.errors import EditRefused
from workstation.study.events import EPISODE_OF_EVENT, SAME_EDGE_S, Event, EventKind
from workstation.study.findings.ectopy import RUN_BEATS
from workstation.study.findings.rhythms import RHYTHM_TITLES, RhythmKind
from workstation.study.findings.series import streaks
from workstation.study.ranges import (
    BREAKS,
    NOT_ANALYSED,
    RHYTHMS,
    WITHOUT_ATRIAL_ECTOPY,
    RangeMark,
)
from workstation.study.review import BlockType, NamedRange, Review, StatedRhythm

EVENT_OF_RHYTHM = {
    RhythmKind.SVT: EventKind.SVT,
    RhythmKind.IDIOVENTRICULAR: EventKind.VENTRICULAR_RUN,
    RhythmKind.VT: EventKind.VT,
    RhythmKind.UNREADABLE: EventKind.UNREADABLE,
    **{RhythmKind(kind.value): kind for kind in EPISODE_OF_EVENT},
}
LABEL_OF_RHYTHM = {
    RhythmKind.SVT: Label.SUPRAVENTRICULAR,
    RhythmKind.IDIOVENTRICULAR: Label.VENTRICULAR,
    RhythmKind.VT: Label.VENTRICULAR,
    RhythmKind.PACED: Label.PACED,
}
"""The rhythms that are a run of beats of one class."""

_VF = EpisodeKind.VENTRICULAR_FIBRILLATION
# A ventricular or paced run can lie within AF or a block, and leaves it as it is.
_RULED_OUT_BY = {
    RhythmKind.SINUS: RHYTHMS,
    RhythmKind.SVT: WITHOUT_ATRIAL_ECTOPY,
}
_CONDUCTED = (RhythmKind.AF, RhythmKind.FLUTTER, RhythmKind.JUNCTIONAL)


@dataclass(frozen=True, eq=False)
class SetRhythm(Edit):
    """Changes the marks and the beats of a range, so that it reads as this rhythm."""

    span: Span
    kind: RhythmKind
    complexes: Positions = field(default_factory=lambda: np.empty(0, np.int64))
    """Beats for the time in which the engine sought none, as in what it took for VF."""
    block_type: BlockType | None = None
    """Only for second-degree block."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "complexes", np.unique(np.asarray(self.complexes, np.int64)))

    def apply(self, review: Review) -> Review:
        if self.kind not in RHYTHM_TITLES:
            raise EditRefused(Text("A range cannot be marked as that; choose another rhythm."))
        if self.block_type and self.kind is not RhythmKind.SECOND_DEGREE_BLOCK:
            raise EditRefused(Text("Only second-degree AV block has a type."))
        span, event_kind = within_recording(self.span, review), EVENT_OF_RHYTHM.get(self.kind)
        if self.kind in (RhythmKind.VF, RhythmKind.UNREADABLE):
            review = MarkRange(span, EpisodeKind(self.kind.value)).apply(review)
        else:
            review = self._with_beats(span, self._opened(span, review))
        if event_kind is None:
            return review
        stated = StatedRhythm(event_kind, span, self.block_type)
        return replace(review, stated=(*review.stated, stated))

    def describe(self, review: Review) -> str:
        title = join_text(
            ", ", (RHYTHM_TITLES[self.kind], self.block_type.title if self.block_type else "")
        )
        return Text("Mark {range} as “{title:}”", range=span_text(self.span, review), title=title)

    def _opened(self, span: Span, review: Review) -> Review:
        """Clear the marks that the rhythm rules out, and give hidden time back its beats."""
        hidden = hidden_within(span, self.kind, review)
        cleared = _RULED_OUT_BY.get(self.kind, ())
        review = review.with_ranges(*(RangeMark(_VF, part, present=False) for part in hidden))
        review = review.with_ranges(*(RangeMark(kind, span, present=False) for kind in cleared))
        unsearched = shared(hidden, spans_of(review.analysis.episodes, _VF, *NOT_ANALYSED))
        found = self.complexes[inside(self.complexes, unsearched)]
        # Time that has no beats stays artefact, or it would be counted as a pause.
        opened = hidden if len(found) else without(hidden, unsearched)
        review = review.with_ranges(
            *(RangeMark(kind, part, present=False) for part in opened for kind in BREAKS)
        )
        return review.with_table(_with_added(review, found))

    def _with_beats(self, span: Span, review: Review) -> Review:
        beats = review.beats[review.beats.rows_between(span.start, span.stop)]
        beats = beats[~beats.having(Label.ARTEFACT)]
        label, chosen = LABEL_OF_RHYTHM.get(self.kind), beats.position
        if label is not None and len(beats) < RUN_BEATS:
            raise EditRefused(
                Text(
                    "That takes {n} beat or more; select a longer range.",
                    "That takes {n} beats or more; select a longer range.",
                    n=RUN_BEATS,
                )
            )
        if not without([span], spans_of(review.episodes, *BREAKS)):
            raise EditRefused(Text("That range is artefact, with no beats; clear it first."))
        if self.kind is RhythmKind.SINUS:
            label, chosen = Label.NORMAL, _in_runs(beats)
        elif self.kind in _CONDUCTED and beats.having(Label.VENTRICULAR).all():
            label = Label.NORMAL  # the range is a ventricular run, which is being renamed
        if label is not None:
            review = review.with_table(review.table.labelled(review.table.rows_at(chosen), label))
        if self.kind.value in [kind.value for kind in RHYTHMS]:
            review = review.with_ranges(RangeMark(EpisodeKind(self.kind.value), span, present=True))
        return review


@dataclass(frozen=True)
class NameRange(Edit):
    """Makes a range an event with the operator's own name. It changes no beat and no count."""

    span: Span
    name: str
    replacing: Event | None = None
    """A finding that the named event replaces. It is rejected."""

    def apply(self, review: Review) -> Review:
        if not (name := " ".join(self.name.split())):
            raise EditRefused(Text("The event needs a name; type one."))
        span = within_recording(self.span, review)
        if self.replacing:
            review = Reject(self.replacing).apply(review)
        others = (one for one in review.named_ranges if one.span != span)
        return replace(review, named_ranges=(*others, NamedRange(span, name)))

    def describe(self, review: Review) -> str:
        where, name = span_text(self.span, review), self.name.strip()
        if self.replacing:
            return Text(
                "Name {range} “{name}”, in place of “{title:}”",
                range=where,
                name=name,
                title=self.replacing.title,
            )
        return Text("Name {range} “{name}”", range=where, name=name)

    def recalled(self, english: str) -> str:
        return recalled_about(self.replacing, english) if self.replacing else stored_text(english)


def hidden_within(span: Span, kind: RhythmKind, review: Review) -> tuple[Span, ...]:
    """The parts of the span that hide their beats now, and get them back with this rhythm.

    Noise within the span stays as it is, and so does a short VF within a long AF.
    """
    if not without([span], spans_of(review.episodes, *BREAKS)):
        return without([span], review.analysis.gaps)
    vf = shared([span], spans_of(review.episodes, _VF))
    mostly_vf = 2 * sum(part.length for part in vf) >= span.length
    return vf if mostly_vf or LABEL_OF_RHYTHM.get(kind) is Label.VENTRICULAR else ()


def _with_added(review: Review, positions: Positions) -> BeatTable:
    table, reach = review.table, review.clock.position(SAME_EDGE_S)
    known = table.beats.position[~table.has(Touch.DELETED)]
    new = positions[known.searchsorted(positions - reach) == known.searchsorted(positions + reach)]
    if not len(new):
        return table
    touched = np.full(len(new), Touch.CHECKED | Touch.PLACED, dtype=np.uint8)
    return table.joined(BeatTable(Beats.at(new, Label.VENTRICULAR, NO_SHAPE), touched))


def _in_runs(beats: Beats) -> Positions:
    """Single ectopic beats and pairs belong to sinus rhythm; runs do not."""
    in_run = np.zeros(len(beats), dtype=np.bool_)
    for first, last in zip(*streaks(~beats.having(Label.NORMAL)), strict=True):
        in_run[first : last + 1] = last - first + 1 >= RUN_BEATS
    return beats.position[in_run]
