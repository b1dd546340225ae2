"""Counterparts on loopback: Orthanc, DCMTK's servers, and servers that go wrong on purpose."""

import http.client
import json
import os
import shutil
import socket
import socketserver
import ssl
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import pytest
from pydicom import Dataset
from pydicom.uid import ExplicitVRLittleEndian

HOST = "127.0.0.1"
_WORKLIST_PLUGIN = "/usr/share/orthanc/plugins/libModalityWorklists.so"


def program(name, package):
    """From the system, as pynetdicom installs programs under DCMTK's names."""
    if path := shutil.which(name, path="/usr/bin:/usr/sbin") if os.name == "posix" else None:
        return path
    reason = f"this is tested with {name}, from Debian's {package}"
    return (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def free_port():
    with socket.socket() as free:
        free.bind((HOST, 0))
        return free.getsockname()[1]


@contextmanager
def running(command, port):
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            for _ in range(1200):
                assert server.poll() is None, f"{command} has ended"
                with suppress(OSError), socket.create_connection((HOST, port)):
                    break
                time.sleep(0.05)
            yield
        finally:
            server.kill()


@dataclass(frozen=True)
class Orthanc:
    address: str
    http_port: int
    worklists: Path

    def ask(self, path, method="GET"):
        connection = http.client.HTTPConnection(HOST, self.http_port)
        try:
            connection.request(method, path)
            response = connection.getresponse()
            assert response.status == 200, path
            return response.read()
        finally:
            connection.close()

    def instances(self):
        return json.loads(self.ask("/instances"))

    def tags(self, instance):
        return json.loads(self.ask(f"/instances/{instance}/simplified-tags"))

    def pdf(self, instance):
        return self.ask(f"/instances/{instance}/pdf")


@contextmanager
def orthanc(folder):
    """An archive with a worklist, which knows the workstation as HOLTER."""
    executable, dicom_port, http_port = program("Orthanc", "orthanc"), free_port(), free_port()
    (folder / "worklists").mkdir(parents=True)
    settings = {
        "StorageDirectory": str(folder / "storage"),
        "IndexDirectory": str(folder / "storage"),
        "HttpPort": http_port,
        "RemoteAccessAllowed": False,
        "DicomAet": "ARCHIVE",
        "DicomPort": dicom_port,
        "DicomCheckCalledAet": True,
        "DicomAlwaysAllowStore": False,
        "DicomModalities": {"holter": ["HOLTER", HOST, 104]},
        "DefaultEncoding": "Utf8",
        "Plugins": [_WORKLIST_PLUGIN],
        "Worklists": {"Enable": True, "Database": str(folder / "worklists")},
    }
    (folder / "orthanc.json").write_text(json.dumps(settings))
    with running([executable, folder / "orthanc.json"], http_port):
        yield Orthanc(f"ARCHIVE@{HOST}:{dicom_port}", http_port, folder / "worklists")


@contextmanager
def dcmtk(name, *options):
    """Gives the address of one of DCMTK's servers."""
    port = free_port()
    with running([program(name, "dcmtk"), *options, str(port)], port):
        yield f"ARCHIVE@{HOST}:{port}"


def faults_in(dicom_file):
    """The errors that dciodvfy finds against the standard."""
    checked = subprocess.run([program("dciodvfy", "dicom3tools"), dicom_file], capture_output=True)
    lines = checked.stderr.decode(errors="replace").splitlines()
    assert "EncapsulatedPDF" in lines
    return [line for line in lines if line.startswith("Error")]


def write_order(folder, number, patient_id, name, character_set="ISO_IR 192", **more):
    """A worklist file. Gives the order's study UID."""
    order, step = Dataset(), Dataset()
    order.SpecificCharacterSet = character_set
    order.AccessionNumber = order.RequestedProcedureID = step.ScheduledProcedureStepID = number
    order.PatientID, order.PatientName = patient_id, name
    order.StudyInstanceUID = f"2.25.{int.from_bytes(number.encode())}"
    order.RequestedProcedureDescription = step.ScheduledProcedureStepDescription = "Holter, 24 h"
    step.Modality, step.ScheduledStationAETitle = more.pop("modality", "ECG"), "HOLTER"
    step.ScheduledProcedureStepStartDate = more.pop("planned", "20260601")
    step.ScheduledProcedureStepStartTime = "0900"
    order.ScheduledProcedureStepSequence = [step]
    order.update(more)
    order.ensure_file_meta()
    order.file_meta.TransferSyntaxUID = ExplicitVRLittleEndian
    order.file_meta.MediaStorageSOPClassUID = "1.2.840.10008.5.1.4.31"
    order.file_meta.MediaStorageSOPInstanceUID = order.StudyInstanceUID
    order.save_as(folder / f"{number}.wl", enforce_file_format=True)
    return order.StudyInstanceUID


def certificate(folder, name, of=f"IP:{HOST}"):
    """A certificate that signs itself: NAME.crt, NAME.key, and both in NAME.pem."""
    public, key, both = (folder / f"{name}.{ending}" for ending in ("crt", "key", "pem"))
    command = [program("openssl", "openssl"), "req", "-x509", "-newkey", "rsa:2048", "-nodes"]
    command += ["-subj", f"/CN={name}", "-addext", f"subjectAltName={of}"]
    subprocess.run([*command, "-keyout", key, "-out", public], check=True, capture_output=True)
    both.write_bytes(public.read_bytes() + key.read_bytes())
    return public, key, both


@contextmanager
def serving(server):
    """Run a server of the standard library's kind, and give its address."""
    thread = threading.Thread(target=server.serve_forever, args=(0.01,))
    thread.start()
    try:
        yield f"{HOST}:{server.server_address[1]}"
    finally:
        server.shutdown()
        thread.join()
        server.server_close()


@contextmanager
def scripted(answer, tls=None):
    """A server that calls `answer(connection, ended)`. `ended` is set when the test is over."""
    ended = threading.Event()

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            with (
                suppress(OSError),
                (
                    tls.wrap_socket(self.request, server_side=True) if tls else self.request
                ) as connection,
            ):
                answer(connection, ended)

    with serving(socketserver.ThreadingTCPServer((HOST, 0), Handler)) as address:
        try:
            yield address
        finally:
            ended.set()


def server_tls(both, client_authority=None):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(both)
    if client_authority:
        context.verify_mode = ssl.CERT_REQUIRED
        context.load_verify_locations(client_authority)
    return context


def silent(_connection, ended):
    ended.wait()


def acknowledging(received, code="AA", rest="", control_id=None, gate=None):
    """An HL7 receiver for `scripted`. With a `gate`, it answers only once that is set."""

    def answer(connection, ended):
        block = bytearray()
        while not block.endswith(b"\x1c\r"):
            if not (piece := connection.recv(1 << 16)):
                return
            block += piece
        received.append(block[1:-2].decode())
        while gate and not (gate.wait(0.01) or ended.is_set()):
            pass
        its_id = control_id or received[-1].split("|")[9]
        text = f"\x0bMSH|^~\\&|EHR||HOLTER||20260603||ACK|1|P|2.5.1\rMSA|{code}|{its_id}{rest}\r"
        connection.sendall(text.encode())
        connection.sendall(b"\x1c\r")

    return answer
