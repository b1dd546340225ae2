import json
import shutil

import pytest

from tests.clinic import servers
from tests.clinic.servers import acknowledging, scripted
from tests.clinic.signed import CORRECTED_PDF, PDF, sign_anew, signed_study, to_hl7
from tests.paper.sheets import texts
from tests.study.building import study_of
from tests.study.storage.specimen import FOLDER, written_record
from workstation.analysis import EpisodeKind
from workstation.clinic import folder as to_folder
from workstation.clinic.connections import Connections, Destination, Kind, connections_path
from workstation.clinic.sending import Dispatch, give_up, send
from workstation.errors import HolterError
from workstation.paper import sign_study
from workstation.recording import Patient
from workstation.study import EditRefused, Status, edits, open_study
from workstation.study.abstract import Abstract
from workstation.study.exports.findings_json import findings_document
from workstation.study.sendings import Result
from workstation.study.summary import StudySummary

OWN = Connections()


@pytest.fixture
def tray(tmp_path):
    (tmp_path / "tray").mkdir()
    return Destination(Kind.FOLDER, str(tmp_path / "tray"), "Tray")


def reports_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def listed(study):
    summary = StudySummary.read(study.path)
    return summary.status, summary.unsent


def test_a_folder_gets_one_file_for_each_signed_report(study, tray, tmp_path):
    for _ in range(2):
        send(study, tray, OWN)
    sign_anew(study)
    send(study, tray, OWN)
    found = {name.rsplit("_", 1)[0]: pdf for name, pdf in reports_in(tmp_path / "tray").items()}
    assert found == {"holter_P-1_A-1_final": PDF, "holter_P-1_A-1_correction1": CORRECTED_PDF}


@pytest.mark.parametrize(
    ("patient_id", "written"), [("../a_b", "..%2Fa%5Fb"), ("И:1", "%D0%98%3A1"), ("7" * 65, "")]
)
def test_a_patient_id_never_leads_out_of_the_folder_or_reads_as_another(
    study_with, tray, tmp_path, patient_id, written
):
    send(study_with(patient=Patient(id=patient_id)), tray, OWN)
    (name,) = reports_in(tmp_path / "tray")
    assert name.split("_")[:3] == ["holter", written, "A-1"]


def test_a_failure_stays_until_the_report_has_gone_there(study, tray, tmp_path):
    share = Destination(Kind.FOLDER, str(tmp_path / "unmounted"), "Share")
    for destination in (share, tray):
        send(study, destination, OWN)
    status, (problem,) = listed(study)
    assert status is Status.SIGNED
    assert "Could not send the report to Share" in problem
    (tmp_path / "unmounted").mkdir()
    send(study, share, OWN)
    assert listed(study) == (Status.SENT, ())
    trail = [entry.description.split()[0] for entry in study.audit_trail[-6:]]
    assert trail == ["Began", "Could", "Began", "Sent", "Began", "Sent"]


def test_giving_up_is_on_the_record_and_does_not_count_as_sent(study, tmp_path):
    send(study, Destination(Kind.FOLDER, str(tmp_path / "mistyped"), "Share"), OWN)
    give_up(study, "Share")
    assert listed(study) == (Status.SIGNED, ())
    assert study.audit_trail[-1].description.startswith("Gave up")
    sign_anew(study)
    assert listed(study) == (Status.SIGNED, ())


def test_an_attempt_that_a_crash_cut_off_stays_visible(study, tray):
    Dispatch.begin(study, study.signed_report, tray, OWN)
    status, (problem,) = listed(study)
    assert (status, problem.endswith("No answer is recorded; send it again.")) == (
        Status.SIGNED,
        True,
    )


def test_a_fault_of_the_program_is_a_failed_attempt(study, tray, monkeypatch):
    monkeypatch.setattr(to_folder, "file_name", lambda _: 1 / 0)
    assert send(study, tray, OWN).result is Result.FAILED


