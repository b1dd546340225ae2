"""Builds the wheel, installs it outside the checkout, and uses it as a clinic would."""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
_PATIENT = "王小明 Иванов"
_READ_BACK = """
import sys, pypdfium2, workstation
assert sys.prefix in workstation.__file__, f"{workstation.__file__} is not the installed wheel"
pages = pypdfium2.PdfDocument("report.pdf")
text = pages[0].get_textpage().get_text_range()
assert sys.argv[1] in text, f"The patient is not in {text[:200]!a}"
assert "Holter report" not in text, "The report is in English: the wheel has no catalogue"
"""


def main(pins: list) -> None:
    """`pins` are further arguments for pip."""
    with tempfile.TemporaryDirectory(prefix="holter-wheel-") as name:
        folder = Path(name).resolve()
        venv.create(folder / "environment", with_pip=True)
        scripts = folder / "environment" / ("Scripts" if os.name == "nt" else "bin")
        environment = {**os.environ, "HOLTER_HOME": str(folder / "home"), "PYTHONPATH": ""}

        def run(program: str, *arguments: object) -> None:
            command = [str(scripts / program), *map(str, arguments)]
            if subprocess.call(command, cwd=folder, env=environment):
                sys.exit(f"The wheel fails at: {' '.join(command)}")

        pip = ("python", "-m", "pip", "--quiet", "--disable-pip-version-check")
        run(*pip, "wheel", "--no-deps", ROOT)
        run(*pip, "install", "--no-compile", *pins, *folder.glob("*.whl"))
        run("holter", "simulate", "gain")
        options = ("--patient-name", _PATIENT, "--language", "ru", "-o", "report.pdf")
        run("holter", "report", "gain.hea", *options)
        run("python", "-c", _READ_BACK, _PATIENT)
        print("OK: the wheel prints a report")
        if (SHARED / "released").is_dir() or os.environ.get("CI") == "true":
            for check in ("program.py", "study_opens.py"):
                run("python", SHARED / "released" / check, SHARED / "ecg" / "mitdb")
        else:
            print(f"Skipped: the checks of earlier releases are not in {SHARED / 'released'}")
