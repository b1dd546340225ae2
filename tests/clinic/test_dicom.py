import socket
from contextlib import contextmanager

import pydicom
import pytest
from pydicom.uid import EncapsulatedPDFStorage
from pynetdicom import AE, evt

from tests.clinic import servers
from tests.clinic.servers import HOST, dcmtk, faults_in, scripted
from tests.clinic.signed import CORRECTED_PDF, PATIENT, PDF, sign_anew, to_dicom
from workstation.clinic.connections import Connections, Destination, Kind
from workstation.clinic.sending import check_connection, send
from workstation.errors import HolterError
from workstation.recording import Patient
from workstation.study import Status, edits
from workstation.study.order import Order, Scheduled
from workstation.study.sendings import Result

LARGE_PDF = PDF + bytes(30_000_000)  # more than the sockets' buffers hold
SCHEDULED = Scheduled("P-1", "A-1", "2.25.77", "Wang^XiaoDong=王^小东", "CITY")
FROM_THE_WORKLIST = edits.SetOrder(Order(number="A-1", scheduled=SCHEDULED))


@pytest.fixture
def archive(tmp_path):
    with servers.orthanc(tmp_path / "orthanc") as running:
        yield running


@pytest.fixture
def stored(tmp_path):
    """Sends a study to DCMTK, and gives the object that arrived, once dciodvfy has passed it."""
    (folder := tmp_path / "stored").mkdir()

    def through(study):
        before = set(folder.iterdir())
        assert to_dicom(study, address).result is Result.ACCEPTED
        (file,) = set(folder.iterdir()) - before
        assert faults_in(file) == []
        return pydicom.dcmread(file)

    with dcmtk("storescp", "-od", folder) as address:
        yield through


def test_the_archive_gives_back_the_same_pdf_under_the_patient_and_the_order(study_with, archive):
    study = study_with(FROM_THE_WORKLIST)
    assert to_dicom(study, archive.address).result is Result.ACCEPTED
    (instance,) = archive.instances()
    assert archive.pdf(instance) == PDF
    expected = {
        "PatientName": "Abel^Ann",
        "PatientID": "P-1",
        "IssuerOfPatientID": "CITY",
        "PatientBirthDate": "19500201",
        "PatientSex": "F",
        "AccessionNumber": "A-1",
        "StudyInstanceUID": "2.25.77",
        "StudyDate": "20260601",
        "VerificationFlag": "VERIFIED",
    }
    assert expected.items() <= archive.tags(instance).items()
    assert study.listed_status is Status.SENT


def test_sending_again_makes_no_duplicate_and_a_correction_joins_the_same_study(study, archive):
    for _ in range(2):
        assert to_dicom(study, archive.address).result is Result.ACCEPTED
    (first,) = archive.instances()
    sign_anew(study, edits.SetConclusion("Now abnormal"))
    for _ in range(2):
        assert to_dicom(study, archive.address).result is Result.ACCEPTED
    (second,) = set(archive.instances()) - {first}
    old, new = archive.tags(first), archive.tags(second)
    assert new["StudyInstanceUID"] == old["StudyInstanceUID"]
    assert new["DocumentTitle"] == "Holter report, correction 1"
    (series,) = new["PredecessorDocumentsSequence"][0]["ReferencedSeriesSequence"]
    assert series["ReferencedSOPSequence"][0]["ReferencedSOPInstanceUID"] == old["SOPInstanceUID"]
    assert archive.pdf(second) == CORRECTED_PDF
    assert (len(PDF) % 2, len(CORRECTED_PDF) % 2) == (1, 0)


def test_a_report_and_its_correction_pass_the_validator(study, stored):
    assert "PredecessorDocumentsSequence" not in stored(study)
    sign_anew(study)
    assert "PredecessorDocumentsSequence" in stored(study)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Иванова, Мария Петровна", "Иванова^Мария Петровна"),
        ("王小东", "王小东"),
        ("Ann Abel", "Ann Abel"),
        ("A|b^c\\d=e\r\nf", "A|b＾c＼d＝e f"),
        ("x" * 80, "x" * 61 + "..."),
        ("", ""),
    ],
)
def test_a_name_arrives_as_one_name(study_with, stored, name, expected):
    assert stored(study_with(patient=Patient(name, "P-1"))).PatientName == expected


def test_a_name_of_over_64_bytes_arrives_whole(study_with, archive):
    """The standard counts characters. dciodvfy counts bytes, so the archive is asked instead."""
    name = "Константинопольская, Александра Владиславовна"
    to_dicom(study_with(patient=Patient(name, "P-1")), archive.address)
    assert archive.tags(archive.instances()[0])["PatientName"] == name.replace(", ", "^")


def test_the_worklists_own_name_goes_back_unless_it_was_changed(study_with, stored):
    study = study_with(FROM_THE_WORKLIST, patient=Patient("王小东 (Wang, XiaoDong)", "P-1"))
    assert stored(study).PatientName == SCHEDULED.patient_name
    sign_anew(study, edits.SetPatient(Patient("王晓东", "P-1")))
    assert stored(study).PatientName == "王晓东"


def test_another_order_never_goes_under_the_worklists_study(study_with, stored):
    study = study_with(edits.SetOrder(Order(number="A-2", scheduled=SCHEDULED)))
    assert stored(study).StudyInstanceUID != SCHEDULED.study_uid


