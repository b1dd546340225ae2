"""Stores a report in a DICOM archive, by C-STORE."""

from pydicom.uid import EncapsulatedPDFStorage
from pynetdicom.status import STORAGE_SERVICE_CLASS_STATUS, code_to_category

from workstation.clinic.connections import Connections, Destination
from workstation.clinic.dicom.association import conversation, status_text
from workstation.clinic.dicom.document import encapsulated
from workstation.clinic.outgoing import Outgoing
from workstation.errors import HolterError

_DUPLICATE = 0x0111  # most archives answer a second copy with plain success


def deliver(report: Outgoing, archive: Destination, own: Connections) -> str:
    """Give the archive's remark, if it has one. Raises `HolterError` unless it has the report."""
    document = encapsulated(report, own.issuer)
    with conversation(archive, own.ae_title, EncapsulatedPDFStorage) as talk:
        response = talk.association.send_c_store(document)
        code = talk.status(response)
    if code == 0:
        return ""
    if code == _DUPLICATE:
        return "The archive had it already."
    text = status_text(response, STORAGE_SERVICE_CLASS_STATUS)
    if code_to_category(code) == "Warning":
        return f"The archive stored it with a warning ({text})."
    raise HolterError(f"{archive.address} rejected the report ({text}); tell its administrator.")


def check(archive: Destination, own: Connections) -> str:
    with conversation(archive, own.ae_title, EncapsulatedPDFStorage):
        return f"{archive.address} answers, and takes PDF reports."
