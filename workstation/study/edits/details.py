"""Edits of the patient's details, the order, the diary, the leads and the settings."""

from dataclasses import dataclass, replace
from datetime import date, time

from workstation.analysis.measurement import LeadCorrection
from workstation.language import Text, join_text
from workstation.recording import Clock, PatientMark
from workstation.recording.clock import SECONDS_PER_DAY
from workstation.recording.model import Patient
from workstation.recording.zones import restarted
from workstation.study.edits.base import Edit
from workstation.study.errors import EditRefused
from workstation.study.order import Order
from workstation.study.own_words import OwnWords
from workstation.study.review import Review
from workstation.study.settings import SETTINGS, Settings

# Both lie far beyond any true correction. They only refuse values that make no sense.
_MAX_DELAY_MS = 1000
_MAX_GAIN = 1000
_SEX_CHANGES = {
    "female": Text("sex to “female”"),
    "male": Text("sex to “male”"),
    "other": Text("sex to “other”"),
}


@dataclass(frozen=True)
class SetPatient(Edit):
    """Replaces the patient's details."""

    patient: Patient

    def apply(self, review: Review) -> Review:
        return review if self.patient == review.patient else replace(review, patient=self.patient)

    def describe(self, review: Review) -> str:
        new, old = self.patient, review.patient
        texts = {
            "name": Text("name to “{name}”", name=new.name),
            "id": Text("ID to “{name}”", name=new.id),
            "birth_date": Text("birth date to “{day:}”", day=new.birth_date or ""),
            "sex": _SEX_CHANGES.get(new.sex) or Text("sex to “{name}”", name=new.sex),
        }
        changes = (texts[name] for name, value in vars(new).items() if value != getattr(old, name))
        return Text("Set the patient's {changes}", changes=join_text(", ", changes))


@dataclass(frozen=True)
class SetOrder(Edit):
    """Replaces the order's details."""

    order: Order

    def apply(self, review: Review) -> Review:
        return review if self.order == review.order else replace(review, order=self.order)

    def describe(self, review: Review) -> str:
        before = review.order.texts()
        changes = [
            _order_change(name, text)
            for name, text in self.order.texts().items()
            if text != before[name]
        ]
        if (scheduled := self.order.scheduled) != review.order.scheduled:
            uid = scheduled.study_uid if scheduled else ""
            changes.append(Text("the worklist's study UID to “{uid}”", uid=uid))
        return Text("Set {changes}", changes=join_text(", ", changes))


@dataclass(frozen=True)
class SetHookUp(Edit):
    """Sets the time of the first sample, where the file has none or a wrong one."""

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
        start = self._clock(review).start_words
        if self.moving_diary:
            return Text(
                "Set the hook-up time to {start}, and move the diary to its clock times",
                start=start,
            )
        return Text("Set the hook-up time to {start}", start=start)

    def _clock(self, review: Review) -> Clock:
        return restarted(review.clock, self.start_time, self.start_date)


@dataclass(frozen=True)
class SetSettings(Edit):
    """Replaces the thresholds that the findings follow. It needs no new analysis."""

    settings: Settings

    def apply(self, review: Review) -> Review:
        unchanged = self.settings == review.settings
        return review if unchanged else replace(review, settings=self.settings)

    def describe(self, review: Review) -> str:
        changes = [
            Text("“{setting:}” to {value}", setting=setting.name, value=setting.text(self.settings))
            for setting in SETTINGS
            if setting.value(self.settings) != setting.value(review.settings)
        ]
        return Text("Set {changes}", changes=join_text(", ", changes))


@dataclass(frozen=True)
class AddMarks(Edit):
    """Adds diary entries. Importing a diary twice adds nothing the second time."""

    marks: tuple[PatientMark, ...]
    warnings: tuple[OwnWords, ...] = ()
    """What the diary's reader left out or had to assume."""

    def apply(self, review: Review) -> Review:
        if not all(0 <= mark.position < review.extent.stop for mark in self.marks):
            raise EditRefused(Text("A diary entry lies outside the recording; check its time."))
        if not (new := self._new(review)):
            return review
        marks = sorted([*review.marks, *new], key=lambda mark: mark.position)
        return replace(review, marks=tuple(marks), warnings=review.warnings + self.warnings)

    def describe(self, review: Review) -> str:
        return Text("Add {n:,} patient mark", "Add {n:,} patient marks", n=len(self._new(review)))

    def _new(self, review: Review) -> list[PatientMark]:
        known = set(review.marks)
        return [mark for mark in dict.fromkeys(self.marks) if mark not in known]


