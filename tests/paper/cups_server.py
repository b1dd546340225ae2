"""A private CUPS server on loopback, with one queue that prints to PDF files."""

import ctypes.util
import os
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.clinic.servers import HOST, free_port

DRIVER = Path("/usr/share/ppd/cups-pdf/CUPS-PDF_opt.ppd")
QUEUE = "ward"

_SERVER = """Listen {address}
Browsing No
WebInterface No
DefaultAuthType Basic
<Policy default>
  JobPrivateValues none
  <Limit All>
    Order deny,allow
  </Limit>
</Policy>
"""
_FILES = """ServerRoot {home}
StateDir {home}/state
CacheDir {home}/cache
RequestRoot {home}/spool
TempDir {home}/temporary
AccessLog {home}/access.log
ErrorLog {home}/error.log
PageLog {home}/page.log
Printcap {home}/printcap
"""
_BACKEND = "Out {home}/tray\nSpool {home}/backend\nLog {home}\nGrp lpadmin\nLabel 1\n"


@dataclass(frozen=True)
class Cups:
    address: str
    tray: Path

    def run(self, *command):
        environment = {**os.environ, "CUPS_SERVER": self.address, "LC_ALL": "C"}
        environment["PATH"] += ":/usr/sbin"
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
        return done.stdout

    def take(self):
        """What has come out of the printer since the tray was last emptied."""
        printed = sorted(self.tray.glob("*.pdf"))
        return [path.rename(self.tray.parent / path.name) for path in printed]


@contextmanager
def cups_server():
    daemon = shutil.which("cupsd", path="/usr/sbin:/sbin")
    if not (daemon and DRIVER.exists() and os.geteuid() == 0):
        reason = "printing is tested as root, with Debian's cups and printer-driver-cups-pdf"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
    # The filters run as the user lp, who cannot enter pytest's own temporary folder.
    with tempfile.TemporaryDirectory(prefix="holter") as folder:
        home = Path(folder)
        cups = _configure(home)
        # The backend reads its settings from this one place only.
        settings = Path(f"/etc/cups/cups-pdf-{home.name}.conf")
        settings.write_text(_BACKEND.format(home=home))
        command = [daemon, "-f", "-c", home / "cupsd.conf", "-s", home / "cups-files.conf"]
        server = subprocess.Popen(command)
        try:
            _await_start(server, home)
            cups.run("lpadmin", "-p", QUEUE, "-E", "-v", f"cups-pdf:/{home.name}", "-P", DRIVER)
            yield cups
        finally:
            server.terminate()
            server.wait()
            settings.unlink()


def _configure(home):
    home.chmod(0o755)
    for name in ("state", "state/certs", "cache", "spool", "temporary", "tray"):
        (home / name).mkdir()
    shutil.chown(home / "temporary", group="lp")
    (home / "temporary").chmod(0o1770)
    address = f"{HOST}:{free_port()}"
    (home / "cupsd.conf").write_text(_SERVER.format(address=address))
    (home / "cups-files.conf").write_text(_FILES.format(home=home))
    return Cups(address, home / "tray")


def _await_start(server, home):
    """The daemon makes its certificate once it holds its port, and gives no other sign."""
    for _ in range(600):
        assert server.poll() is None, (home / "error.log").read_text()
        if (home / "state" / "certs" / "0").exists():
            return
        time.sleep(0.05)
    pytest.fail("cupsd did not start")


def use_server(monkeypatch, address):
    monkeypatch.setenv("CUPS_SERVER", address)
    if library := ctypes.util.find_library("cups"):
        # The library, which Qt shares, reads the variable only after forgetting its last server.
        ctypes.CDLL(library).cupsSetServer(None)


@pytest.fixture(scope="module")
def running_cups():
    with cups_server() as server:
        yield server


@pytest.fixture
def cups(running_cups, monkeypatch):
    """Every CUPS client in the test reaches this server, and no other."""
    use_server(monkeypatch, running_cups.address)
    running_cups.run("cancel", "-a", QUEUE)
    running_cups.run("cupsenable", "--release", QUEUE)
    running_cups.run("lpadmin", "-p", QUEUE, "-E")
    running_cups.take()
    return running_cups
