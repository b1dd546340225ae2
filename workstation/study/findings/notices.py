"""What a reader must be told before trusting the findings."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

from workstation.language import Text, join_text, stored_text
from workstation.recording import Clock, Recording
from workstation.study.findings.basic import BasicFindings
from workstation.study.findings.phrases import listed
from workstation.study.wording import lasting


class NoticeKind(Enum):
    """What a notice is about. Exports give these values, so they never change."""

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
_MISREAD = Text(
    "This study was made by an earlier version, which read the times of its text file wrongly. "
    "Rates and times may be wrong: remove the study, and open the recording again."
)


@dataclass(frozen=True)
class Notice:
    """A warning: a headline in capitals for banners, and the full text."""

    kind: NoticeKind
    headline: str
    text: str

    @property
    def on_every_page(self) -> bool:
        return self.kind not in _ON_PAGE_ONE


def notices(findings: BasicFindings, recording: Recording, test_mode: bool) -> tuple[Notice, ...]:
    """All the notices of a study, the gravest first."""
    found = list(_doubtful_asystole(findings))
    if test_mode:
        found.append(
            Notice(
                NoticeKind.TEST_MODE,
                Text("TEST MODE"),
                Text("Test mode: no operator has edited these results."),
            )
        )
    if recording.simulated:
        found.append(
            Notice(
                NoticeKind.SIMULATED,
                Text("SIMULATED"),
                Text("This recording is simulated: it is of no real patient."),
            )
        )
    if recording.misread:
        found.append(Notice(NoticeKind.MISREAD, Text("FILE MISREAD"), _MISREAD))
    if warning := findings.skew.warning:
        found.append(Notice(NoticeKind.SKEW, Text("CHANNEL SKEW"), warning))
    found += _leads(findings, recording)
    if (clock := findings.review.clock).start_text != recording.clock.start_text:
        text = _hook_up_text(clock, recording.clock)
        found.append(Notice(NoticeKind.CORRECTION, Text("TIME CORRECTED"), text))
    for change in clock.changes_in(findings.review.extent):
        sentences = [change.words, Text("Times of day follow the change.")]
        if change.shift_s < 0:
            sentences.append(Text("Times in the hour that came twice are marked 1st or 2nd."))
        text = join_text(" ", sentences)
        found.append(Notice(NoticeKind.CLOCK_CHANGE, Text("CLOCK CHANGE"), text))
    found += _imported_labels(findings)
    found += [
        Notice(NoticeKind.FILE, Text("FILE WARNING"), stored_text(text))
        for text in findings.review.warnings
    ]
    return tuple(found)


def _hook_up_text(corrected: Clock, of_file: Clock) -> str:
    start = corrected.start_words
    if not of_file.start_text:
        return Text("The operator set the hook-up time to {start}; the file has none.", start=start)
    return Text(
        "The operator set the hook-up time to {start}; the file says {original}.",
        start=start,
        original=of_file.start_words,
    )


def _doubtful_asystole(findings: BasicFindings) -> Iterator[Notice]:
    if spans := findings.doubtful_asystoles:
        clock, longest = findings.review.clock, max(spans, key=lambda span: span.length)
        duration, at = lasting(clock.seconds(longest.length)), clock.full_text(longest.start)
        text = Text(
            "Asystole or signal loss, not yet reviewed: {duration} at {time}.",
            duration=duration,
            time=at,
        )
        if len(spans) > 1:
            text = Text(
                "Asystole or signal loss, not yet reviewed: {duration} at {time}, "
                "and {others:,} more.",
                duration=duration,
                time=at,
                others=len(spans) - 1,
            )
        yield Notice(NoticeKind.ASYSTOLE, Text("ASYSTOLE OR SIGNAL LOSS"), text)


def _leads(findings: BasicFindings, recording: Recording) -> Iterator[Notice]:
    review = findings.review
    leads = list(zip(review.lead_names, recording.signal.leads, review.corrections, strict=True))
    if unknown := [name for name, lead, fix in leads if not lead.calibrated and fix.gain is None]:
        yield Notice(
            NoticeKind.UNCALIBRATED,
            Text("UNCALIBRATED"),
            Text(
                "UNCALIBRATED: the scale of {names} is unknown, so amplitudes are "
                "arbitrary and ST is not measured there.",
                names=", ".join(unknown),
            ),
        )
    if gains := [
        Text("{name} × {gain:.3f}", name=name, gain=fix.gain)
        for name, _, fix in leads
        if fix.gain is not None
    ]:
        yield Notice(
            NoticeKind.CORRECTION,
            Text("GAIN CORRECTED"),
            Text("The operator corrected the gain: {gains}.", gains=listed(*gains)),
        )
    if delays := [_delay_text(name, fix.delay_ms) for name, _, fix in leads if fix.delay_ms]:
        yield Notice(
            NoticeKind.CORRECTION,
            Text("SKEW CORRECTED"),
            Text("The operator corrected the channel skew: {delays}.", delays=listed(*delays)),
        )


def _delay_text(name: str, delay_ms: float) -> str:
    if delay_ms > 0:
        return Text("{name} is shown {ms:.1f} ms earlier", name=name, ms=delay_ms)
    return Text("{name} is shown {ms:.1f} ms later", name=name, ms=-delay_ms)


def _imported_labels(findings: BasicFindings) -> Iterator[Notice]:
    if name := findings.review.labels_file:
        text = Text("The beats and their labels come from {name}, not from the engine.", name=name)
        yield Notice(NoticeKind.LABELS, Text("IMPORTED LABELS"), text)
    if spans := findings.unlabelled:
        seconds = findings.review.clock.seconds(sum(span.length for span in spans))
        yield Notice(
            NoticeKind.LABELS,
            Text("BEATS WITHOUT LABELS"),
            Text(
                "The imported labels leave out beats in {n:,} place, {duration} in all, "
                "which count as not analysed.",
                "The imported labels leave out beats in {n:,} places, {duration} in all, "
                "which count as not analysed.",
                n=len(spans),
                duration=lasting(seconds),
            ),
        )
