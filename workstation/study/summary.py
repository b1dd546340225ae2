"""One line of the list of studies, and its place in the order of work."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import IntEnum, auto
from functools import cached_property, lru_cache
from pathlib import Path

from workstation.language import ENGLISH, current_language, iso_date, join_text, stored_text
from workstation.recording.model import Patient
from workstation.study.errors import StudyError
from workstation.study.journal import Status
from workstation.study.own_words import OwnWords
from workstation.study.storage import StudyFile

ARCHIVE = "archive"
"""The name of the archive's folder, within that of the studies."""


class Urgency(IntEnum):
    """How soon a study needs attention, the most urgent first."""

    URGENT = auto()
    """Unsigned, and it meets a criterion for telling the physician today."""
    STUCK = auto()
    """It cannot be read, or its signed report has not reached a destination."""
    SERIOUS = auto()
    """Unsigned, with a serious finding or with findings that are not known or cover little."""
    ROUTINE = auto()
    DONE = auto()


@dataclass(frozen=True)
class StudySummary:
    """What the list shows of one study."""

    path: Path
    recording_name: str
    changed_at: datetime
    created_at: datetime
    """If the study does not store this, the time of its last change."""
    patient: Patient = field(default_factory=Patient)
    start_text: str = ""
    duration_s: float = 0.0
    status: Status = Status.NEW
    simulated: bool = False
    serious: tuple[OwnWords, ...] | None = None
    """As in `Overview`: None is "not known", and never "none"."""
    urgent: tuple[OwnWords, ...] = ()
    order_number: str = ""
    unsent: tuple[OwnWords, ...] = ()
    analysed_share: float = 1.0
    recording_path: str = ""
    problem: str = ""
    """Why the file cannot be read, if it cannot. Nothing else is then known of it."""

    @classmethod
    def read(cls, path: Path) -> "StudySummary":
        """Read the line from a study's file. Raises `OSError` if the file has gone."""
        try:
            origin, overview = StudyFile(path).overview()
        except StudyError as error:
            at = datetime.fromtimestamp(path.stat().st_mtime).astimezone()
            return cls(path, path.stem, at, at, problem=str(error))
        return cls(
            path,
            Path(origin.path).stem,
            overview.changed_at,
            origin.created_at or overview.changed_at,
            overview.patient,
            (overview.clock or origin.clock).start_text or "",
            origin.clock.seconds(origin.sample_count),
            overview.status,
            origin.simulated,
            overview.serious,
            overview.urgent,
            overview.order_number,
            overview.unsent,
            overview.analysed_share,
            origin.path,
        )

    @cached_property
    def archived(self) -> bool:
        return self.path.parent.name == ARCHIVE

    @property
    def signed(self) -> bool:
        return self.status in (Status.SIGNED, Status.SENT)

    @property
    def start_to_the_minute(self) -> str:
        return stored_text(self.start_text.replace("T", " ")[:16])

    @property
    def urgency(self) -> Urgency:
        if self.problem or self.unsent:
            return Urgency.STUCK
        if self.signed:
            return Urgency.DONE
        if self.urgent:
            return Urgency.URGENT
        return Urgency.ROUTINE if self.serious == () and not self.mostly_unread else Urgency.SERIOUS

    @property
    def mostly_unread(self) -> bool:
        """Whether so little was analysed that "none found" would mislead."""
        return self.analysed_share < 0.5

    @cached_property
    def rank(self) -> tuple[Urgency, float]:
        """A sort key: by urgency, then the oldest first. Of finished ones, the newest is first."""
        urgency, created = self.urgency, self.created_at.timestamp()
        return urgency, -created if urgency is Urgency.DONE else created

    def matches(self, search: str, status: Status | None = None) -> bool:
        """Whether it holds every word of the search, and has the status if one is given.

        Findings and dates are found both as they are stored and as the list shows them.
        """
        if status and (self.status is not status or self.problem):
            return False
        return all(map(self._holds, search.casefold().split()))

    def _holds(self, word: str) -> bool:
        if word in self._words:
            return True
        if (language := current_language()) == ENGLISH:
            return False
        findings = (*self.urgent, *(self.serious or ()))
        return _in_iso(word, language) in self._words or word in _as_shown(findings, language)

    @cached_property
    def _words(self) -> str:
        patient = self.patient
        known = [patient.name, patient.id, str(patient.birth_date or ""), self.order_number]
        findings = [*self.urgent, *(self.serious or ())]
        return " ".join([*known, self.recording_name, self.start_text, *findings]).casefold()


# A search asks each of these the same few questions for thousands of studies.
@lru_cache(maxsize=64)
def _in_iso(word: str, _language: str) -> str:
    return iso_date(word)


@lru_cache(maxsize=4096)
def _as_shown(findings: tuple[str, ...], language: str) -> str:
    return join_text("\n", findings).in_language(language).casefold()
