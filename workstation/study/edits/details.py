"""Edits of the patient's details, the order, the diary, the leads and the settings."""

from dataclasses import dataclass, replace
from datetime import date, time

from workstation.analysis.measurement import LeadCorrection
from workstation.recording import Clock, PatientMark
from workstation.recording.clock import SECONDS_PER_DAY
from workstation.recording.model import Patient
from workstation.recording.zones import restarted
from workstation.study.edits.base import Edit
from workstation.study.errors import EditRefused
from workstation.study.order import Order
from workstation.study.review import Review
from workstation.study.settings import SETTINGS, Settings
from workstation.study.wording import counted

_MAX_DELAY_MS = 1000
_MAX_GAIN = 1000


@dataclass(frozen=True)
class SetPatient(Edit):
    patient: Patient

    def apply(self, review: Review) -> Review:
        return review if self.patient == review.patient else replace(review, patient=self.patient)

    def describe(self, review: Review) -> str:
        changes = [
            f"{'ID' if name == 'id' else name.replace('_', ' ')} to “{value or ''}”"
            for name, value in vars(self.patient).items()
            if value != getattr(review.patient, name)
        ]
        return f"Set the patient's {', '.join(changes)}"


@dataclass(frozen=True)
class SetOrder(Edit):
    order: Order

    def apply(self, review: Review) -> Review:
        return review if self.order == review.order else replace(review, order=self.order)

    def describe(self, review: Review) -> str:
        before = review.order.texts()
        changes = [
            f"{n} to “{text}”" for n, text in self.order.texts().items() if text != before[n]
        ]
        if (scheduled := self.order.scheduled) != review.order.scheduled:
            changes.append(
                f"the worklist's study UID to “{scheduled.study_uid if scheduled else ''}”"
            )
        return f"Set {', '.join(changes)}"


@dataclass(frozen=True)
class SetHookUp(Edit):
    """The time of the first sample, where the file has none or a wrong one."""

    start_time: time | None
    start_date: date | None = None
    moving_diary: bool = False
    """Whether the marks that have a text keep their clock times, and so move in the ECG."""

    def apply(self, review: Review) -> Review:
        if (clock := self._clock(review)) == review.clock:
            return review
        marks = _at_their_clock_times(review, clock) if self.moving_diary else review.marks
        return replace(review, clock=clock, marks=marks)

    def describe(self, review: Review) -> str:
        moving = ", and move the diary to its clock times" * self.moving_diary
        return f"Set the hook-up time to {self._clock(review).start_words}{moving}"

    def _clock(self, review: Review) -> Clock:
        return restarted(review.clock, self.start_time, self.start_date)


@dataclass(frozen=True)
class SetSettings(Edit):
    settings: Settings

    def apply(self, review: Review) -> Review:
        unchanged = self.settings == review.settings
        return review if unchanged else replace(review, settings=self.settings)

    def describe(self, review: Review) -> str:
        changes = [
            f"“{setting.name}” to {setting.text(self.settings)}"
            for setting in SETTINGS
            if setting.value(self.settings) != setting.value(review.settings)
        ]
        return f"Set {', '.join(changes)}"


@dataclass(frozen=True)
class AddMarks(Edit):
    """Diary entries. Importing a diary twice adds nothing the second time."""

    marks: tuple[PatientMark, ...]
    warnings: tuple[str, ...] = ()
    """What the diary's reader left out or had to assume."""

    def apply(self, review: Review) -> Review:
        if not all(0 <= mark.position < review.extent.stop for mark in self.marks):
            raise EditRefused("A diary entry lies outside the recording; check its time.")
        if not (new := self._new(review)):
            return review
        marks = sorted([*review.marks, *new], key=lambda mark: mark.position)
        return replace(review, marks=tuple(marks), warnings=review.warnings + self.warnings)

    def describe(self, review: Review) -> str:
        return f"Add {counted(len(self._new(review)), 'patient mark')}"

    def _new(self, review: Review) -> list[PatientMark]:
        known = set(review.marks)
        return [mark for mark in dict.fromkeys(self.marks) if mark not in known]


