"""The head of page one: the clinic, the patient, the order and the recording."""

from workstation.language import Text, join_text, stored_text, tr, translated
from workstation.paper import colours
from workstation.paper.blocks import Block, Facts, columns, facts, paragraph, picture, space
from workstation.paper.fonts import one_line, width_mm
from workstation.paper.markings import UNCALIBRATED
from workstation.paper.snapshot import Snapshot
from workstation.recording.clock import duration_text
from workstation.study.clinic import Clinic
from workstation.study.wording import sex_text

_NOT_GIVEN = Text("not given")
_LONGEST_FIELD = 200
_COLUMNS_MM = (50, 50, 85)
_LOGO_MM = (50.0, 13.0)
# stays English: these are keys of Order.texts()
_INDICATION, _MEDICATION, _NOTES, _RECORDER = "Indication", "Medication", "Notes", "Recorder"


def letterhead(clinic: Clinic, size_pt: float) -> list[Block]:
    address = _run_on(clinic.address)
    words = [
        paragraph(text, size, colour, bold=bold, after_mm=0.4)
        for text, size, colour, bold in (
            (_abridged(clinic.name), size_pt + 4, colours.ACCENT, True),
            (_abridged(address), size_pt, colours.MUTED, False),
        )
        if text
    ]
    if clinic.logo_png:
        words = [columns(words or [space(0)], [picture(clinic.logo, *_LOGO_MM)], weights=(130, 55))]
    return words and [*words, space(2)]


def particulars(study: Snapshot, size_pt: float) -> list[Block]:
    order = study.review.order.texts().items()
    short = [
        (name, _abridged(text))
        for name, text in order
        if name not in (_INDICATION, _MEDICATION, _NOTES) and text.strip()
    ]
    # What the referrer wrote is never abridged: the last drug of a long list may be the cause.
    long = [
        (name, _run_on(text) or _NOT_GIVEN)
        for name, text in order
        if name in (_INDICATION, _MEDICATION) or (name == _NOTES and text.strip())
    ]
    recorder = [pair for pair in short if pair[0] == _RECORDER]
    stacks = (
        _patient(study),
        [pair for pair in short if pair not in recorder],
        [*_recording(study), *recorder],
    )
    listed = (
        [_listed(pairs, size_pt, room_mm)]
        for pairs, room_mm in zip(stacks, _COLUMNS_MM, strict=True)
    )
    return [
        columns(*listed, weights=_COLUMNS_MM, gap_mm=4),
        _listed(long, size_pt, sum(_COLUMNS_MM)),
        space(2),
    ]


def _listed(pairs: Facts, size_pt: float, room_mm: float) -> Block:
    """The names take the width that they need in the reader's language, up to a limit."""
    needed_mm = max(width_mm(name, size_pt) for name, _ in pairs) + 4
    return facts(pairs, size_pt, min(needed_mm / room_mm, 0.6))


def _patient(study: Snapshot) -> Facts:
    person, day = study.review.patient, study.clock.start_date
    born = tr("{day}", day=person.birth_date) if person.birth_date else ""
    if person.birth_date and day and person.birth_date <= day:
        birthday_to_come = (day.month, day.day) < (person.birth_date.month, person.birth_date.day)
        age = day.year - person.birth_date.year - birthday_to_come
        born = tr("{day}, aged {n}", "{day}, aged {n}", day=born, n=age)
    fields = {
        tr("Name", context="patient, on paper"): person.name,
        tr("ID", context="patient, on paper"): person.id,
        tr("Born", context="patient, on paper"): born,
        tr("Sex"): sex_text(person.sex),
    }
    return [(name, _abridged(value) or _NOT_GIVEN) for name, value in fields.items()]


def _run_on(text: str) -> str:
    """Join the lines into one, as many short lines would push the findings off the page."""
    return " · ".join(filter(None, map(str.strip, text.splitlines())))


def _abridged(value: str) -> str:
    line = one_line(value)
    return line if len(line) <= _LONGEST_FIELD else f"{line[:_LONGEST_FIELD]}…"


def _recording(study: Snapshot) -> Facts:
    source, clock, findings = study.recording, study.clock, study.findings
    signal = source.signal
    period = tr("{time}; the file gives no time of day", time=duration_text(signal.duration_s))
    if clock.start_time is not None:
        period = tr(
            "{start} to {end}", start=clock.full_text(0), end=clock.full_text(signal.sample_count)
        )
    alike: dict[str, list[str]] = {}
    for lead, seconds in zip(signal.leads, findings.analysed_s_by_lead, strict=True):
        name = lead.name if lead.calibrated else f"{lead.name} ({translated(UNCALIBRATED)})"
        alike.setdefault(duration_text(seconds), []).append(name)
    return [
        (tr("Period"), period),
        (
            tr("Source"),
            join_text(
                ", ",
                [
                    source.name,
                    stored_text(source.format),
                    tr("{rate:g} Hz", rate=signal.sampling_rate_hz),
                ],
            ),
        ),
        (
            tr("Analysed", context="narrow"),
            " · ".join(f"{', '.join(leads)}: {time}" for time, leads in alike.items()),
        ),
        (tr("Channel skew", context="narrow"), findings.skew.summary),
    ]
