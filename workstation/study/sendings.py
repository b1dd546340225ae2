"""Where a study's signed reports have been sent, and what still has to be done."""

from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum

from workstation.language import Text, join_text
from workstation.study.own_words import OwnWords


class Result(Enum):
    """How far an attempt to send has come. Studies store these values, so they never change."""

    BEGUN = "begun"
    """Stored before the report leaves, so that a crash cannot hide an attempt."""
    ACCEPTED = "accepted"
    FAILED = "failed"
    GIVEN_UP = "given up"  # stays English: stored
    """The operator has decided not to try again."""


@dataclass(frozen=True)
class Filing:
    """What a receiver files one signed report under. It is the same each time that it is sent."""

    report_id: str
    patient_id: str
    order_number: str
    study_uid: str


@dataclass(frozen=True)
class Attempt:
    """The start or the end of one attempt to send a report to one destination."""

    destination: str
    """The destination's saved name, or else its address."""
    address: str
    version: int
    """Which signature the report bears, counted from 1."""
    filing: Filing
    at: datetime
    result: Result = Result.BEGUN
    detail: OwnWords = ""
    """Why it failed, or what the receiver remarked."""

    def ended(self, result: Result, detail: str = "") -> "Attempt":
        return replace(self, at=datetime.now().astimezone(), result=result, detail=detail)

    @property
    def text(self) -> str:
        """What happened, as the audit trail says it."""
        named = self.destination != self.address
        where = f"{self.destination} ({self.address})" if named else self.address
        number = self.version - 1
        sentences = _of_correction(number, where) if number else _of_report(where)
        return join_text(" ", (sentences[self.result], self.detail))


def _of_report(name: str) -> dict[Result, str]:
    return {
        Result.BEGUN: Text("Began to send the report to {name}.", name=name),
        Result.ACCEPTED: Text("Sent the report to {name}.", name=name),
        Result.FAILED: Text("Could not send the report to {name}.", name=name),
        Result.GIVEN_UP: Text("Gave up sending the report to {name}.", name=name),
    }


def _of_correction(number: int, name: str) -> dict[Result, str]:
    return {
        Result.BEGUN: Text(
            "Began to send correction {number:d} to {name}.", number=number, name=name
        ),
        Result.ACCEPTED: Text("Sent correction {number:d} to {name}.", number=number, name=name),
        Result.FAILED: Text(
            "Could not send correction {number:d} to {name}.", number=number, name=name
        ),
        Result.GIVEN_UP: Text(
            "Gave up sending correction {number:d} to {name}.", number=number, name=name
        ),
    }


@dataclass(frozen=True)
class Sendings:
    """A study's signatures, and every attempt to send their reports."""

    signed_at: tuple[datetime, ...] = ()
    """The time of each signature that the study has had."""
    attempts: tuple[Attempt, ...] = ()

    @property
    def version(self) -> int:
        """The number of the last signed report. Every one after the first is a correction."""
        return len(self.signed_at)

    @property
    def latest(self) -> dict[str, Attempt]:
        """The last attempt for each destination."""
        return {attempt.destination: attempt for attempt in self.attempts}

    @property
    def problems(self) -> dict[str, str]:
        """For each destination that is still owed the last signed report, a sentence on why."""
        found = {name: self._problem(attempt) for name, attempt in self.latest.items()}
        return {name: problem for name, problem in found.items() if problem}

    @property
    def complete(self) -> bool:
        """Whether the last signed report has been accepted somewhere, and is owed nowhere."""
        results = {attempt.result for attempt in self.attempts if attempt.version == self.version}
        return Result.ACCEPTED in results and not self.problems

    def misfiled(self, patient_id: str, order_number: str) -> list[str]:
        """Warn of earlier reports under other identifiers, which a correction cannot replace."""
        # An attempt that failed may have arrived all the same.
        elsewhere = (
            Text(
                "An earlier report may be filed at {name} under patient ID “{patient_id}” "
                "and order number “{order_number}”. The correction does not replace it; have "
                "it withdrawn there.",
                name=attempt.destination,
                patient_id=filing.patient_id,
                order_number=filing.order_number,
            )
            for attempt in self.attempts
            if ((filing := attempt.filing).patient_id, filing.order_number)
            != (patient_id, order_number)
            and filing.patient_id
        )
        return list(dict.fromkeys(elsewhere))

    def _problem(self, attempt: Attempt) -> str:
        if attempt.version < self.version:
            own = (one for one in self.attempts if one.destination == attempt.destination)
            holds_one = any(one.result is Result.ACCEPTED for one in own)
            if attempt.result is Result.GIVEN_UP and not holds_one:
                return ""
            return Text("The correction has not been sent to {name}.", name=attempt.destination)
        if attempt.result is Result.BEGUN:
            return join_text(" ", (attempt.text, Text("No answer is recorded; send it again.")))
        return attempt.text if attempt.result is Result.FAILED else ""
