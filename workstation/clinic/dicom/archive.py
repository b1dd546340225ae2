"""Stores a report in a DICOM archive, by C-STORE."""

from pydicom.uid import EncapsulatedPDFStorage
from pynetdicom.status import STORAGE_SERVICE_CLASS_STATUS, code_to_category

from workstation.clinic.connections import Connections, Destination
from workstation.clinic.dicom.association import conversation, status_text
from workstation.clinic.dicom.document import encapsulated
from workstation.clinic.outgoing import Outgoing
from workstation.errors import HolterError
from workstation.language import Text

_DUPLICATE = 0x0111  # most archives answer a second copy with plain success


def deliver(report: Outgoing, archive: Destination, own: Connections) -> str:
    """Store the report, and give the archive's remark, if any. Failure raises `HolterError`."""
    document = encapsulated(report, own.issuer)
    with conversation(archive, own.ae_title, EncapsulatedPDFStorage) as talk:
        response = talk.association.send_c_store(document)
        code = talk.status(response)
    if code == 0:
        return ""
    if code == _DUPLICATE:
        return Text("The archive had it already.")
    text = status_text(response, STORAGE_SERVICE_CLASS_STATUS)
    if code_to_category(code) == "Warning":  # stays English: the library's category
        return Text("The archive stored it with a warning ({status}).", status=text)
    raise HolterError(
        Text(
            "{name} rejected the report ({status}); tell its administrator.",
            name=archive.address,
            status=text,
        )
    )


def check(archive: Destination, own: Connections) -> str:
    """Say that the archive takes PDF reports, or raise `HolterError`."""
    with conversation(archive, own.ae_title, EncapsulatedPDFStorage):
        return Text("{name} answers, and takes PDF reports.", name=archive.address)
