"""Signed studies to send."""

from datetime import date

from tests.study.building import analysis_of, beats_of, written_recording
from workstation.clinic.connections import Connections, Destination, Kind
from workstation.clinic.sending import send
from workstation.recording import Patient
from workstation.study import Study, edits
from workstation.study.abstract import Abstract
from workstation.study.edits.signing import SignedReport
from workstation.study.order import Order

PATIENT = Patient("Abel, Ann", "P-1", date(1950, 2, 1), "female")
PDF = b"%PDF-1.4 \x00\xff\x1c\r of an odd length %%EOF\n"
CORRECTED_PDF = PDF + b"even now\n"


def signed_study(folder, *more, patient=PATIENT, pdf=PDF, letters="NNNNNVNNNN" * 3):
    """It is saved as study.holter, and closed."""
    with Study(written_recording(folder, 30_000), analysis_of(beats_of(letters))) as study:
        study.save_as(folder / "study.holter")
        for edit in (edits.SetPatient(patient), edits.SetOrder(Order(number="A-1")), *more):
            study.apply(edit)
        sign(study, pdf)
    return study.path


def sign(study, pdf=PDF):
    abstract = Abstract.of(study.review, study.findings)
    study.apply(edits.Sign("Reader, Rita", report=SignedReport(pdf, "a4", abstract)))


def sign_anew(study, *changes):
    for edit in (edits.Reopen(), *changes):
        study.apply(edit)
    sign(study, CORRECTED_PDF)


def to_dicom(study, address, **options):
    return send(study, Destination(Kind.DICOM, address, **options), Connections())


def to_hl7(study, address, **options):
    return send(study, Destination(Kind.HL7, address, **options), Connections())


def dropped_record(folder, length_ms, name="record"):
    """A flat record that does not end in zeros, as an unfinished copy may. Gives its header."""
    header = written_recording(folder, length_ms, name).path
    header.with_suffix(".dat").write_bytes(b"\1" * 4 * length_ms)
    return header
