import base64
import re
import socket
import struct

import pytest
from hl7apy.consts import VALIDATION_LEVEL
from hl7apy.mllp import AbstractHandler, MLLPServer
from hl7apy.parser import parse_message

from tests.clinic import servers
from tests.clinic.servers import HOST, acknowledging, scripted
from tests.clinic.signed import PDF, sign_anew, to_hl7
from workstation.clinic.connections import Connections, Destination, Kind
from workstation.clinic.sending import check_connection, send
from workstation.recording import Patient
from workstation.study import Status, edits
from workstation.study.order import Order, Scheduled
from workstation.study.sendings import Result

LARGE_PDF = PDF + bytes(30_000_000)  # more than the sockets' buffers hold
AWKWARD = 'a|b^c\\d~e&f \\F\\ \\.br\\ "" ОК 好'


@pytest.fixture
def through():
    """Sends a study to hl7apy's server, and gives the message once hl7apy has found it valid."""
    received = []

    class Accepting(AbstractHandler):
        def reply(self):
            received.append(self.incoming_message)
            its_id = self.incoming_message.split("|")[9]
            return f"\x0bMSH|^~\\&|||||20260603||ACK|1|P|2.5.1\rMSA|AA|{its_id}\r\x1c\r"

    def sent(study, own=Connections(), **options):  # noqa: B008
        attempt = send(study, Destination(Kind.HL7, address, **options), own)
        assert attempt.result is Result.ACCEPTED
        # hl7apy holds OBX-5 to 199 characters, as if it were ST. FT may have 65,536.
        abridged = re.sub(r"(\|FT\|[^|]*\|\|)[^|]*", r"\1text", received[-1])
        strict = parse_message(abridged, validation_level=VALIDATION_LEVEL.STRICT)
        assert strict.validate()
        assert (strict.name, strict.version) == ("ORU_R01", "2.5.1")
        return parse_message(received[-1], find_groups=False)

    with servers.serving(MLLPServer(HOST, 0, {"ORU^R01^ORU_R01": (Accepting,)})) as address:
        yield sent


def observations(message):
    return {one.obx_3.ce_1.value: one for one in message.obx}


def unescaped(text):
    """HL7 2.5.1, 2.7. hl7apy leaves this to its caller."""
    named = {"F": "|", "S": "^", "T": "&", "R": "~", "E": "\\", ".br": "\n"}
    return re.sub(
        r"\\([^\\]*)\\",
        lambda found: named.get(found[1]) or bytes.fromhex(found[1][1:]).decode(),
        text,
    )


def test_the_message_has_the_patient_the_order_the_figures_and_the_pdf(study_with, through):
    study = study_with(edits.SetConclusion("Three V beats"))
    own = Connections(facility="LAB", issuer="CITY")
    message = through(study, own, application="EHR", facility="WARD")
    header, found = message.msh, observations(message)
    names = [getattr(header, f"msh_{number}").value for number in (3, 4, 5, 6, 18)]
    assert names == ["HOLTER", "LAB", "EHR", "WARD", "UNICODE UTF-8"]
    assert message.pid.value == "PID|1||P-1^^^CITY^MR||Abel^Ann||19500201|F"
    request = [getattr(message.obr, f"obr_{number}").value for number in (2, 3, 7, 8, 18, 25, 32)]
    assert request == ["A-1", "A-1", "20260601235900", "20260601235930", "A-1", "F", "&Reader&Rita"]
    figures = [
        found[code].obx_5.value for code in ("BEATS", "HR_MEAN", "V_BEATS", "V_BURDEN", "PAUSES")
    ]
    assert figures == ["30", "60", "3", "10.0", "0"]
    assert found["HR_MEAN"].obx_6.value == "/min^^UCUM"
    assert not {"PAUSE_MAX", "URGENT"} & found.keys()
    assert found["CONCLUSION"].obx_5.value == "Three V beats"
    *kind, content = found["18754-2"].obx_5.value.split("^")
    assert (kind, base64.b64decode(content)) == (["", "AP", "PDF", "Base64"], PDF)
    assert study.listed_status is Status.SENT


def test_an_urgent_finding_is_flagged(study_with, through):
    study = study_with(letters="N" * 30)
    sign_anew(study, edits.DeleteBeats(study.review.beats.position[10:16]))
    found = observations(through(study))
    assert (found["URGENT"].obx_8.value, found["PAUSE_MAX"].obx_5.value) == ("AA", "7.00")


def test_the_worklists_numbers_and_names_go_back(study_with, through):
    scheduled = Scheduled("P-1", "A-1", "2.25.7", "Wang^XiaoDong=王^小东", "CITY", "PL-9", "FI-9")
    order = edits.SetOrder(Order(number="A-1", scheduled=scheduled))
    message = through(study_with(order, patient=Patient("王小东 (Wang, XiaoDong)", "P-1")))
    assert [name.value for name in message.pid.pid_5] == ["Wang^XiaoDong^^^^^^A", "王^小东^^^^^^I"]
    assert message.orc.value == "ORC|RE|PL-9|FI-9"