@dataclass(frozen=True)
class RemoveMark(Edit):
    mark: PatientMark

    def apply(self, review: Review) -> Review:
        if self.mark not in review.marks:
            raise EditRefused("There is no such patient mark; select one first.")
        return replace(review, marks=tuple(mark for mark in review.marks if mark != self.mark))

    def describe(self, review: Review) -> str:
        return f"Remove the patient mark at {review.clock.full_text(self.mark.position)}"


@dataclass(frozen=True)
class RenameLead(Edit):
    lead: int
    name: str

    def apply(self, review: Review) -> Review:
        names, name = list(review.lead_names), self.name.strip()
        if name == _name_of(self.lead, review):
            return review
        if not name:
            raise EditRefused("A lead needs a name; type one.")
        names[self.lead] = name
        return replace(review, lead_names=tuple(names))

    def describe(self, review: Review) -> str:
        return f"Rename lead {_name_of(self.lead, review)} to {self.name.strip()}"


@dataclass(frozen=True)
class CorrectGain(Edit):
    """The lead's samples are multiplied by `gain`, and it counts as calibrated. None removes it."""

    lead: int
    gain: float | None

    def apply(self, review: Review) -> Review:
        _name_of(self.lead, review)
        if self.gain is not None and not 1 / _MAX_GAIN <= self.gain <= _MAX_GAIN:
            raise EditRefused(f"That gain is not usable; give {1 / _MAX_GAIN:g} to {_MAX_GAIN}.")
        corrections = list(review.corrections)
        corrections[self.lead] = replace(corrections[self.lead], gain=self.gain)
        return _corrected(review, corrections)

    def describe(self, review: Review) -> str:
        name = _name_of(self.lead, review)
        if self.gain is None:
            return f"Remove the gain correction of {name}"
        return f"Correct the gain of {name} by × {self.gain:.3f}"


@dataclass(frozen=True)
class CorrectSkew(Edit):
    """How late each lead was recorded. Zeros remove the correction."""

    delays_ms: tuple[float, ...]

    def apply(self, review: Review) -> Review:
        usable = all(abs(delay_ms) <= _MAX_DELAY_MS for delay_ms in self.delays_ms)
        if not usable or len(self.delays_ms) != len(review.corrections):
            raise EditRefused(f"Give each lead one delay, of at most {_MAX_DELAY_MS} ms.")
        pairs = zip(review.corrections, self.delays_ms, strict=True)
        return _corrected(review, [replace(lead, delay_ms=float(ms)) for lead, ms in pairs])

    def describe(self, review: Review) -> str:
        pairs = zip(review.lead_names, self.delays_ms, strict=True)
        delays = ", ".join(f"{name} by {delay_ms:.1f} ms" for name, delay_ms in pairs if delay_ms)
        return f"Correct the skew of {delays}" if delays else "Remove the skew correction"


def _at_their_clock_times(review: Review, clock: Clock) -> tuple[PatientMark, ...]:
    if review.clock.start_time is None or clock.start_time is None:
        raise EditRefused("Without a time of day, the diary has no clock times to keep.")
    # The shorter way round the clock: a wrong date does not move an entry to another day.
    half_day_s = SECONDS_PER_DAY / 2
    apart_s = review.clock.start_of_day_s - clock.start_of_day_s
    shift = clock.position((apart_s + half_day_s) % SECONDS_PER_DAY - half_day_s)

    def moved(mark: PatientMark) -> PatientMark:
        position = mark.position + shift
        watch_s = (
            clock.start_of_day_s + clock.seconds(position) + review.clock.shift_s(mark.position)
        )
        choices = map(clock.position, clock.elapsed_at(watch_s))
        return replace(mark, position=min(choices, key=lambda choice: abs(choice - position)))

    marks = [moved(mark) if mark.text else mark for mark in review.marks]
    if lost := [mark for mark in marks if not 0 <= mark.position < review.extent.stop]:
        raise EditRefused(
            f"The diary entry “{lost[0].text}” would lie outside the recording; "
            "check the hook-up time, or remove that entry."
        )
    return tuple(sorted(marks, key=lambda mark: mark.position))


def _name_of(lead: int, review: Review) -> str:
    if not 0 <= lead < len(review.lead_names):
        raise EditRefused("The recording has no such lead; choose another.")
    return review.lead_names[lead]


def _corrected(review: Review, corrections: list[LeadCorrection]) -> Review:
    unchanged = tuple(corrections) == review.corrections
    return review if unchanged else replace(review, corrections=tuple(corrections))