@dataclass(frozen=True)
class RemoveMark(Edit):
    """Removes one patient mark or diary entry."""

    mark: PatientMark

    def apply(self, review: Review) -> Review:
        if self.mark not in review.marks:
            raise EditRefused(Text("There is no such patient mark; select one first."))
        return replace(review, marks=tuple(mark for mark in review.marks if mark != self.mark))

    def describe(self, review: Review) -> str:
        return Text(
            "Remove the patient mark at {time}", time=review.clock.full_text(self.mark.position)
        )


@dataclass(frozen=True)
class RenameLead(Edit):
    """Gives a lead another name. The recording's file is not changed."""

    lead: int
    name: str

    def apply(self, review: Review) -> Review:
        names, name = list(review.lead_names), self.name.strip()
        if name == _name_of(self.lead, review):
            return review
        if not name:
            raise EditRefused(Text("A lead needs a name; type one."))
        names[self.lead] = name
        return replace(review, lead_names=tuple(names))

    def describe(self, review: Review) -> str:
        return Text(
            "Rename lead {old_name} to {new_name}",
            old_name=_name_of(self.lead, review),
            new_name=self.name.strip(),
        )


@dataclass(frozen=True)
class CorrectGain(Edit):
    """Multiplies a lead by `gain`, so that it counts as calibrated. None removes the correction."""

    lead: int
    gain: float | None

    def apply(self, review: Review) -> Review:
        _name_of(self.lead, review)
        if self.gain is not None and not 1 / _MAX_GAIN <= self.gain <= _MAX_GAIN:
            raise EditRefused(
                Text(
                    "That gain is not usable; give {least:g} to {most}.",
                    least=1 / _MAX_GAIN,
                    most=_MAX_GAIN,
                )
            )
        corrections = list(review.corrections)
        corrections[self.lead] = replace(corrections[self.lead], gain=self.gain)
        return _corrected(review, corrections)

    def describe(self, review: Review) -> str:
        name = _name_of(self.lead, review)
        if self.gain is None:
            return Text("Remove the gain correction of {lead_name}", lead_name=name)
        return Text(
            "Correct the gain of {lead_name} by × {gain:.3f}", lead_name=name, gain=self.gain
        )


@dataclass(frozen=True)
class CorrectSkew(Edit):
    """Corrects for how late each lead was recorded. Zeros remove the correction."""

    delays_ms: tuple[float, ...]

    def apply(self, review: Review) -> Review:
        usable = all(abs(delay_ms) <= _MAX_DELAY_MS for delay_ms in self.delays_ms)
        if not usable or len(self.delays_ms) != len(review.corrections):
            raise EditRefused(
                Text("Give each lead one delay, of at most {most} ms.", most=_MAX_DELAY_MS)
            )
        pairs = zip(review.corrections, self.delays_ms, strict=True)
        return _corrected(review, [replace(lead, delay_ms=float(ms)) for lead, ms in pairs])

    def describe(self, review: Review) -> str:
        pairs = zip(review.lead_names, self.delays_ms, strict=True)
        delays = [
            Text("{lead_name} by {ms:.1f} ms", lead_name=name, ms=ms) for name, ms in pairs if ms
        ]
        if not delays:
            return Text("Remove the skew correction")
        return Text("Correct the skew of {delays}", delays=join_text(", ", delays))


def _order_change(detail: str, text: str) -> str:
    """Two details have an answer in our own words. The rest hold the user's."""
    if detail == Text("Pacemaker"):
        return Text("Pacemaker to “{answer:}”", answer=text)
    if detail == Text("Known AF"):
        return Text("Known AF to “{answer:}”", answer=text)
    return Text("{detail} to “{words}”", detail=detail, words=text)


def _at_their_clock_times(review: Review, clock: Clock) -> tuple[PatientMark, ...]:
    if review.clock.start_time is None or clock.start_time is None:
        raise EditRefused(Text("Without a time of day, the diary has no clock times to keep."))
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
            Text(
                "The diary entry “{words}” would lie outside the recording; check the "
                "hook-up time, or remove that entry.",
                words=lost[0].text,
            )
        )
    return tuple(sorted(marks, key=lambda mark: mark.position))


def _name_of(lead: int, review: Review) -> str:
    if not 0 <= lead < len(review.lead_names):
        raise EditRefused(Text("The recording has no such lead; choose another."))
    return review.lead_names[lead]


def _corrected(review: Review, corrections: list[LeadCorrection]) -> Review:
    unchanged = tuple(corrections) == review.corrections
    return review if unchanged else replace(review, corrections=tuple(corrections))
