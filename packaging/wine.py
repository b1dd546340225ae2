"""Runs the tests on Windows builds of Python and the libraries, under Wine on Linux."""

import hashlib
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / "build" / "wine"
PYTHON_FOLDER = FOLDER / "python"
PACKAGES = PYTHON_FOLDER / "Lib" / "site-packages"

_PYTHON_VERSION = "3.11"
_PROGRAMS = ("wine", "xvfb-run", "micromamba")
# pip judges a package's markers for Linux, and so leaves these out.
_ONLY_ON_WINDOWS = ("colorama", "tzdata")
# Wine 8 loads neither a newer Qt nor an extension that was built with Rust 1.78 or later.
_LOADED_BY_WINE = (
    *("PySide6-Essentials==6.8.3", "typer==0.16.1", "click<8.3"),
    *("cryptography<42.0.6", "python-bidi<0.5"),
)


def run_tests(arguments: list[str], pip: list[str]) -> int:
    """`pip` is the command that runs any pip on this machine."""
    if missing := [program for program in _PROGRAMS if not shutil.which(program)]:
        sys.exit(f"Install {' and '.join(missing)} first; docs/installation.md says how.")
    try:
        _set_up(pip)
    except subprocess.CalledProcessError as error:
        sys.exit(f"{error.cmd[0]} failed; check the network and its message, then try again.")
    # Python under Wine cannot use a terminal's handles, so it gets a pipe.
    with subprocess.Popen(
        ["wine", str(PYTHON_FOLDER / "python.exe"), "-m", "pytest", *arguments],
        cwd=ROOT,
        env=_environment(),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        bufsize=0,
    ) as tests:
        while tests.stdout and (output := tests.stdout.read(4096)):
            os.write(sys.stdout.fileno(), output)
    return tests.returncode


def _environment() -> dict[str, str]:
    return {
        **os.environ,
        "WINEPREFIX": str(FOLDER / "prefix"),
        "WINEDEBUG": "-all",
        # NumPy needs Microsoft's C library, which conda-forge's Python brings.
        "WINEDLLOVERRIDES": "ucrtbase=n,b;winedbg.exe=d",
        "QT_QPA_PLATFORM": "offscreen",
    }


def _set_up(pip: list[str]) -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    requirements = [*project["dependencies"], *project["optional-dependencies"]["test"]]
    requirements += [*_ONLY_ON_WINDOWS, *_LOADED_BY_WINE]
    digest = hashlib.sha256(repr((requirements, ROOT)).encode()).hexdigest()
    stamp = FOLDER / "installed"
    if stamp.is_file() and stamp.read_text() == digest:
        return
    print(f"Installing into {FOLDER}. The first time takes a few minutes.", file=sys.stderr)
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir(parents=True)
    conda = ["micromamba", "create", "--yes", "--quiet", "--platform=win-64", "-c", "conda-forge"]
    wheels = ["--platform=win_amd64", f"--python-version={_PYTHON_VERSION}", "--only-binary=:all:"]
    for command in (
        [*conda, "--prefix", str(PYTHON_FOLDER), f"python={_PYTHON_VERSION}"],
        [
            *pip,
            "install",
            "--quiet",
            "--no-warn-conflicts",
            *wheels,
            "--target",
            str(PACKAGES),
            *requirements,
        ],
        ["xvfb-run", "-a", "wineboot", "--init"],
        ["wine", "reg", "add", r"HKCU\Software\Wine", "/v", "Version", "/d", "win10", "/f"],
    ):
        subprocess.run(command, env=_environment(), stdin=subprocess.DEVNULL, check=True)
    # Wine's drive Z is the root of this machine's files.
    (PACKAGES / "workstation.pth").write_text(f"Z:{ROOT}\n", encoding="utf-8")
    # As on Windows, \\localhost\c$ is drive C, so that a test can reach a file through a share.
    (server := FOLDER / "prefix" / "dosdevices" / "unc" / "localhost").mkdir(parents=True)
    (server / "c$").symlink_to(FOLDER / "prefix" / "drive_c")
    stamp.write_text(digest)
