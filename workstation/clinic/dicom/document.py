"""A signed report as a DICOM Encapsulated PDF (PS3.3 A.45.1)."""

import re
from collections.abc import Sequence

from pydicom.dataset import Dataset, FileMetaDataset
from pydicom.uid import EncapsulatedPDFStorage, ExplicitVRLittleEndian

from workstation import __version__
from workstation.clinic.outgoing import HOLTER_STUDY, Outgoing, stamp, uid_of
from workstation.clinic.people import name_parts, sex_code
from workstation.errors import HolterError
from workstation.language import Text
from workstation.study.sendings import Filing

UTF_8 = "ISO_IR 192"
SHORT_STRING, LONG_STRING = 16, 64
"""The most characters of an accession number, and of a patient ID or a name (PS3.5 6.2)."""

# DICOM has no escapes, so its delimiters in a name become their full-width forms.
_FULL_WIDTH = {ord(delimiter): ord(delimiter) + 0xFEE0 for delimiter in "\\^="}
_CONTROLS = r"\x00-\x1f\x7f-\x9f\ud800-\udfff"


def encapsulated(report: Outgoing, issuer: str) -> Dataset:
    """The report as a dataset. Raises `HolterError` if an identifier cannot go in unchanged."""
    document = Dataset()
    document.file_meta = FileMetaDataset()
    document.file_meta.TransferSyntaxUID = ExplicitVRLittleEndian
    document.SpecificCharacterSet = UTF_8
    document.SOPClassUID = EncapsulatedPDFStorage
    document.SOPInstanceUID = uid_of(report.filing.report_id, "instance")
    _add_patient(document, report, issuer)
    _add_study(document, report)
    _add_series(document, report)
    _add_report(document, report)
    return document


def fits(text: str, most: int) -> bool:
    """Whether DICOM can carry this identifier as it is."""
    return len(text) <= most and not re.search(rf"[\\{_CONTROLS}]", text)


def _add_patient(document: Dataset, report: Outgoing, issuer: str) -> None:
    report.require_patient_id()
    patient = report.patient
    document.PatientName = _person(report.names)
    document.PatientID = _identifier(Text("patient ID"), patient.id, LONG_STRING)
    if issuer := report.issuer(issuer):
        document.IssuerOfPatientID = _identifier(Text("issuer of patient IDs"), issuer, LONG_STRING)
    document.PatientBirthDate = f"{patient.birth_date:%Y%m%d}" if patient.birth_date else ""
    document.PatientSex = sex_code(patient.sex)


def _add_study(document: Dataset, report: Outgoing) -> None:
    clock = report.clock
    document.StudyInstanceUID = report.filing.study_uid
    document.AccessionNumber = _identifier(Text("order number"), report.order.number, SHORT_STRING)
    document.StudyID = document.AccessionNumber
    document.StudyDate = f"{clock.start_date:%Y%m%d}" if clock.start_date else ""
    document.StudyTime = "" if clock.start_time is None else f"{clock.start_time:%H%M%S}"
    document.StudyDescription = "Holter ECG"  # stays English: a DICOM field
    document.ReferringPhysicianName = _person([name_parts(report.order.referrer)])


def _add_series(document: Dataset, report: Outgoing) -> None:
    """A correction has a series of its own, so that an archive's list names it as one."""
    document.Modality = "ECG"
    document.SeriesInstanceUID = uid_of(report.filing.report_id, "series")
    document.SeriesNumber = report.version
    document.SeriesDescription = report.title
    document.ConversionType = "WSD"  # made on a workstation
    document.Manufacturer = ""
    document.ManufacturerModelName = "Holter workstation"  # stays English: a DICOM field
    document.SoftwareVersions = __version__


def _add_report(document: Dataset, report: Outgoing) -> None:
    signed_at, concept = report.signature.signed_at, Dataset()
    concept.CodeValue, concept.CodeMeaning, concept.CodingSchemeDesignator = HOLTER_STUDY
    document.InstanceNumber = 1
    document.ContentDate, document.ContentTime = f"{signed_at:%Y%m%d}", f"{signed_at:%H%M%S}"
    document.AcquisitionDateTime = stamp(report.started_at)
    document.BurnedInAnnotation = "YES"
    document.DocumentTitle = report.title
    document.ConceptNameCodeSequence = [concept]
    document.VerificationFlag = "VERIFIED"
    if report.replaces:
        document.PredecessorDocumentsSequence = list(map(_reference, report.replaces))
    document.MIMETypeOfEncapsulatedDocument = "application/pdf"
    # Every value has an even length. The true one tells a reader to drop the padding.
    document.EncapsulatedDocument = report.pdf + bytes(len(report.pdf) % 2)
    document.EncapsulatedDocumentLength = len(report.pdf)


def _reference(earlier: Filing) -> Dataset:
    study, series, instance = Dataset(), Dataset(), Dataset()
    instance.ReferencedSOPClassUID = EncapsulatedPDFStorage
    instance.ReferencedSOPInstanceUID = uid_of(earlier.report_id, "instance")
    series.SeriesInstanceUID = uid_of(earlier.report_id, "series")
    series.ReferencedSOPSequence = [instance]
    study.StudyInstanceUID = earlier.study_uid
    study.ReferencedSeriesSequence = [series]
    return study


def _identifier(what: str, text: str, most: int) -> str:
    """An identifier is never altered to fit, as it might then be somebody else's."""
    if not fits(text, most):
        raise HolterError(
            Text(
                "DICOM cannot carry the {field} “{words}”: it takes {most} characters at "
                "most, and no backslash or line break; correct it, and send again.",
                field=what,
                words=text,
                most=most,
            )
        )
    return text


def _person(scripts: Sequence[Sequence[str]]) -> str:
    def text(part: str) -> str:
        return re.sub(f"[{_CONTROLS}]+", " ", part).translate(_FULL_WIDTH)

    written = ("^".join(map(text, parts[:5])) for parts in scripts[:3])
    return "=".join(
        one if len(one) <= LONG_STRING else f"{one[: LONG_STRING - 3]}..." for one in written
    )
