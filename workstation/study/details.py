"""Patient and order details that a user gives when opening a file. They override the file's own."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, time
from typing import Any

from workstation.errors import HolterError
from workstation.language import Text, iso_date
from workstation.recording import Clock
from workstation.recording.zones import restarted
from workstation.study.edits import SetHookUp, SetOrder, SetPatient
from workstation.study.order import Pacemaker
from workstation.study.study import Study

_EARLIEST_BIRTH = date(1850, 1, 1)  # it only catches slips of typing, such as the year 195


@dataclass(frozen=True)
class Details:
    patient: Mapping[str, Any] = field(default_factory=dict)
    """Fields of `Patient`."""
    order: Mapping[str, Any] = field(default_factory=dict)
    """Fields of `Order`."""
    hook_up: tuple[time, date | None] | None = None

    def __bool__(self) -> bool:
        return bool(self.patient or self.order or self.hook_up)

    def clock_for(self, clock: Clock) -> Clock:
        """The clock with the given hook-up time. Without a new date, the old one is kept."""
        if self.hook_up is None:
            return clock
        return restarted(clock, self.hook_up[0], self.hook_up[1] or clock.start_date)

    def apply_to(self, study: Study) -> None:
        """Edit only what differs, so that a signed study accepts the details it already has."""
        review = study.review
        if (clock := self.clock_for(review.clock)) != review.clock:
            _require_no_stored_diary(study)
            study.apply(SetHookUp(clock.start_time, clock.start_date))
        if (patient := replace(review.patient, **self.patient)) != review.patient:
            if born := self.patient.get("birth_date"):
                parse_birth_date(str(born), clock.start_date)
            study.apply(SetPatient(patient))
        # A lower rate says that there is a pacemaker, and it goes when the pacemaker does.
        implied: dict[str, Any] = (
            {"pacemaker": Pacemaker.YES} if "lower_rate_bpm" in self.order else {}
        )
        if self.order.get("pacemaker", Pacemaker.YES) is not Pacemaker.YES:
            implied["lower_rate_bpm"] = None
        if (order := replace(review.order, **{**implied, **self.order})) != review.order:
            study.apply(SetOrder(order))


def parse_birth_date(text: str, recorded_on: date | None = None) -> date | None:
    """Read a date in ISO 8601 or in the current language's pattern. Empty text gives None."""
    if not text.strip():
        return None
    try:
        born = date.fromisoformat(iso_date(text.strip()))
    except ValueError:
        raise HolterError(
            Text("Write the date of birth as year-month-day, like 1957-03-28.")
        ) from None
    if not _EARLIEST_BIRTH <= born <= (latest := recorded_on or date.today()):
        raise HolterError(
            Text("The date of birth must lie between 1850 and {latest}.", latest=latest)
        )
    return born


def _require_no_stored_diary(study: Study) -> None:
    review = study.review
    if study.path and review.clock.start_time is not None and any(m.text for m in review.marks):
        raise HolterError(
            Text(
                "The diary of {path} may have been placed by the old hook-up time; change the "
                "time in the window, which asks whether the entries move.",
                path=study.path,
            )
        )
