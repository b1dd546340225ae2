"""Edits of stretches of time."""

from dataclasses import dataclass, replace
from typing import ClassVar

from workstation.analysis import EpisodeKind
from workstation.language import Text, join_text
from workstation.recording import Span
from workstation.recording.spans import merged, without
from workstation.study.edits.base import Edit, span_text, within_recording
from workstation.study.errors import EditRefused
from workstation.study.ranges import RangeMark
from workstation.study.review import Review
from workstation.study.wording import lasting

# VF comes after artefact: clearing the engine's VF leaves an unreadable range, which must stay.
_NAMES = {
    EpisodeKind.UNREADABLE: Text("artefact"),
    EpisodeKind.VENTRICULAR_FIBRILLATION: Text("VF"),
    EpisodeKind.ATRIAL_FIBRILLATION: Text("AF"),
    EpisodeKind.ATRIAL_FLUTTER: Text("atrial flutter"),
    EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS: Text("asystole or signal loss"),
    EpisodeKind.UNLABELLED: Text("unlabelled"),
    EpisodeKind.SECOND_DEGREE_BLOCK: Text("second-degree AV block"),
    EpisodeKind.COMPLETE_BLOCK: Text("complete AV block"),
    EpisodeKind.JUNCTIONAL: Text("junctional rhythm"),
}


@dataclass(frozen=True)
class MarkRange(Edit):
    """Marks a range as an episode. Artefact and VF hide its beats until it is cleared."""

    span: Span
    kind: EpisodeKind

    def apply(self, review: Review) -> Review:
        span = _with_samples(self.span, review)
        return review.with_ranges(RangeMark(self.kind, span, present=True))

    def describe(self, review: Review) -> str:
        return Text(
            "Mark {range} as {kind}", range=span_text(self.span, review), kind=_NAMES[self.kind]
        )


@dataclass(frozen=True)
class ClearRange(Edit):
    """Removes the episodes of one kind from a range."""

    span: Span
    kind: EpisodeKind | None = None
    """None clears every kind."""

    def apply(self, review: Review) -> Review:
        span = _with_samples(self.span, review)
        if not (kinds := self._kinds(review)):
            raise EditRefused(Text("Nothing of that kind is marked in this range; select another."))
        return review.with_ranges(*(RangeMark(kind, span, present=False) for kind in kinds))

    def describe(self, review: Review) -> str:
        kinds = join_text(", ", (_NAMES[kind] for kind in self._kinds(review)))
        return Text("Clear {kinds} in {range}", kinds=kinds, range=span_text(self.span, review))

    def _kinds(self, review: Review) -> list[EpisodeKind]:
        present = {episode.kind for episode in review.episodes if episode.span.overlap(self.span)}
        return [kind for kind in _NAMES if kind in present and self.kind in (None, kind)]


@dataclass(frozen=True)
class MarkScanned(Edit):
    """Notes that a range was scanned. Undo skips it, and takes back the last correction."""

    undoable: ClassVar[bool] = False
    span: Span

    def apply(self, review: Review) -> Review:
        span = within_recording(self.span, review)
        return replace(review, scanned=merged([*review.scanned, span]))

    def describe(self, review: Review) -> str:
        span, clock = within_recording(self.span, review), review.clock
        duration = lasting(clock.seconds(span.length))
        return Text(
            "Scan {duration} from {time}", duration=duration, time=clock.full_text(span.start)
        )


def _with_samples(span: Span, review: Review) -> Span:
    span = within_recording(span, review)
    if not without([span], review.analysis.gaps):
        raise EditRefused(Text("The recording has no samples in that range; select another."))
    return span
