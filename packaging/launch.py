"""Sets the workstation up in .venv and runs it. It needs nothing but Python.

python packaging/launch.py              open the window on the demo patient
python packaging/launch.py test         run the tests; further arguments go to pytest
python packaging/launch.py test-wine    the same on Windows builds, under Wine on Linux
python packaging/launch.py lint         run ruff, mypy and import-linter
python packaging/launch.py wheel        build the wheel, install it elsewhere and try it
python packaging/launch.py bundle       build the desktop bundle in dist/
python packaging/launch.py COMMAND ...  run any holter command
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

import check_wheel
import system_packages

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
TESTED_VERSIONS = ROOT / "packaging" / "tested-versions.txt"
OLDEST_PYTHON = TESTED_PYTHON = (3, 11)

_IN_PARALLEL = ["--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]
_LINTERS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])


def main(arguments: list) -> int:
    if sys.version_info[:2] < OLDEST_PYTHON:
        sys.exit("The workstation needs Python {}.{} or later.".format(*OLDEST_PYTHON))
    command, *rest = arguments or ["demo"]
    if command == "lint":
        install("test,lint")
        return max(run(linter, ROOT) for linter in _LINTERS)
    if command == "test-wine":
        import wine  # it needs Python 3.11, which is checked above

        _create_environment()
        return wine.run_tests(rest or _IN_PARALLEL, [str(SCRIPTS / "python"), "-m", "pip"])
    if command == "wheel":
        check_wheel.main(_pins())
        return 0
    has_libraries = system_packages.provide(system_packages.missing_libraries())
    if command == "test":
        # A test that lacks one of these skips, and says so.
        system_packages.provide(system_packages.missing_test_tools())
        install("test")
        return (
            run(["python", "-m", "pytest", *(rest or _IN_PARALLEL)], ROOT) if has_libraries else 1
        )
    if command == "bundle":
        install("bundle")
        return run(["python", "packaging/build_bundle.py", *rest], ROOT)
    install("")
    return run(["python", "-m", "workstation", command, *rest], Path.cwd())


def run(command: list, folder: Path) -> int:
    path = f"{SCRIPTS}{os.pathsep}{os.environ.get('PATH', '')}"
    program = str(SCRIPTS / command[0])
    return subprocess.call([program, *command[1:]], cwd=folder, env={**os.environ, "PATH": path})


def install(extras: str) -> None:
    """Do nothing if these extras are installed for this folder and these requirements."""
    wanted = (ROOT / "pyproject.toml").read_bytes() + TESTED_VERSIONS.read_bytes() + bytes(ROOT)
    digest = hashlib.sha256(wanted).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extras}"
    if stamp.is_file() and stamp.read_text() == digest:
        return
    print(f"Installing into {ENVIRONMENT}. The first time takes a minute or two.", file=sys.stderr)
    _create_environment()
    pip = ["python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *_pins()]
    if run([*pip, "--editable", f".[{extras}]" if extras else "."], ROOT):
        sys.exit("The installation failed; check the network and pip's message, then try again.")
    stamp.write_text(digest)


def _pins() -> list:
    """The tested versions may have no builds for another Python, which gets the newest in range."""
    return ["-c", str(TESTED_VERSIONS)] if sys.version_info[:2] == TESTED_PYTHON else []


def _create_environment() -> None:
    def succeeds(*command: str) -> bool:
        try:
            return subprocess.run(command, capture_output=True, check=False).returncode == 0
        except OSError:
            return False

    if succeeds(str(SCRIPTS / "python"), "-m", "pip", "--version"):
        return
    # Debian and Ubuntu ship Python without this part.
    if not succeeds(sys.executable, "-c", "import ensurepip"):
        system_packages.provide([system_packages.VENV])
    if not succeeds(sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)):
        sys.exit(f"Cannot create {ENVIRONMENT}; check that Python has venv and may write there.")


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
