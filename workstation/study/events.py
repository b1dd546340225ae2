"""Events: findings that have a place in time, each with the operator's verdict."""

from dataclasses import dataclass
from enum import Enum, IntEnum
from functools import cached_property

from workstation.analysis import EpisodeKind, Label
from workstation.language import Text
from workstation.recording import Span
from workstation.study.episode_names import EPISODE_NAMES


class Severity(IntEnum):
    """How soon an event should be reviewed. It orders the work and is no clinical judgement."""

    INFO = 0
    NOTABLE = 1
    SERIOUS = 2
    CRITICAL = 3


class Verdict(Enum):
    """What the operator has decided about an event. It counts until it is rejected."""

    OPEN = "open"
    CONFIRMED = "confirmed"
    REJECTED = "rejected"


class EventKind(Enum):
    """The kinds of event, the gravest first. Studies store these values, so they never change."""

    DOUBTFUL_ASYSTOLE = "asystole_or_signal_loss"
    VF = "vf"
    COMPLETE_BLOCK = "complete_block"
    VT = "vt"
    PAUSE = "pause"
    SECOND_DEGREE_BLOCK = "second_degree_block"
    BLOCKED_P = "p_wave_without_qrs"
    FAILURE_TO_CAPTURE = "failure_to_capture"
    FAILURE_TO_PACE = "failure_to_pace"
    FAILURE_TO_SENSE = "failure_to_sense"
    AF = "af"
    FLUTTER = "flutter"
    SVT = "svt"
    VENTRICULAR_RUN = "ventricular_run"
    SUPRAVENTRICULAR_RUN = "supraventricular_run"
    JUNCTIONAL = "junctional"
    ST = "st"
    BRADYCARDIA = "bradycardia"
    TACHYCARDIA = "tachycardia"
    R_ON_T = "r_on_t"
    VENTRICULAR_COUPLET = "ventricular_couplet"
    VENTRICULAR_BIGEMINY = "ventricular_bigeminy"
    VENTRICULAR_TRIGEMINY = "ventricular_trigeminy"
    SUPRAVENTRICULAR_PAIR = "supraventricular_pair"
    SUPRAVENTRICULAR_BIGEMINY = "supraventricular_bigeminy"
    SUPRAVENTRICULAR_TRIGEMINY = "supraventricular_trigeminy"
    LOWEST_RATE = "lowest_rate"
    HIGHEST_RATE = "highest_rate"
    LONGEST_RR = "longest_rr"
    NAMED = "named"
    PATIENT_MARK = "patient_mark"
    UNLABELLED = "unlabelled"
    UNREADABLE = "unreadable"

    __hash__ = object.__hash__  # Enum's own hash is slow, and there are many events

    @cached_property
    def title(self) -> str:
        return _TITLES[self]

    @property
    def label(self) -> Label | None:
        """The class of the beats that make such an event."""
        if self in (EventKind.VT, EventKind.R_ON_T) or self.value.startswith("ventricular"):
            return Label.VENTRICULAR
        if self is EventKind.SVT or self.value.startswith("supraventricular"):
            return Label.SUPRAVENTRICULAR
        return None

    @property
    def rejection(self) -> str:
        """What rejecting such an event does; empty if it cannot be rejected."""
        return _REJECTIONS.get(self) or _REJECTIONS_BY_LABEL.get(self.label, "")