def test_whoever_has_the_old_report_is_owed_the_correction(study, tray):
    with scripted(acknowledging([])) as address:
        to_hl7(study, address, name="Record")
    send(study, tray, OWN)
    study.apply(edits.Reopen())
    assert listed(study) == (Status.EDITED, ())
    study.apply(edits.Sign("Reader"))
    send(study, tray, OWN)
    assert listed(study) == (Status.SIGNED, ("The correction has not been sent to Record.",))
    give_up(study, "Record")
    assert listed(study) == (Status.SENT, ())


def test_a_late_answer_does_not_count_for_the_correction(study, tray):
    dispatch = Dispatch.begin(study, study.signed_report, tray, OWN)
    sign_anew(study)
    study.apply(dispatch.deliver())
    assert listed(study) == (Status.SIGNED, ("The correction has not been sent to Tray.",))
    assert study.signed_report.pdf == CORRECTED_PDF


def test_a_sent_study_opens_again_signed_locked_and_with_its_report(study, tray):
    send(study, tray, OWN)
    study.close()
    with open_study(study.path) as again:
        assert (again.status, again.listed_status) == (Status.SIGNED, Status.SENT)
        assert again.signed_report.pdf == PDF
        document = findings_document(again)
        assert (document["status"], document["sendings"][0]["result"]) == ("signed", "accepted")
        with pytest.raises(EditRefused):
            again.apply(edits.SetConclusion("Changed"))
        sign_anew(again)
    assert open_study(study.path, read_only=True).signatures_hold


def test_nothing_is_sent_that_is_unsigned_or_cannot_be_noted(study, tray, tmp_path):
    with pytest.raises(EditRefused, match="read-only"):
        send(open_study(study.path, read_only=True), tray, OWN)
    study.apply(edits.Reopen())
    with pytest.raises(HolterError, match="is not signed"):
        send(study, tray, OWN)
    assert reports_in(tmp_path / "tray") == {}


def test_a_study_of_format_1_is_sent_and_then_always_as_the_same_pdf(holter, tmp_path):
    written_record(tmp_path)
    path, out = shutil.copy(FOLDER / "format-1.sqlite", tmp_path / "old.holter"), tmp_path / "out"
    assert holter("send", path, "--folder", out)[0] == 0
    first = reports_in(out)
    assert "laid out after signing" in texts(out / next(iter(first)))[0]
    holter("clinic", "--name", "Another letterhead")
    assert holter("send", path, "--folder", out)[0] == 0
    assert reports_in(out) == first
    assert open_study(path, read_only=True).listed_status is Status.SENT


def test_the_figures_are_stored_with_the_signature_and_agree_with_page_one(study, tmp_path):
    study.apply(edits.Reopen())
    sign_study(study, "Reader")
    study.signed_report.write(tmp_path / "signed.pdf")
    stored = open_study(study.path, read_only=True).signed_report.abstract
    figures = {figure.code: figure.value for figure in stored.figures}
    page = " ".join(texts(tmp_path / "signed.pdf")[0].split())
    assert f"{figures['V_BEATS']} ventricular beats ({figures['V_BURDEN']} %)" in page
    assert f"Mean rate {figures['HR_MEAN']} bpm, lowest {figures['HR_MIN']}" in page


def figures_of(study):
    return {one.code: one.value for one in Abstract.of(study.review, study.findings).figures}


def test_a_rare_finding_is_not_rounded_to_none_and_an_unreadable_day_has_no_counts():
    assert figures_of(study_of("N" * 2000 + "V" + "N" * 1999))["V_BURDEN"] == "0.025"
    unreadable = study_of("NNN", episodes=[(EpisodeKind.UNREADABLE, 0, 3000)])
    assert figures_of(unreadable).keys() == {"RECORDED", "ANALYSED"}


