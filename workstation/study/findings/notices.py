"""What a reader must be told before trusting the findings."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

from workstation.recording import Recording
from workstation.study.findings.basic import BasicFindings
from workstation.study.wording import counted, lasting


class NoticeKind(Enum):
    ASYSTOLE = "asystole_or_signal_loss"
    TEST_MODE = "test_mode"
    SIMULATED = "simulated"
    SKEW = "skew"
    UNCALIBRATED = "uncalibrated"
    CORRECTION = "correction"
    LABELS = "labels"
    FILE = "file"
    CLOCK_CHANGE = "clock_change"
    MISREAD = "misread"


_ON_PAGE_ONE = (NoticeKind.CORRECTION, NoticeKind.LABELS, NoticeKind.FILE, NoticeKind.CLOCK_CHANGE)
_MISREAD = (
    "This study was made by an earlier version, which read the times of its text file wrongly. "
    "Rates and times may be wrong: remove the study, and open the recording again."
)


@dataclass(frozen=True)
class Notice:
    kind: NoticeKind
    headline: str
    text: str

    @property
    def on_every_page(self) -> bool:
        return self.kind not in _ON_PAGE_ONE


def notices(findings: BasicFindings, recording: Recording, test_mode: bool) -> tuple[Notice, ...]:
    """The gravest first."""
    found = list(_doubtful_asystole(findings))
    if test_mode:
        found.append(
            Notice(
                NoticeKind.TEST_MODE,
                "TEST MODE",
                "Test mode: no operator has edited these results.",
            )
        )
    if recording.simulated:
        found.append(
            Notice(
                NoticeKind.SIMULATED,
                "SIMULATED",
                "This recording is simulated: it is of no real patient.",
            )
        )
    if recording.misread:
        found.append(Notice(NoticeKind.MISREAD, "FILE MISREAD", _MISREAD))
    if warning := findings.skew.warning:
        found.append(Notice(NoticeKind.SKEW, "CHANNEL SKEW", warning))
    found += _leads(findings, recording)
    if (clock := findings.review.clock).start_text != recording.clock.start_text:
        of_file = (
            f"says {recording.clock.start_words}" if recording.clock.start_text else "has none"
        )
        text = f"The operator set the hook-up time to {clock.start_words}; the file {of_file}."
        found.append(Notice(NoticeKind.CORRECTION, "TIME CORRECTED", text))
    for change in clock.changes_in(findings.review.extent):
        twice = " Times in the hour that came twice are marked 1st or 2nd." * (change.shift_s < 0)
        text = f"{change.words} Times of day follow the change.{twice}"
        found.append(Notice(NoticeKind.CLOCK_CHANGE, "CLOCK CHANGE", text))
    found += _imported_labels(findings)
    found += [Notice(NoticeKind.FILE, "FILE WARNING", text) for text in findings.review.warnings]
    return tuple(found)


def _doubtful_asystole(findings: BasicFindings) -> Iterator[Notice]:
    if spans := findings.doubtful_asystoles:
        clock, longest = findings.review.clock, max(spans, key=lambda span: span.length)
        others = f", and {len(spans) - 1:,} more" if len(spans) > 1 else ""
        yield Notice(
            NoticeKind.ASYSTOLE,
            "ASYSTOLE OR SIGNAL LOSS",
            f"Asystole or signal loss, not yet reviewed: {lasting(clock.seconds(longest.length))} "
            f"at {clock.full_text(longest.start)}{others}.",
        )


def _leads(findings: BasicFindings, recording: Recording) -> Iterator[Notice]:
    review = findings.review
    leads = list(zip(review.lead_names, recording.signal.leads, review.corrections, strict=True))
    if unknown := [name for name, lead, fix in leads if not lead.calibrated and fix.gain is None]:
        yield Notice(
            NoticeKind.UNCALIBRATED,
            "UNCALIBRATED",
            f"UNCALIBRATED: the scale of {', '.join(unknown)} is unknown, so amplitudes are "
            "arbitrary and ST is not measured there.",
        )
    if gains := [f"{name} × {fix.gain:.3f}" for name, _, fix in leads if fix.gain is not None]:
        yield Notice(
            NoticeKind.CORRECTION,
            "GAIN CORRECTED",
            f"The operator corrected the gain: {', '.join(gains)}.",
        )
    if delays := [
        f"{name} is shown {abs(fix.delay_ms):.1f} ms {'earlier' if fix.delay_ms > 0 else 'later'}"
        for name, _, fix in leads
        if fix.delay_ms
    ]:
        yield Notice(
            NoticeKind.CORRECTION,
            "SKEW CORRECTED",
            f"The operator corrected the channel skew: {', '.join(delays)}.",
        )


def _imported_labels(findings: BasicFindings) -> Iterator[Notice]:
    if name := findings.review.labels_file:
        text = f"The beats and their labels come from {name}, not from the engine."
        yield Notice(NoticeKind.LABELS, "IMPORTED LABELS", text)
    if spans := findings.unlabelled:
        seconds = findings.review.clock.seconds(sum(span.length for span in spans))
        yield Notice(
            NoticeKind.LABELS,
            "BEATS WITHOUT LABELS",
            f"The imported labels leave out beats in {counted(len(spans), 'place')}, "
            f"{lasting(seconds)} in all, which count as not analysed.",
        )
