"""Sends a signed report, and keeps each attempt in the study's audit trail.

`send` does it all. The window takes the steps itself, so that only the slow ones leave its thread.
"""

import importlib
import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from typing import Protocol

from workstation.clinic.connections import Connections, Destination, Kind
from workstation.clinic.outgoing import Outgoing, signature_of
from workstation.errors import HolterError
from workstation.language import ENGLISH, Text, join_text
from workstation.paper import PaperSize
from workstation.paper.snapshot import Snapshot
from workstation.progress import Progress, unreported
from workstation.study import Study
from workstation.study.edits import RecordSending
from workstation.study.edits.signing import SignedReport
from workstation.study.sendings import Attempt, Result

_log = logging.getLogger(__name__)
# Loaded at their first use, as the DICOM libraries would hold up the window's start.
_CARRIERS = {Kind.DICOM: "dicom.archive", Kind.HL7: "hl7.receiver", Kind.FOLDER: "folder"}


class _Carrier(Protocol):
    def deliver(self, report: Outgoing, destination: Destination, own: Connections, /) -> str: ...

    def check(self, destination: Destination, own: Connections, /) -> str: ...


@dataclass(frozen=True)
class Dispatch:
    """One report on its way to one destination."""

    report: Outgoing
    destination: Destination
    own: Connections
    begun: Attempt

    @classmethod
    def begin(
        cls, study: Study, report: SignedReport, destination: Destination, own: Connections
    ) -> "Dispatch":
        """Note the attempt in the study. Nothing is sent that cannot be noted."""
        outgoing = Outgoing.of(study, study.signed_report or report)
        now, warning = datetime.now().astimezone(), join_text(" ", study.review.misfiled)
        begun = Attempt(
            destination.title,
            destination.address,
            outgoing.version,
            outgoing.filing,
            now,
            detail=warning,
        )
        study.apply(RecordSending(begun, None if study.signed_report else report))
        return cls(outgoing, destination, own, begun)

    def deliver(self, _progress: Progress = unreported) -> RecordSending:
        """Send the report, from any thread. Give the edit that notes the result, good or bad."""
        try:
            self.report.order.require_of(self.report.patient.id)
            remark = _carrier(self.destination).deliver(self.report, self.destination, self.own)
        except HolterError as error:
            return RecordSending(self.begun.ended(Result.FAILED, str(error)))
        except Exception as error:  # a fault of ours must still show as a report that did not go
            _log.debug("Sending failed", exc_info=True)
            cause = Text(
                "The program failed ({error_name}); report this fault.",
                error_name=f"{type(error).__name__}: {error}",
            )
            return RecordSending(self.begun.ended(Result.FAILED, cause))
        return RecordSending(self.begun.ended(Result.ACCEPTED, remark))


def send(study: Study, destination: Destination, own: Connections) -> Attempt:
    """Send the signed report, and give the attempt with its result."""
    report = report_of(study, PaperSize.A4, ENGLISH)(unreported)
    ending = Dispatch.begin(study, report, destination, own).deliver()
    study.apply(ending)
    return ending.attempt


def report_of(study: Study, paper: PaperSize, language: str) -> Callable[[Progress], SignedReport]:
    """A function, for any thread, that gives the stored report or else lays one out."""
    signature_of(study)
    if stored := study.signed_report:
        return lambda _: stored
    from workstation.paper.report.signing import report_to_store  # ReportLab is slow to import

    return partial(report_to_store, Snapshot.of(study), paper, language)


def give_up(study: Study, destination: str) -> None:
    """Note that a destination which is owed the report will not get it."""
    sendings = study.review.sendings
    ended = sendings.latest[destination].ended(Result.GIVEN_UP)
    study.apply(RecordSending(replace(ended, version=sendings.version)))


def check_connection(
    destination: Destination, own: Connections, *, of_worklist: bool = False
) -> str:
    """Test a connection and give the result, or raise `HolterError`. It sends no patient data."""
    if of_worklist:
        from workstation.clinic.dicom import worklist

        return worklist.check(destination, own)
    return _carrier(destination).check(destination, own)


def _carrier(destination: Destination) -> _Carrier:
    return importlib.import_module(f"{__package__}.{_CARRIERS[destination.kind]}")
