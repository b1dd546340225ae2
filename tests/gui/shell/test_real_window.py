"""`holter open` in a process of its own, on a real X server, judged by that server's pixels."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from PySide6.QtGui import QPixmap

from tests.gui import seen
from workstation.analysis import Label
from workstation.gui.style import theme
from workstation.study import Study

# Drives the real command from within: waits for the study, scans to a V, and takes the screen.
DRIVER = """
import json, sys
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from workstation.cli import main

application, timer = QApplication([]), QTimer(interval=50)

def steps():
    while not (window := application.activeWindow()) or not window.study_screen:
        for widget in application.topLevelWidgets():
            widget.activateWindow()
        yield
    QTest.keyClick(window, Qt.Key.Key_3, Qt.KeyboardModifier.ControlModifier)
    QTest.keyClicks(window, "4 ")
    while window.view.run:
        yield
    window.repaint()
    yield
    window.screen().grabWindow(0).save(sys.argv[2])
    parts = {"scan": window.view.phosphor, "strip": window.strip_panel.strip}
    print(json.dumps({
        name: [*part.mapToGlobal(QPoint()).toTuple(), *part.size().toTuple()]
        for name, part in parts.items()
    } | {"platform": application.platformName()}))
    window.close()

script = steps()
timer.timeout.connect(lambda: next(script, None))
timer.start()
main(["open", sys.argv[1]])
"""


@pytest.fixture
def display():
    if not shutil.which("Xvfb"):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Xvfb is not installed")
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1366x768x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


def test_a_real_window_draws_the_traces_of_scan_and_strip(display, simulated, tmp_path):
    with Study(*simulated) as study:
        study.save_as(tmp_path / "study.holter")
    ended = subprocess.run(
        [sys.executable, "-c", DRIVER, study.path, tmp_path / "screen.png"],
        env=os.environ | {"DISPLAY": display, "QT_QPA_PLATFORM": "xcb"},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert ended.returncode == 0, ended.stderr
    places, screen = json.loads(ended.stdout), QPixmap(str(tmp_path / "screen.png"))
    assert places["platform"] == "xcb"
    for name, share_of_width in (("scan", 0.4), ("strip", 0.8)):
        below_the_text = screen.copy(*places[name]).copy(
            0, 70, places[name][2], places[name][3] - 100
        )
        ink = seen.near(below_the_text, theme.LIGHT.trace, 120)
        assert ink.any(axis=0).mean() > share_of_width
        assert ink.mean() < 0.2
        assert seen.near(below_the_text, theme.LIGHT.label(Label.VENTRICULAR)).sum() > 100
