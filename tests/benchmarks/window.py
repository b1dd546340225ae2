"""The window's speed on the long records, driven by real key presses. It needs a display.

python -m tests.benchmarks.window FOLDER [DAYS]
"""

import gc
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path

from tests.benchmarks.day import analysed_study
from workstation.analysis import Label
from workstation.memory import collect_seldom
from workstation.study import open_study

SCAN_S = 4
RELABELLED = 50_000
PLACES = 7

# The real command, ended as soon as the study's first view and strip have been painted.
REOPEN = """
import os, sys
from workstation.cli import main
from workstation.gui.shell.main_window import MainWindow
show_opened = MainWindow._show_opened
def show_and_end(window, study):
    show_opened(window, study)
    window.repaint()
    os._exit(0)
MainWindow._show_opened = show_and_end
main(["open", sys.argv[1]])
"""


class Bench:
    def __init__(self, study):
        from PySide6.QtWidgets import QApplication

        from workstation.gui.shell.main_window import MainWindow

        self.application = QApplication([])
        self.window = MainWindow()
        collect_seldom()  # these two as the command does
        gc.freeze()
        self.window.resize(1920, 1080)
        self.window.show()
        self.window.activateWindow()
        self.window.show_study(study)
        self.session = self.window.session
        self.wait(0.5)

    def wait(self, seconds):
        from PySide6.QtCore import QEventLoop, QTimer

        loop = QEventLoop()
        QTimer.singleShot(round(1000 * seconds), loop.quit)
        loop.exec()

    def press(self, key):
        from PySide6.QtGui import QKeySequence
        from PySide6.QtTest import QTest

        keys = QKeySequence(key)[0]
        QTest.keyClick(self.window, keys.key(), keys.keyboardModifiers())

    def is_counting(self):
        screen = self.window.study_screen
        return getattr(screen.view, "waiting", False) or screen.timeline.is_outdated

    @contextmanager
    def timed(self, results):
        """Milliseconds until every count is in and the window has been painted."""
        start = time.perf_counter()
        yield
        for _ in range(2):  # a layout, then the paint that it asks for
            self.application.processEvents()
        while self.is_counting():
            self.wait(0.005)
        self.application.processEvents()
        results.append(1000 * (time.perf_counter() - start))
        self.wait(0.03)


def scan(bench, name, keys):
    bench.press("Ctrl+3")
    view, frames = bench.window.view, []
    for key in keys:
        bench.press(key)
    paint = view.phosphor.repaint
    view.phosphor.repaint = lambda: (paint(), frames.append(time.perf_counter()))
    bench.press("Space")
    run, cpu = view.run, time.thread_time()
    first, started = run.index, time.perf_counter()
    bench.wait(SCAN_S)
    cpu_ms = 1000 * (time.thread_time() - cpu) / len(frames)
    view.stop()
    del view.phosphor.repaint
    taken_s, scanned_s = frames[-1] - started, view.reel.due_s[run.index] - view.reel.due_s[first]
    print(
        f"{name:36} {scanned_s / taken_s:5.0f} times real time, "
        f"{len(frames) / taken_s:.0f} frames/s   (CPU {cpu_ms:.1f} ms a frame)"
    )


def timed_keys(bench, number):
    """For one view, the milliseconds of each kind of action."""
    session, times = bench.session, defaultdict(list)
    total = len(session.beats)
    for step in range(1, PLACES + 1):
        bench.press(f"Ctrl+{2 if number == 3 else 3}")
        bench.wait(0.03)
        with bench.timed(times["Change view"]):
            bench.press(f"Ctrl+{number}")
        with bench.timed(times["Jump"]):
            session.go_to_beat(total * step // (PLACES + 1) + number)
        for name, key in (("Label a beat", "F"), ("Delete a beat", "Del")):
            for each in (key, "Ctrl+Z"):
                before = session.review
                with bench.timed(times[name]):
                    bench.press(each)
                assert session.review is not before
    ventricular = (each for each in session.findings.templates if each.label is Label.VENTRICULAR)
    for name, positions in (
        ("Label a template", next(ventricular).positions),
        (f"Label {RELABELLED:,}", session.beats.position[:: total // RELABELLED][:RELABELLED]),
    ):
        session.select_beats(positions)
        bench.wait(0.1)
        for key in ("N", "Ctrl+Z", "S", "Ctrl+Z"):
            with bench.timed(times[name]):
                bench.press(key)
    return times


def views(bench):
    from workstation.gui.shell.view_table import VIEWS

    for number, view in enumerate(VIEWS, 1):
        times = timed_keys(bench, number)
        if number == 1:
            print(f"| Median (worst), ms | {' | '.join(times)} |")
        cells = (f"{statistics.median(ms):.0f} ({max(ms):.0f})" for ms in times.values())
        print(f"| {view.title} | {' | '.join(cells)} |", flush=True)


def reopen(path):
    seconds = []
    for _ in range(4):
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", REOPEN, path], check=True)
        seconds.append(f"{time.perf_counter() - start:.2f} s")
    print(f"Open, from the command: {seconds[0]} with the copy new; then {', '.join(seconds[1:])}")


def main(folder, days=1):
    analysed = analysed_study(folder, int(days))
    with tempfile.TemporaryDirectory() as home:
        os.environ["HOLTER_HOME"] = home
        path = Path(home) / analysed.name
        path.write_bytes(analysed.read_bytes())
        reopen(path)
        bench = Bench(open_study(path))
        print(f"{len(bench.session.beats):,} beats, {bench.application.platformName()}")
        views(bench)
        for speed, keys in ((240, ["+"] * 3), (1000, ["+"] * 2), (2000, ["+"])):
            for _ in range(3):
                bench.session.go_to_beat(0)
                scan(bench, f"Scan at {speed:,}", keys)
                keys = []
        bench.window.close()
    print(f"Peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
