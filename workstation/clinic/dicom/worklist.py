"""Asks a DICOM modality worklist for a patient's orders (PS3.4 K.6.1)."""

from contextlib import suppress
from datetime import date

from pydicom import Dataset
from pydicom.multival import MultiValue
from pynetdicom.sop_class import ModalityWorklistInformationFind  # type: ignore[attr-defined]
from pynetdicom.status import MODALITY_WORKLIST_SERVICE_CLASS_STATUS, code_to_category

from workstation.clinic.connections import Connections, Destination
from workstation.clinic.dicom.association import conversation, status_text
from workstation.clinic.dicom.document import LONG_STRING, SHORT_STRING, UTF_8, fits
from workstation.clinic.people import readable_name
from workstation.clinic.worklist_item import WorklistItem
from workstation.errors import HolterError
from workstation.language import Text
from workstation.recording import Patient
from workstation.study.order import Scheduled

_RETURN_KEYS = (
    "PatientName", "PatientID", "IssuerOfPatientID", "PatientBirthDate", "PatientSex",
    "AccessionNumber", "StudyInstanceUID", "ReferringPhysicianName", "RequestingPhysician",
    "RequestedProcedureDescription", "ReasonForTheRequestedProcedure",
    "PlacerOrderNumberImagingServiceRequest", "FillerOrderNumberImagingServiceRequest",
)  # fmt: skip
# stays English: DICOM keywords
_STEP_KEYS = ("Modality", "ScheduledProcedureStepStartDate", "ScheduledProcedureStepDescription")
_STEPS_TAG = 0x0040_0100  # a sequence, whose bytes are not text
_SEXES = {"F": "female", "M": "male", "O": "other"}


def find_orders(
    server: Destination, own: Connections, patient_id: str = "", accession_number: str = ""
) -> list[WorklistItem]:
    """The orders that have exactly the given ID and number: ECG first, and then the latest."""
    wanted = {"PatientID": patient_id.strip(), "AccessionNumber": accession_number.strip()}
    wanted = {key: text for key, text in wanted.items() if text}
    query, items = _query(wanted), []
    with conversation(server, own.ae_title, ModalityWorklistInformationFind) as talk:
        for response, found in talk.association.send_c_find(query, ModalityWorklistInformationFind):
            code = talk.status(response)
            if code_to_category(code) == "Pending":  # stays English: the library's category
                if found is None:
                    raise HolterError(
                        Text(
                            "{name} sent an unreadable order; tell its administrator.",
                            name=server.address,
                        )
                    )
                _settle_character_set(found)
                # A server need not match on the accession number, and may send every order.
                if all(_text(found, key) == text for key, text in wanted.items()):
                    items.append(_item(found))
            elif code:
                text = status_text(response, MODALITY_WORKLIST_SERVICE_CLASS_STATUS)
                raise HolterError(
                    Text(
                        "{name} rejected the search ({status}); tell its administrator.",
                        name=server.address,
                        status=text,
                    )
                )
    return sorted(
        dict.fromkeys(items),
        key=lambda item: (item.may_be_holter, item.planned_for or date.min),
        reverse=True,
    )


def check(server: Destination, own: Connections) -> str:
    """Say that the server offers a worklist, or raise `HolterError`."""
    with conversation(server, own.ae_title, ModalityWorklistInformationFind):
        return Text("{name} answers, and offers a worklist.", name=server.address)


def _query(wanted: dict[str, str]) -> Dataset:
    if not wanted:
        raise HolterError(
            Text("Type the patient ID or the order number, to look it up in the worklist.")
        )
    for key, text in wanted.items():
        if (
            "*" in text
            or "?" in text
            or not fits(text, LONG_STRING if key == "PatientID" else SHORT_STRING)
        ):
            raise HolterError(
                Text(
                    "The worklist cannot look for “{typed}”; type the whole ID or number.",
                    typed=text,
                )
            )
    query, step = Dataset(), Dataset()
    query.SpecificCharacterSet = UTF_8
    for dataset, keys in ((query, _RETURN_KEYS), (step, _STEP_KEYS)):
        for key in keys:
            setattr(dataset, key, wanted.get(key, ""))
    query.ScheduledProcedureStepSequence = [step]
    return query


def _settle_character_set(found: Dataset) -> None:
    """If the server names no character set, read its text as UTF-8 or, failing that, Latin-1."""
    if not found.get("SpecificCharacterSet"):
        with suppress(UnicodeDecodeError):
            for element in found.elements():
                if element.is_raw and element.tag != _STEPS_TAG:
                    (element.value or b"").decode()
            implicit, little_endian = found.original_encoding
            found.set_original_encoding(implicit, little_endian, ["UTF8"])


def _item(found: Dataset) -> WorklistItem:
    step = next(iter(found.get("ScheduledProcedureStepSequence") or ()), Dataset())
    name, patient_id = _text(found, "PatientName"), _text(found, "PatientID")
    born, sex = _date(found, "PatientBirthDate"), _SEXES.get(_text(found, "PatientSex"), "")
    procedure = _text(found, "RequestedProcedureDescription") or _text(
        step, "ScheduledProcedureStepDescription"
    )
    referrer = _text(found, "ReferringPhysicianName") or _text(found, "RequestingPhysician")
    return WorklistItem(
        Patient(readable_name(name), patient_id, born, sex),
        Scheduled(
            patient_id,
            _text(found, "AccessionNumber"),
            _text(found, "StudyInstanceUID"),
            name,
            _text(found, "IssuerOfPatientID"),
            _text(found, "PlacerOrderNumberImagingServiceRequest"),
            _text(found, "FillerOrderNumberImagingServiceRequest"),
        ),
        readable_name(referrer),
        _text(found, "ReasonForTheRequestedProcedure"),
        _text(step, "Modality"),  # stays English: a DICOM keyword
        procedure,
        _date(step, "ScheduledProcedureStepStartDate"),
    )


def _text(found: Dataset, key: str) -> str:
    value = found.get(key) or ""
    return ("\\".join(map(str, value)) if isinstance(value, MultiValue) else str(value)).strip()


def _date(found: Dataset, key: str) -> date | None:
    with suppress(ValueError):
        return date.fromisoformat(_text(found, key))
    return None