def test_one_patients_order_is_never_sent_with_another_patients_id(study_with):
    study = study_with(FROM_THE_WORKLIST, edits.SetPatient(Patient("Cain", "P-2")))
    assert "is for patient ID “P-1”" in failure_of(study, f"A@{HOST}:{servers.free_port()}")


def test_a_correction_of_the_patient_is_filed_apart_with_a_warning(study, stored):
    first = stored(study)
    sign_anew(study, edits.SetPatient(Patient("Cain", "P-2")))
    second = stored(study)
    assert second.StudyInstanceUID != first.StudyInstanceUID
    assert "PredecessorDocumentsSequence" not in second
    (warning,) = study.review.misfiled
    assert f"patient ID “{PATIENT.id}”" in warning


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (edits.SetPatient(Patient("Abel")), "has no ID"),
        (edits.SetPatient(Patient("Abel", "P\\1")), "cannot carry the patient ID"),
        (edits.SetOrder(Order(number="1" * 17)), "cannot carry the order number"),
    ],
)
def test_an_identifier_is_never_altered_to_fit(study_with, change, cause):
    assert cause in to_dicom(study_with(change), f"A@{HOST}:{servers.free_port()}").detail


def failure_of(study, address, **options):
    attempt = to_dicom(study, address, **options)
    assert (attempt.result, study.listed_status) == (Result.FAILED, Status.SIGNED)
    return attempt.detail


def test_a_refused_connection(study):
    assert "refused the connection" in failure_of(study, f"A@{HOST}:{servers.free_port()}")


def test_a_server_that_never_answers(study):
    with scripted(servers.silent) as address:
        assert "did not answer within 1 s" in failure_of(study, f"A@{address}", timeout_s=1)


def test_a_server_that_is_not_dicom(study):
    with scripted(lambda link, _: link.sendall(b"HTTP/1.1 400 Bad Request\r\n\r\n")) as address:
        assert "was lost" in failure_of(study, f"A@{address}")


@pytest.mark.parametrize("pdf", [PDF, LARGE_PDF], ids=["small", "large"])
def test_an_archive_that_stops_reading(study_with, pdf):
    with dcmtk("storescp", "--ignore", "--sleep-during", "600") as address:
        assert "did not answer" in failure_of(study_with(pdf=pdf), address, timeout_s=2)


@pytest.mark.parametrize("when", ["--abort-during", "--abort-after"])
def test_a_connection_that_is_lost_half_way(study_with, when):
    with dcmtk("storescp", "--ignore", when) as address:
        assert "was lost" in failure_of(study_with(pdf=LARGE_PDF), address)


def test_an_archive_that_knows_neither_title_rejects_the_connection(study, archive):
    assert "rejected the connection" in failure_of(study, archive.address.replace("ARCHIVE", "X"))
    stranger = send(study, Destination(Kind.DICOM, archive.address), Connections(ae_title="X"))
    assert stranger.result is Result.FAILED
    assert archive.instances() == []


@contextmanager
def answering(status, service=EncapsulatedPDFStorage):
    server = AE("A")
    server.add_supported_context(service)
    handlers = [(evt.EVT_C_STORE, lambda _: status)]
    running = server.start_server((HOST, 0), block=False, evt_handlers=handlers)
    try:
        yield f"A@{HOST}:{running.server_address[1]}"
    finally:
        server.shutdown()


@pytest.mark.parametrize(
    ("status", "result", "words"),
    [
        (0xA700, Result.FAILED, "A700, Refused: Out of Resources"),
        (0xC123, Result.FAILED, "rejected the report"),
        (0x1234, Result.FAILED, "rejected the report"),
        (0xB000, Result.ACCEPTED, "stored it with a warning"),
        (0x0111, Result.ACCEPTED, "had it already"),
    ],
)
def test_only_a_status_that_means_stored_counts_as_sent(study, status, result, words):
    with answering(status) as address:
        attempt = to_dicom(study, address)
    assert attempt.result is result
    assert words in attempt.detail


def test_the_test_of_a_connection_asks_whether_the_archive_takes_pdf():
    with answering(0) as address:
        assert "takes PDF" in check_connection(Destination(Kind.DICOM, address), Connections())
    with (
        answering(0, pydicom.uid.CTImageStorage) as address,
        pytest.raises(HolterError, match="does not offer “Encapsulated PDF Storage”"),
    ):
        check_connection(Destination(Kind.DICOM, address), Connections())


def test_an_unknown_host_is_named(study, monkeypatch):
    def unknown(*_, **__):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    assert "is not known" in failure_of(study, "A@pacs.invalid:104")


def test_tls_verifies_the_archive_and_shows_our_own_certificate(study, tmp_path):
    public, key, _ = servers.certificate(tmp_path, "archive")
    ours, _, with_key = servers.certificate(tmp_path, "holter")
    trusting = {"tls": True, "ca_file": str(public)}
    with dcmtk("storescp", "--ignore", "+tls", key, public, "+cf", ours) as address:
        assert "is not trusted" in failure_of(study, address, tls=True)
        assert "TLS" in failure_of(study, address)
        assert "TLS" in failure_of(study, address, **trusting)
        attempt = to_dicom(study, address, **trusting, certificate_file=str(with_key))
    assert attempt.result is Result.ACCEPTED


def test_tls_refuses_a_trusted_certificate_of_another_host(study, tmp_path):
    public, key, _ = servers.certificate(tmp_path, "archive", of="DNS:other.invalid")
    with dcmtk("storescp", "--ignore", "+tls", key, public, "-ic") as address:
        assert "mismatch" in failure_of(study, address, tls=True, ca_file=str(public))
