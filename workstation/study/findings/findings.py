"""All the findings of one state of a study."""

from functools import cached_property

from workstation.language import Text, join_text
from workstation.recording import Recording, Span
from workstation.study.events import Event, EventKind, Severity, Verdict, gravity
from workstation.study.findings import annotation, event_list, summary
from workstation.study.findings.derived import DerivedFindings
from workstation.study.findings.key_findings import KeyFindings
from workstation.study.findings.notices import Notice, notices
from workstation.study.findings.queue import QueueItem, review_queue
from workstation.study.review import Review

_DEPENDS_ON = (
    "labelling",
    "settings",
    "rulings",
    "marks",
    "corrections",
    "lead_names",
    "warnings",
    "named_ranges",
    "stated",
    "clock",
    "order",
    "measurements",
)
_TAKEN_AS_FIXED = ("analysis", "settings", "corrections", "lead_names")
"""Results are kept from one edit to the next only while these parts stay the same."""


class Findings(DerivedFindings):
    """All findings, with the lists and sentences that are made from them."""

    def __init__(self, recording: Recording, review: Review, test_mode: bool = False) -> None:
        super().__init__(recording, review)
        self._test_mode = test_mode

    def after_edit(self, review: Review) -> "Findings":
        """The findings of an edited review, which compute again only the hours that changed."""
        if self.hold_for(review):
            return self
        following = Findings(self._recording, review, self._test_mode)
        if all(getattr(review, part) is getattr(self.review, part) for part in _TAKEN_AS_FIXED):
            following._recall, following._recall_of_rate = self._recall, self._recall_of_rate
        return following

    def hold_for(self, review: Review) -> bool:
        """Whether that review differs only in what no finding reads, such as a caption."""
        return all(getattr(review, part) is getattr(self.review, part) for part in _DEPENDS_ON)

    @cached_property
    def events(self) -> tuple[Event, ...]:
        """Every event in order of time, with its verdict. Rejected ones are included."""
        return event_list.all_events(self, self._rhythm_events)

    @cached_property
    def standing_events(self) -> dict[EventKind, list[Event]]:
        """The events that the operator has not rejected, by kind in order of concern."""
        by_kind: dict[EventKind, list[Event]] = {kind: [] for kind in EventKind}
        for event in self.events:
            if event.verdict is not Verdict.REJECTED:
                by_kind[event.kind].append(event)
        return by_kind

    @cached_property
    def serious(self) -> tuple[Event, ...]:
        """The serious and critical findings, the gravest first, without their verdicts."""
        serious = Severity.SERIOUS
        return tuple(sorted((e for e in self._rhythm_events if e.severity >= serious), key=gravity))

    @cached_property
    def queue(self) -> tuple[QueueItem, ...]:
        """What is still to be reviewed, the most serious first."""
        return review_queue(self, self.events)

    @cached_property
    def warnings(self) -> tuple[Notice, ...]:
        """What a reader must know before trusting the findings, the gravest first."""
        return notices(self, self._recording, self._test_mode)

    @cached_property
    def draft_topics(self) -> tuple[tuple[Text, ...], ...]:
        """The sentences of the draft conclusion, topic by topic."""
        return summary.draft_topics(self)

    @cached_property
    def draft_summary(self) -> str:
        """The draft conclusion, with a line for each topic."""
        return join_text("\n", (join_text(" ", topic) for topic in self.draft_topics))

    @property
    def key_findings(self) -> KeyFindings:
        """The rows of page one."""
        return KeyFindings(self, self.serious)

    def rhythm_in(self, span: Span) -> str:
        """What was found in the span, in words, the gravest first."""
        return annotation.rhythm_in(self, span)

    @cached_property
    def _rhythm_events(self) -> list[Event]:
        return event_list.rhythm_events(self)
