"""A signed report as an ORU^R01 message. docs/hospital-it.md lists its fields."""

import base64
from collections.abc import Iterator
from datetime import timedelta

from workstation.clinic.connections import Connections, Destination
from workstation.clinic.outgoing import HOLTER_STUDY, Outgoing, stamp
from workstation.clinic.people import name_parts, sex_code

Fields = dict[int, str]
"""The escaped text of each field, by its number."""

_ID_CHARACTERS = 20  # the length of MSH-10
_LOCAL_CODES = "L"
# The libraries' own escaping spoils letters beyond ASCII, or lets a typed \F\ through.
_ESCAPES = {code: f"\\X{code:02X}\\" for code in (*range(0x20), 0x7F)} | {
    ord(delimiter): f"\\{letter}\\" for delimiter, letter in zip("|^~\\&", "FSRET", strict=True)
}
_SCRIPTS = "AIP"  # alphabetic, ideographic and phonetic, in DICOM's order


def control_id(report: Outgoing) -> str:
    """The message's ID. A report always gets the same, so that the receiver knows a repeat."""
    return report.filing.report_id[:_ID_CHARACTERS]


def message_of(report: Outgoing, receiver: Destination, own: Connections) -> str:
    report.require_patient_id()
    status = "C" if report.is_correction else "F"
    request = _request(report) | {25: status}
    segments = [
        ("MSH", _header(report, receiver, own)),
        ("PID", _patient(report, own)),
        ("ORC", {1: "RE", 2: request[2], 3: request[3]}),
        ("OBR", request),
        *(
            ("OBX", fields | {1: str(number), 11: status})
            for number, fields in enumerate(_observations(report), 1)
        ),
    ]
    return "".join(_segment(name, fields) for name, fields in segments)


def _header(report: Outgoing, receiver: Destination, own: Connections) -> Fields:
    return {
        2: "^~\\&",
        3: _text(own.ae_title),
        4: _text(own.facility),
        5: _text(receiver.application),
        6: _text(receiver.facility),
        7: stamp(report.signature.signed_at),  # so that a repeat is the same byte for byte
        9: "ORU^R01^ORU_R01",
        10: control_id(report),
        11: "T" if report.simulated else "P",  # training, or production
        12: "2.5.1",
        18: "UNICODE UTF-8",
    }


def _patient(report: Outgoing, own: Connections) -> Fields:
    patient, names = report.patient, []
    for script, parts in zip(_SCRIPTS, report.names, strict=False):
        family, given, middle, prefix, suffix, *_ = (*parts, "", "", "", "")
        if any(parts):
            told_apart = ("", "", script) if len(report.names) > 1 else ()
            names.append(_components(family, given, middle, suffix, prefix, *told_apart))
    return {
        1: "1",
        3: _components(patient.id, "", "", report.issuer(own.issuer), "MR"),
        5: "~".join(names) or "^^^^^^U",  # the field is required, and U is "unspecified"
        7: f"{patient.birth_date:%Y%m%d}" if patient.birth_date else "",
        8: sex_code(patient.sex) or "U",
    }


def _request(report: Outgoing) -> Fields:
    number, scheduled, start = report.order.number, report.scheduled, report.started_at
    day, signer = report.clock.start_date, ["", *name_parts(report.signature.name)]
    filler = (scheduled and scheduled.filler_number) or number or report.case_id[:_ID_CHARACTERS]
    return {
        1: "1",
        2: _text((scheduled and scheduled.placer_number) or number),
        3: _text(filler),
        4: _components(*HOLTER_STUDY),
        7: stamp(start) or (f"{day:%Y%m%d}" if day else ""),
        8: stamp(start and start + timedelta(seconds=report.duration_s)),
        16: _components("", *name_parts(report.order.referrer)),
        18: _text(number),
        22: stamp(report.signature.signed_at),
        24: "EC",  # electrocardiac
        32: "&".join(map(_text, signer)),
    }


def _observations(report: Outgoing) -> Iterator[Fields]:
    abstract = report.abstract
    for figure in abstract.figures:
        unit = _components(figure.unit, "", "UCUM") if figure.unit else ""
        yield {
            2: "NM",
            3: _components(figure.code, figure.name, _LOCAL_CODES),
            5: figure.value,
            6: unit,
        }
    # stays English: HL7 fields
    for code, name, lines, flag in (
        ("URGENT", "Urgent findings", abstract.urgent, "AA"),  # very abnormal
        ("WARNINGS", "Warnings about the recording", abstract.warnings, ""),
        ("CONCLUSION", "Conclusion", abstract.conclusion.splitlines(), ""),
    ):
        if lines:
            text = "\\.br\\".join(map(_text, lines))
            yield {2: "FT", 3: _components(code, name, _LOCAL_CODES), 5: text, 8: flag}
    pdf = base64.b64encode(report.pdf).decode()
    yield {2: "ED", 3: _components(*HOLTER_STUDY), 5: f"^AP^PDF^Base64^{pdf}"}


def _segment(name: str, fields: Fields) -> str:
    first = 2 if name == "MSH" else 1  # MSH-1 is the separator itself
    texts = (fields.get(number, "") for number in range(first, max(fields) + 1))
    return "|".join((name, *texts)) + "\r"


def _components(*texts: str) -> str:
    return "^".join(map(_text, texts)).rstrip("^")


def _text(text: str) -> str:
    # Two bare quotation marks would tell the receiver to delete the value that it has.
    return "\\X2222\\" if text == '""' else text.translate(_ESCAPES)
