"""Where a study's signed reports have been sent, and what still has to be done."""

from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum


class Result(Enum):
    """Studies store these values, so they never change."""

    BEGUN = "begun"
    """Stored before the report leaves, so that a crash cannot hide an attempt."""
    ACCEPTED = "accepted"
    FAILED = "failed"
    GIVEN_UP = "given up"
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
    destination: str
    """Its saved name, or else its address."""
    address: str
    version: int
    """Which signature the report bears, counted from 1."""
    filing: Filing
    at: datetime
    result: Result = Result.BEGUN
    detail: str = ""
    """Why it failed, or what the receiver remarked."""

    def ended(self, result: Result, detail: str = "") -> "Attempt":
        return replace(self, at=datetime.now().astimezone(), result=result, detail=detail)

    @property
    def text(self) -> str:
        report = "the report" if self.version == 1 else f"correction {self.version - 1}"
        named = self.destination != self.address
        where = f"{self.destination} ({self.address})" if named else self.address
        sentence = {
            Result.BEGUN: f"Began to send {report} to {where}.",
            Result.ACCEPTED: f"Sent {report} to {where}.",
            Result.FAILED: f"Could not send {report} to {where}.",
            Result.GIVEN_UP: f"Gave up sending {report} to {where}.",
        }[self.result]
        return f"{sentence} {self.detail}".strip()


@dataclass(frozen=True)
class Sendings:
    signed_at: tuple[datetime, ...] = ()
    """The time of each signature that the study has had."""
    attempts: tuple[Attempt, ...] = ()

    @property
    def version(self) -> int:
        """That of the last signed report. Every one after the first is a correction."""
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
        """Warnings of earlier reports that a correction cannot replace, as it is filed apart."""
        # An attempt that failed may have arrived all the same.
        elsewhere = (
            f"An earlier report may be filed at {attempt.destination} under patient ID "
            f"“{filing.patient_id}” and order number “{filing.order_number}”. The correction "
            "does not replace it; have it withdrawn there."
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
            return f"The correction has not been sent to {attempt.destination}."
        if attempt.result is Result.BEGUN:
            return f"{attempt.text} No answer is recorded; send it again."
        return attempt.text if attempt.result is Result.FAILED else ""
