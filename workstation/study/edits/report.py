"""Edits of the report: its strips, its measurements and its conclusion."""

from dataclasses import dataclass, replace

from workstation.language import Text
from workstation.recording import Span
from workstation.study.edits.base import Edit, span_text, within_recording
from workstation.study.errors import EditRefused
from workstation.study.review import KeptMeasurement, KeptStrip, Review, StripChoice
from workstation.study.strip_marks import measurement_text

_MEASURED_STRIP_S = 7  # one row of the report at 25 mm/s


@dataclass(frozen=True)
class KeepStrip(Edit):
    """Keeps a range as a strip for the report."""

    span: Span
    caption: str = ""

    def apply(self, review: Review) -> Review:
        strip = KeptStrip(within_recording(self.span, review), self.caption)
        return review if strip in review.strips else replace(review, strips=(*review.strips, strip))

    def describe(self, review: Review) -> str:
        return Text("Keep a strip of {range}", range=span_text(self.span, review))


@dataclass(frozen=True)
class CaptionStrip(Edit):
    """Sets the caption of the kept strip at this index."""

    index: int
    caption: str

    def apply(self, review: Review) -> Review:
        strips = _strips(review, self.index)
        strips[self.index] = replace(strips[self.index], caption=self.caption)
        return _with_strips(review, strips)

    def describe(self, review: Review) -> str:
        return Text(
            "Caption strip {number:d} “{caption}”", number=self.index + 1, caption=self.caption
        )


@dataclass(frozen=True)
class MoveStrip(Edit):
    """Moves a kept strip to another place in the order of printing."""

    index: int
    to: int

    def apply(self, review: Review) -> Review:
        strips = _strips(review, self.index)
        strips.insert(max(self.to, 0), strips.pop(self.index))
        return _with_strips(review, strips)

    def describe(self, review: Review) -> str:
        if self.to < self.index:
            return Text("Move strip {number:d} up", number=self.index + 1)
        return Text("Move strip {number:d} down", number=self.index + 1)


@dataclass(frozen=True)
class RemoveStrip(Edit):
    """Removes the kept strip at this index from the report."""

    index: int

    def apply(self, review: Review) -> Review:
        strips = _strips(review, self.index)
        del strips[self.index]
        return _with_strips(review, strips)

    def describe(self, review: Review) -> str:
        return Text(
            "Remove the strip of {range}", range=span_text(review.strips[self.index].span, review)
        )


@dataclass(frozen=True)
class ChooseStrip(Edit):
    """Shows another candidate in the place of an automatic strip, or leaves the strip out."""

    choice: StripChoice

    def apply(self, review: Review) -> Review:
        if self.choice in review.strip_choices:
            return review
        others = (one for one in review.strip_choices if one.slot != self.choice.slot)
        return replace(review, strip_choices=(*others, self.choice))

    def describe(self, review: Review) -> str:
        time = review.clock.full_text(self.choice.position)
        if self.choice.dropped:
            return Text("Drop the automatic strip at {time}", time=time)
        return Text("Choose the automatic strip at {time}", time=time)


@dataclass(frozen=True)
class KeepMeasurement(Edit):
    """Keeps a caliper measurement, and a strip to print it on unless a kept one holds it."""

    measurement: KeptMeasurement

    def apply(self, review: Review) -> Review:
        span = self.measurement.span
        if span.length <= 0 or span.overlap(review.extent) < span.length:
            raise EditRefused(Text("Set the two legs of the calipers apart, within the recording."))
        if not 0 <= self.measurement.lead < len(review.lead_names):
            raise EditRefused(Text("The recording has no such lead; choose another."))
        if self.measurement in review.measurements:
            return review
        if not any(strip.span.overlap(span) == span.length for strip in review.strips):
            length = max(review.clock.position(_MEASURED_STRIP_S), span.length)
            start = span.start - (length - span.length) // 2
            start = max(min(start, review.extent.stop - length), 0)
            review = KeepStrip(Span(start, start + length)).apply(review)
        return replace(review, measurements=(*review.measurements, self.measurement))

    def describe(self, review: Review) -> str:
        measured, time = _measured_and_time(self.measurement, review)
        return Text("Keep {measurement} at {time}", measurement=measured, time=time)


@dataclass(frozen=True)
class RemoveMeasurement(Edit):
    """Removes a kept caliper measurement. Its strip stays."""

    measurement: KeptMeasurement

    def apply(self, review: Review) -> Review:
        if self.measurement not in review.measurements:
            raise EditRefused(Text("There is no such measurement; select one first."))
        others = tuple(one for one in review.measurements if one != self.measurement)
        return replace(review, measurements=others)

    def describe(self, review: Review) -> str:
        measured, time = _measured_and_time(self.measurement, review)
        return Text("Remove {measurement} at {time}", measurement=measured, time=time)


@dataclass(frozen=True)
class SetConclusion(Edit):
    """Sets the written conclusion. With an empty one, the report prints the draft."""

    text: str

    def apply(self, review: Review) -> Review:
        return review if self.text == review.conclusion else replace(review, conclusion=self.text)

    def describe(self, review: Review) -> str:
        return Text("Write the conclusion") if self.text else Text("Clear the conclusion")


def _measured_and_time(measurement: KeptMeasurement, review: Review) -> tuple[str, str]:
    clock = review.clock
    text = measurement_text(measurement, clock.sampling_rate_hz)
    return text, clock.full_text(measurement.span.start)


def _strips(review: Review, index: int) -> list[KeptStrip]:
    if not 0 <= index < len(review.strips):
        raise EditRefused(Text("There is no such strip in the report; select one first."))
    return list(review.strips)


def _with_strips(review: Review, strips: list[KeptStrip]) -> Review:
    return review if tuple(strips) == review.strips else replace(review, strips=tuple(strips))