def test_users_text_stays_text(study_with):
    conclusion = f"{AWKWARD}\r\nOBX|99|NM|BEATS||0\n\nlast"
    name, received = f"{AWKWARD}\x1c\r\x0bPID|2", []
    order = edits.SetOrder(Order(number="1|2", referrer='""'))
    study = study_with(edits.SetConclusion(conclusion), order, patient=Patient(name, "P^1"))
    with scripted(acknowledging(received)) as address:
        assert to_hl7(study, address).result is Result.ACCEPTED
    message = parse_message(received[0], find_groups=False)
    assert (len(message.pid), len(message.pid.pid_5), len(message.pid.pid_5[0].children)) == (
        1,
        1,
        1,
    )
    assert "99" not in [one.obx_1.value for one in message.obx]
    # hl7apy escapes what it has read a second time, so the texts come from the bytes received.
    rows = [segment.split("|") for segment in received[0].split("\r")]
    assert [unescaped(text) for text in (rows[1][5], rows[1][3].split("^")[0], rows[3][2])] == [
        name,
        "P^1",
        "1|2",
    ]
    assert '""' not in rows[3][16]
    assert unescaped(rows[-3][5]) == conclusion.replace("\r", "")


def test_a_nameless_patient_and_a_study_without_an_order_make_a_valid_message(study_with, through):
    message = through(study_with(edits.SetOrder(Order()), patient=Patient(id="P-1")))
    assert message.obr.obr_3.value
    assert not message.obr.obr_2


def test_a_repeat_is_the_same_message_and_a_correction_replaces_it(study_with, through):
    study = study_with(edits.SetOrder(Order()))
    first = through(study)
    assert through(study).value == first.value
    sign_anew(study, edits.SetConclusion("Now abnormal"))
    second = through(study)
    assert second.msh.msh_10.value != first.msh.msh_10.value
    assert second.obr.obr_3.value == first.obr.obr_3.value
    assert {second.obr.obr_25.value, *(one.obx_11.value for one in second.obx)} == {"C"}


def failure_of(study, address, **options):
    attempt = to_hl7(study, address, **options)
    assert (attempt.result, study.listed_status) == (Result.FAILED, Status.SIGNED)
    return attempt.detail


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ({"code": "AE", "rest": "|No such patient"}, "rejected the report (AE, No such patient)"),
        ({"code": "AR", "rest": "\nERR|||204^Unknown key"}, "(AR, 204^Unknown key)"),
        ({"code": "CE"}, "rejected"),
        ({"code": "CR"}, "rejected"),
        ({"code": ""}, "rejected"),
        ({"control_id": "other"}, "a different message"),
    ],
)
def test_only_an_accepting_acknowledgement_of_this_message_counts(study, answer, cause):
    with scripted(acknowledging([], **answer)) as address:
        assert cause in failure_of(study, address)


def test_a_commit_accept_counts(study):
    with scripted(acknowledging([], "CA")) as address:
        assert to_hl7(study, address).result is Result.ACCEPTED


@pytest.mark.parametrize(
    "answer",
    [
        b"OK\x1c\r",
        b"\x0b\x1c\r",
        b"\x0bMSH\x1c\r",
        b"\x0bMSH|^~\\&|A\r\x1c\r",
        b"\x0bMSH|^~\\&\rMSA|AA\x1c\r",
        bytes(99_000),
    ],
    ids=range(6),
)
def test_an_answer_that_is_no_acknowledgement(study, answer):
    with scripted(lambda link, ended: (link.sendall(answer), ended.wait())) as address:
        assert "no HL7 acknowledgement" in failure_of(study, address)


def test_a_refused_connection(study):
    assert "refused the connection" in failure_of(study, f"{HOST}:{servers.free_port()}")


@pytest.mark.parametrize("pdf", [PDF, LARGE_PDF], ids=["small", "large"])
def test_a_receiver_that_never_answers(study_with, pdf):
    with scripted(servers.silent) as address:
        assert "did not answer within 1 s" in failure_of(study_with(pdf=pdf), address, timeout_s=1)


def test_a_connection_that_is_lost_half_way(study_with):
    def reset(link, _):
        link.recv(1000)
        link.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))

    def half_an_answer(link, _):
        link.recv(1 << 16)
        link.sendall(b"\x0bMSH|^~\\&\rMSA|AA|")

    for answer, pdf in ((reset, LARGE_PDF), (half_an_answer, PDF)):
        with scripted(answer) as address:
            assert "was lost" in failure_of(study_with(pdf=pdf), address)


def test_a_report_without_a_patient_id_does_not_leave(study_with):
    with scripted(acknowledging(received := [])) as address:
        assert "has no ID" in failure_of(study_with(patient=Patient("Abel")), address)
    assert received == []


def test_tls_verifies_the_receiver_and_shows_our_own_certificate(study, tmp_path):
    public, _, both = servers.certificate(tmp_path, "receiver")
    ours, _, with_key = servers.certificate(tmp_path, "holter")
    trusting, received = {"tls": True, "ca_file": str(public)}, []
    with scripted(acknowledging(received), servers.server_tls(both, ours)) as address:
        assert "is not trusted" in failure_of(study, address, tls=True)
        assert "TLS" in failure_of(study, address)
        assert "TLS" in failure_of(study, address, **trusting)
        assert "PEM file" in failure_of(study, address, **trusting, certificate_file=str(ours))
        assert received == []
        attempt = to_hl7(study, address, **trusting, certificate_file=str(with_key))
    assert attempt.result is Result.ACCEPTED


def test_tls_refuses_a_trusted_certificate_of_another_host(study, tmp_path):
    public, _, both = servers.certificate(tmp_path, "receiver", of="DNS:other.invalid")
    with scripted(acknowledging([]), servers.server_tls(both)) as address:
        assert "mismatch" in failure_of(study, address, tls=True, ca_file=str(public))


def test_the_test_of_a_connection_sends_nothing():
    with scripted(acknowledging(received := [])) as address:
        assert "none was sent" in check_connection(Destination(Kind.HL7, address), Connections())
    assert received == []
