"""The downloader, against a server of the test's own on the loopback interface."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from workstation.errors import Cancelled, HolterError
from workstation.evaluation.databases import NST
from workstation.evaluation.download import download

FOLDER = "/nstdb/1.0.0/"
BIG = "118e24.dat"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, name = self.server, self.path.removeprefix(FOLDER)
        server.requests.append(name)
        if name not in server.files:
            return self.send_error(404)
        if name == BIG and server.stalls:
            return server.released.wait()
        content = server.files[name]
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        breaks = name == BIG and server.requests.count(BIG) <= server.breaks
        return self.wfile.write(content[: 60_000 if breaks else None])

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        names = [f"{record}.{kind}" for record in NST.records for kind in ("hea", "dat", "atr")]
        files = {name: name.encode() for name in [*names, "RECORDS", "bw.dat", "../outside"]}
        files[BIG] = bytes(range(256)) * 1000
        sums = "".join(f"{hashlib.sha256(v).hexdigest()} {name}\n" for name, v in files.items())
        server.files = files | {"SHA256SUMS.txt": sums.encode()}
        server.requests, server.breaks, server.stalls = [], 0, False
        server.released = threading.Event()
        server.address = f"http://127.0.0.1:{server.server_port}"
        thread = threading.Thread(target=server.serve_forever, args=(0.005,))
        thread.start()
        yield server
        server.released.set()
        server.shutdown()
        thread.join()


def test_it_fetches_the_databases_files_and_no_other_with_rising_progress(server, tmp_path):
    shares = []
    folder = download(NST, tmp_path, server.address, shares.append)
    fetched = {path.name: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    assert folder == tmp_path / "nstdb"
    assert fetched.keys() == server.files.keys() - {"SHA256SUMS.txt", "../outside"}
    assert all(content == server.files[name] for name, content in fetched.items())
    assert shares == pytest.approx(sorted(shares))
    assert shares[-1] == 1


def test_a_second_run_fetches_only_what_is_damaged(server, tmp_path):
    folder = download(NST, tmp_path, server.address)
    (folder / "119e00.atr").write_bytes(b"damaged")
    server.requests.clear()
    download(NST, tmp_path, server.address)
    assert server.requests == ["SHA256SUMS.txt", "119e00.atr"]
    assert (folder / "119e00.atr").read_bytes() == b"119e00.atr"


def test_a_broken_connection_is_tried_again(server, tmp_path):
    server.breaks = 2
    assert (download(NST, tmp_path, server.address) / BIG).read_bytes() == server.files[BIG]


def test_a_later_run_goes_on_with_the_file_that_broke_off(server, tmp_path):
    server.breaks = 3
    with pytest.raises(HolterError, match=r"broke off.*run the same command again"):
        download(NST, tmp_path, server.address)
    assert {path.name for path in (tmp_path / "nstdb").iterdir()} == {"RECORDS", "118e24.hea"}
    folder = download(NST, tmp_path, server.address)
    assert server.requests.count("118e24.hea") == 1
    assert (folder / BIG).read_bytes() == server.files[BIG]
    assert not list(folder.glob(".draft-*"))


def test_a_server_that_stops_answering_is_given_up(server, tmp_path, monkeypatch):
    server.stalls = True

    def shorten_the_wait(_share):
        if (tmp_path / "nstdb" / "118e24.hea").exists():
            monkeypatch.setattr("workstation.evaluation.download._LONGEST_WAIT_S", 0.1)

    with pytest.raises(HolterError, match=r"118e24\.dat \(the server stopped answering"):
        download(NST, tmp_path, server.address, shorten_the_wait)


def test_a_failure_of_tls_is_named(server, tmp_path):
    with pytest.raises(HolterError, match="no trusted connection"):
        download(NST, tmp_path, server.address.replace("http", "https"))


def test_a_file_with_the_wrong_checksum_is_never_kept(server, tmp_path):
    server.files[BIG] = b"another file"
    with pytest.raises(HolterError, match=r"118e24\.dat \(it does not match its published SHA-256"):
        download(NST, tmp_path, server.address)
    assert not list(tmp_path.rglob(f"{BIG}*")) + list(tmp_path.rglob(".draft-*"))


def test_a_server_without_the_database_is_named(server, tmp_path):
    server.files["SHA256SUMS.txt"] = b"<html>Welcome</html>"
    with pytest.raises(HolterError, match="is not the MIT-BIH Noise Stress Test Database"):
        download(NST, tmp_path, server.address)
    del server.files["SHA256SUMS.txt"]
    with pytest.raises(
        HolterError, match=r"Cannot fetch .*SHA256SUMS\.txt \(the server answered 404\)"
    ):
        download(NST, tmp_path, server.address)


def test_cancelling_keeps_what_has_arrived(server, tmp_path):
    def cancel_after_the_big_file(_share):
        if (tmp_path / "nstdb" / BIG).exists():
            raise Cancelled

    with pytest.raises(Cancelled):
        download(NST, tmp_path, server.address, cancel_after_the_big_file)
    download(NST, tmp_path, server.address)
    assert server.requests.count(BIG) == 1


def test_a_folder_that_cannot_be_written_is_not_blamed_on_the_network(server, tmp_path):
    (tmp_path / "nstdb").write_text("a file is in the way")
    with pytest.raises(HolterError, match="Cannot write to"):
        download(NST, tmp_path, server.address)


def test_the_command_downloads_from_a_given_server(server, holter, tmp_path):
    status, out, _ = holter("download", "nstdb", "--out", tmp_path, "--from", server.address)
    assert status == 0
    assert str(tmp_path / "nstdb") in out
    assert (tmp_path / "nstdb" / BIG).read_bytes() == server.files[BIG]


def test_the_command_says_that_aha_is_not_public_before_it_fetches_anything(
    server, holter, tmp_path
):
    status, _, err = holter("download", "nstdb", "aha", "--out", tmp_path, "--from", server.address)
    assert (status, server.requests) == (1, [])
    assert "mitdb, nstdb, cudb, edb" in err
    assert "ECRI" in err
