import subprocess
import sys

import pdfplumber
import pytest

from workstation import simulation
from workstation.recording import open_recording
from workstation.simulation.demo import write_simulated

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")


@pytest.fixture(autouse=True)
def no_display(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize("arguments", [(), ("open",), ("open", ".")])
def test_with_no_display_the_window_says_so_in_one_sentence(holter, arguments):
    status, _, error = holter(*arguments)
    assert status == 1
    assert error.startswith("There is no display")
    assert error.count("\n") == 1


def test_a_display_that_qt_cannot_use_gets_one_sentence_and_no_abort(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")  # with no DISPLAY for it
    ended = subprocess.run([sys.executable, "-m", "workstation"], capture_output=True, text=True)
    assert ended.returncode == 1
    assert ended.stderr.startswith("The window cannot be opened")
    assert ended.stderr.count("\n") == 1


def test_a_missing_source_is_named_where_it_was_typed(holter):
    status, _, error = holter("open", "nowhere/119")
    assert status == 1
    assert "nowhere/119" in error
    assert error.count("\n") == 1


def test_with_no_display_the_demo_writes_its_report(holter, monkeypatch, tmp_path):
    short = open_recording(write_simulated(tmp_path))
    monkeypatch.setattr(simulation, "demo_recording", lambda _progress: short)
    status, output, error = holter("demo")
    assert status == 0
    assert "no display" in error
    with pdfplumber.open(output.strip()) as report:
        assert "simulated" in report.pages[0].extract_text().lower()


def test_open_with_no_source_shows_the_study_list(holter, monkeypatch):
    opened = []
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    monkeypatch.setattr(
        "workstation.gui.shell.application.run_window", lambda *a: opened.append(a) or 0
    )
    assert holter("open")[0] == 0
    assert opened == [()]


def test_a_display_that_does_not_answer_still_gives_the_demo_report(monkeypatch, tmp_path):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")  # with no DISPLAY for it
    short_demo = (
        "import sys; from workstation import cli, recording, simulation;"
        "simulation.demo_recording = lambda _: recording.open_recording(sys.argv[1]);"
        "cli.main(['demo'])"
    )
    command = [sys.executable, "-c", short_demo, write_simulated(tmp_path)]
    ended = subprocess.run(command, capture_output=True, text=True)
    assert ended.returncode == 0
    with pdfplumber.open(ended.stdout.strip()) as report:
        assert "simulated" in report.pages[0].extract_text().lower()


def test_the_window_starts_without_the_libraries_that_are_slow_to_load():
    program = "import sys, workstation.gui.shell.application; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    loaded = set(done.stdout.decode().split())
    assert "PySide6.QtWidgets" in loaded
    assert not loaded & {
        "onnxruntime",
        "pandas",
        "pydicom",
        "pypdfium2",
        "reportlab",
        "scipy.ndimage",
        "scipy.signal",
    }