EPISODE_OF_EVENT = {
    EventKind.VF: EpisodeKind.VENTRICULAR_FIBRILLATION,
    EventKind.COMPLETE_BLOCK: EpisodeKind.COMPLETE_BLOCK,
    EventKind.SECOND_DEGREE_BLOCK: EpisodeKind.SECOND_DEGREE_BLOCK,
    EventKind.AF: EpisodeKind.ATRIAL_FIBRILLATION,
    EventKind.FLUTTER: EpisodeKind.ATRIAL_FLUTTER,
    EventKind.JUNCTIONAL: EpisodeKind.JUNCTIONAL,
}
"""The kinds of event that are a marked range of time, whatever the beats within it."""
PACING_FAILURES = (
    EventKind.FAILURE_TO_CAPTURE,
    EventKind.FAILURE_TO_PACE,
    EventKind.FAILURE_TO_SENSE,
)
_TITLES: dict[EventKind, str] = {
    **{kind: EPISODE_NAMES[episode] for kind, episode in EPISODE_OF_EVENT.items()},
    EventKind.BLOCKED_P: Text("Possible AV block"),
    EventKind.NAMED: Text("Named event"),
    EventKind.VT: Text("Ventricular tachycardia"),
    EventKind.SVT: Text("Supraventricular tachycardia"),
    EventKind.VENTRICULAR_RUN: Text("Slow ventricular run"),
    EventKind.SUPRAVENTRICULAR_RUN: Text("Slow supraventricular run"),
    EventKind.LONGEST_RR: Text("Longest RR"),
    EventKind.ST: Text("ST episode"),
    EventKind.R_ON_T: Text("R-on-T"),
    EventKind.UNLABELLED: EPISODE_NAMES[EpisodeKind.UNLABELLED],
    EventKind.DOUBTFUL_ASYSTOLE: EPISODE_NAMES[EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS],
    EventKind.PAUSE: Text("Pause", context="of the heart"),
    EventKind.FAILURE_TO_CAPTURE: Text("Possible failure to capture"),
    EventKind.FAILURE_TO_PACE: Text("Possible failure to pace"),
    EventKind.FAILURE_TO_SENSE: Text("Possible failure to sense"),
    EventKind.BRADYCARDIA: Text("Bradycardia"),
    EventKind.TACHYCARDIA: Text("Tachycardia"),
    EventKind.VENTRICULAR_COUPLET: Text("Ventricular couplet"),
    EventKind.VENTRICULAR_BIGEMINY: Text("Ventricular bigeminy"),
    EventKind.VENTRICULAR_TRIGEMINY: Text("Ventricular trigeminy"),
    EventKind.SUPRAVENTRICULAR_PAIR: Text("Supraventricular pair"),
    EventKind.SUPRAVENTRICULAR_BIGEMINY: Text("Supraventricular bigeminy"),
    EventKind.SUPRAVENTRICULAR_TRIGEMINY: Text("Supraventricular trigeminy"),
    EventKind.LOWEST_RATE: Text("Lowest rate"),
    EventKind.HIGHEST_RATE: Text("Highest rate"),
    EventKind.PATIENT_MARK: Text("Patient mark"),
    EventKind.UNREADABLE: Text("Unreadable"),
}
RATE_EXTREMES = (EventKind.LOWEST_RATE, EventKind.HIGHEST_RATE)
RATE_KINDS = (EventKind.BRADYCARDIA, EventKind.TACHYCARDIA, *RATE_EXTREMES)
BEATLESS_KINDS = (EventKind.PAUSE, EventKind.DOUBTFUL_ASYSTOLE, EventKind.LONGEST_RR)
_REJECTIONS = {
    **dict.fromkeys(
        RATE_KINDS, Text("Its intervals are left out of the lowest, mean and highest rate.")
    ),
    **dict.fromkeys(BEATLESS_KINDS, Text("Its time becomes artefact.")),
    **dict.fromkeys(EPISODE_OF_EVENT, Text("Its range is cleared.")),
    **dict.fromkeys(PACING_FAILURES, Text("It is no longer counted; the spikes and beats stay.")),
    EventKind.BLOCKED_P: Text(
        "It is no longer taken for a P wave without a beat; the interval stays."
    ),
    EventKind.NAMED: Text("It leaves the report."),
    EventKind.VF: Text("Its time becomes artefact, unless it had beats before it was marked."),
    EventKind.ST: Text("It is no longer counted; the ST trend stays."),
    EventKind.R_ON_T: Text("The beat stays V, and is no longer counted as R-on-T."),
}
_REJECTIONS_BY_LABEL: dict[Label | None, str] = {
    Label.VENTRICULAR: Text("Its V beats become Q."),
    Label.SUPRAVENTRICULAR: Text("Its S beats become N."),
}
SAME_EDGE_S = 0.15  # a new analysis may place the same beat a little differently


@dataclass(frozen=True)
class Event:
    """One finding at one place in the recording, such as a pause or a run of VT."""

    kind: EventKind
    span: Span
    position: int
    """The moment that shows it best."""
    severity: Severity
    title: str
    detail: str = ""
    magnitude: float = 0.0
    """Ranks the events of one kind: the greater is the worse."""
    lead: int | None = None
    verdict: Verdict = Verdict.OPEN

    @property
    def rejectable(self) -> bool:
        return bool(self.kind.rejection)

    def is_same(self, other: "Event", sampling_rate_hz: float) -> bool:
        """Whether a verdict on one holds for the other. A run that has grown is a new event."""
        if (self.kind, self.lead) != (other.kind, other.lead):
            return False
        if self.kind is EventKind.ST:  # its edges move with every setting
            return self.title == other.title and 2 * self.span.overlap(other.span) > max(
                self.span.length, other.span.length
            )
        if self.kind in (EventKind.PATIENT_MARK, EventKind.NAMED) and self.title != other.title:
            return False
        shift = max(abs(self.span.start - other.span.start), abs(self.span.stop - other.span.stop))
        return shift <= SAME_EDGE_S * sampling_rate_hz


_CONCERN = {kind: rank for rank, kind in enumerate(EventKind)}


def gravity(event: Event) -> tuple[int, int, float]:
    """A key that sorts the gravest first."""
    return -event.severity, _CONCERN[event.kind], -event.magnitude


def moment_of(event: Event) -> int:
    """The time given for an event: its onset, or the very beat of a lowest or highest rate."""
    return event.position if event.kind in RATE_EXTREMES else event.span.start
