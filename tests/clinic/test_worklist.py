from contextlib import contextmanager
from datetime import date

import pytest
from pydicom import Dataset
from pynetdicom import AE, evt
from pynetdicom.sop_class import ModalityWorklistInformationFind

from tests.clinic import servers
from workstation.clinic.connections import Connections, Destination, Kind
from workstation.clinic.dicom.worklist import find_orders
from workstation.clinic.people import disagreements, readable_name
from workstation.clinic.sending import check_connection
from workstation.errors import HolterError
from workstation.recording import Patient


def write_orders(folder):
    details = {"PatientBirthDate": "19500201", "PatientSex": "F", "IssuerOfPatientID": "CITY"}
    details |= {"ReferringPhysicianName": "Gray^Gus", "ReasonForTheRequestedProcedure": "Syncope"}
    servers.write_order(folder, "A1", "P1", "Abel^Ann", **details)
    servers.write_order(folder, "A2", "P1", "Abel^Ann", planned="20260701", **details)
    servers.write_order(folder, "A5", "P1", "Abel^Ann", planned="20260801", modality="CT")
    servers.write_order(folder, "A10", "P10", "Иванова^Мария^Петровна")
    servers.write_order(folder, "A3", "P3", "Wang^XiaoDong=王^小东")
    servers.write_order(folder, "A4", "P4", "Müller^Jörg", "ISO_IR 100")


@pytest.fixture(scope="module", params=["Orthanc", "DCMTK", "DCMTK naming no character set"])
def worklist(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("worklist")
    if request.param == "Orthanc":
        with servers.orthanc(folder) as archive:
            write_orders(archive.worklists)
            yield Destination(Kind.DICOM, archive.address)
        return
    (folder / "ARCHIVE").mkdir()
    (folder / "ARCHIVE" / "lockfile").touch()
    write_orders(folder / "ARCHIVE")
    naming = "--keep-char-set" if request.param == "DCMTK" else "--return-no-char-set"
    with servers.dcmtk("wlmscpfs", "--single-process", naming, "-dfp", folder) as address:
        yield Destination(Kind.DICOM, address)


def found(worklist, **wanted):
    return find_orders(worklist, Connections(), **wanted)


def test_an_order_is_found_by_its_number(worklist):
    (item,) = found(worklist, accession_number="A1")
    assert item.patient == Patient("Abel, Ann", "P1", date(1950, 2, 1), "female")
    assert (item.referrer, item.procedure) == ("Gray, Gus", "Holter, 24 h")
    assert item.scheduled.study_uid == f"2.25.{int.from_bytes(b'A1')}"


def test_a_patients_orders_are_found_by_id_with_the_latest_ecg_first(worklist):
    numbers = [item.scheduled.accession_number for item in found(worklist, patient_id="P1")]
    assert numbers == ["A2", "A1", "A5"]
    assert found(worklist, patient_id="P") == []


def test_names_arrive_intact_in_any_script(worklist):
    names = [found(worklist, patient_id=one)[0].patient.name for one in ("P10", "P3", "P4")]
    assert names == ["Иванова, Мария Петровна", "王小东 (Wang, XiaoDong)", "Müller, Jörg"]


def test_the_test_of_a_connection_asks_for_a_worklist(worklist):
    assert "offers a worklist" in check_connection(worklist, Connections(), of_worklist=True)


@pytest.mark.parametrize("patient_id", ["", " ", "*", "P?", "P1\\P3", "1" * 65])
def test_a_search_that_would_match_many_patients_is_not_sent(patient_id):
    nobody = Destination(Kind.DICOM, f"A@{servers.HOST}:{servers.free_port()}")
    with pytest.raises(HolterError, match=r"[Tt]ype the"):
        found(nobody, patient_id=patient_id)


@contextmanager
def answering(answer):
    server = AE("A")
    server.add_supported_context(ModalityWorklistInformationFind)
    running = server.start_server(
        (servers.HOST, 0), block=False, evt_handlers=[(evt.EVT_C_FIND, answer)]
    )
    try:
        yield Destination(Kind.DICOM, f"A@{servers.HOST}:{running.server_address[1]}")
    finally:
        server.shutdown()


def order(number):
    answer = Dataset()
    answer.AccessionNumber, answer.PatientID = number, f"of {number}"
    return 0xFF00, answer


def test_a_server_that_ignores_the_number_does_not_give_another_patient():
    with answering(lambda _: iter([order("A1"), order("A2")])) as worklist:
        assert [item.patient.id for item in found(worklist, accession_number="A2")] == ["of A2"]


def test_a_list_that_breaks_off_is_an_error_and_not_a_shorter_list():
    def lost(event):
        yield order("A1")
        event.assoc.abort()

    for answer, cause in (
        (lost, "was lost"),
        (lambda _: iter([order("A1"), (0xA700, None)]), "A700"),
    ):
        with answering(answer) as worklist, pytest.raises(HolterError, match=cause):
            found(worklist, accession_number="A1")


def test_a_dicom_name_is_written_as_people_write_it():
    names = ("Doe^Jane^Ann^Dr^Jr", "Doe^^^^", "=王^小东", "王^小东", "")
    assert list(map(readable_name, names)) == ["Doe, Dr Jane Ann Jr", "Doe", "王小东", "王小东", ""]


@pytest.mark.parametrize(
    ("of_header", "differing"),
    [
        (Patient(), set()),
        (Patient("ANN_ABEL", "P1", date(1950, 2, 1), "F"), set()),
        (Patient("Amy Abel"), {"name"}),
        (Patient("", "P01", date(1950, 1, 2), "M"), {"id", "birth_date", "sex"}),
    ],
)
def test_a_header_disagrees_only_where_it_says_something_else(of_header, differing):
    listed = Patient("Abel, Ann Mary", "P1", date(1950, 2, 1), "female")
    assert disagreements(listed, of_header) == differing