def test_the_command_tries_every_destination_and_fails_if_one_does(holter, tmp_path):
    path, closed = signed_study(tmp_path), f"{servers.HOST}:{servers.free_port()}"
    status, out, err = holter("send", path, "--hl7", closed, "--folder", tmp_path / "new", "--json")
    assert [one["result"] for one in json.loads(out)] == ["failed", "accepted"]
    made, failed = err.splitlines()
    assert (status, "has been made" in made, "refused the connection" in failed) == (1, True, True)


def test_the_command_takes_a_saved_destination_by_name_or_by_address(holter, tmp_path):
    public, _, both = servers.certificate(tmp_path, "receiver")
    path = signed_study(tmp_path)
    with scripted(acknowledging(received := []), servers.server_tls(both)) as address:
        assert holter("send", path, "--hl7", address, "--tls", "--ca-file", public)[0] == 0
        saved = Destination(Kind.HL7, address, "Record", tls=True, ca_file=str(public))
        Connections(destinations=(saved,)).save()
        for way in (("--to", "record"), ("--hl7", address)):
            assert holter("send", path, *way)[:2] == (
                0,
                f"Sent the report to Record ({address}).\n",
            )
    assert len(received) == 3


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((), "Say where"),
        (("--dicom", "localhost:104"), "AET@HOST:PORT"),
        (("--dicom", "SEVENTEEN_LETTERS@localhost:104"), "up to 16"),
        (("--hl7", "localhost"), "HOST:PORT"),
        (("--hl7", "localhost:70000"), "port outside"),
        (("--hl7", "localhost:1", "--ca-file", "a.pem"), "only with TLS"),
        (("--hl7", "localhost:1", "--timeout", "nan"), "timeout must lie"),
        (("--folder", "out", "--tls"), "go with --dicom or --hl7"),
        (("--to", "nobody"), "no destination “nobody”"),
    ],
)
def test_a_bad_destination_gets_one_sentence_and_is_no_attempt(holter, tmp_path, arguments, cause):
    path = signed_study(tmp_path)
    before = path.read_bytes()
    status, _, err = holter("send", path, *arguments)
    assert (status, err.count("\n"), path.read_bytes()) == (1, 1, before)
    assert cause in err


def test_the_command_refuses_a_recording(holter, tmp_path):
    signed_study(tmp_path)
    assert "is not a study" in holter("send", tmp_path / "record.hea", "--folder", tmp_path)[2]


def test_connections_are_kept_as_they_were_set(tmp_path):
    assert Connections.load() == Connections()
    archive = Destination(Kind.DICOM, "MY PACS@[::1]:104", "Архив", tls=True, timeout_s=5)
    own = Connections(str(tmp_path), archive, (archive,), "LAB1", "Cardiology", "CITY")
    own.save()
    assert Connections.load() == own
    assert (archive.ae_title, archive.host, archive.port) == ("MY PACS", "::1", 104)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"TLS": True}, "TLS"),
        ({"tls": "false"}, "tls"),
        ({"address": "x"}, "HOST:PORT"),
        ({"kind": "fax"}, "kind"),
    ],
)
def test_a_mistake_in_the_file_of_connections_is_named_and_never_passed_over(more, cause):
    written = {"destinations": [{"kind": "hl7", "address": "localhost:1"} | more]}
    connections_path().write_text(json.dumps(written))
    with pytest.raises(HolterError, match=f"Cannot read the connections .*{cause}"):
        Connections.load()


@pytest.mark.parametrize("way", ["--to", "--folder"])
def test_a_saved_folder_that_is_missing_is_never_made(holter, tmp_path, way):
    share = tmp_path / "unmounted"
    Connections(destinations=(Destination(Kind.FOLDER, str(share)),)).save()
    assert holter("send", signed_study(tmp_path), way, share)[0] == 1
    assert not share.exists()


def test_a_correction_says_so_on_every_page(study, tmp_path):
    study.apply(edits.Reopen())
    sign_study(study, "Reader")
    study.signed_report.write(tmp_path / "signed.pdf")
    assert all("correction 1" in page for page in texts(tmp_path / "signed.pdf"))
