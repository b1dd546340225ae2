"""The window's speed on the day-long record, driven by real key presses.

xvfb-run -a -s "-screen 0 1920x1080x24" python -m tests.benchmarks.window [--days 14]
"""

import argparse
import gc
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from tests.benchmarks.day import day_record

SCAN_S = 6
RELABELLED = 50_000

# The real command, ended as soon as the study's first view and strip have been painted.
REOPEN = """
import os, sys
from workstation.cli import main
from workstation.gui.main_window import MainWindow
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

        from workstation.gui.main_window import MainWindow

        self.application = QApplication([])
        self.window = MainWindow()
        gc.freeze()  # as `run_window` does
        self.window.resize(1920, 1080)
        self.window.show()
        self.window.activateWindow()
        self.window.show_study(study)
        self.desk = self.window.desk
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
        """Until the window has been painted: wall time, and the GUI thread's CPU time."""
        wall, cpu = time.perf_counter(), time.thread_time()
        yield
        for _ in range(2):  # a layout, then the paint that it asks for
            self.application.processEvents()
        while self.is_counting():
            self.wait(0.005)
        self.application.processEvents()
        results.append((1000 * (time.perf_counter() - wall), 1000 * (time.thread_time() - cpu)))
        self.wait(0.03)


def show(name, results):
    wall, cpu = zip(*results, strict=True)
    print(
        f"{name:36} median {statistics.median(wall):5.0f} ms, worst {max(wall):5.0f} ms"
        f"   (CPU {statistics.median(cpu):.0f}, {max(cpu):.0f})"
    )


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


def views(bench):
    from workstation.gui.view_table import VIEWS

    total = len(bench.desk.beats)
    for number, view in enumerate(VIEWS, 1):
        first, again, jumps, pages, relabels = [], [], [], [], []
        with bench.timed(first):
            bench.press(f"Ctrl+{number}")
        for step in range(1, 8):
            bench.press(f"Ctrl+{2 if number == 3 else 3}")
            bench.desk.go_to_beat(total * step // 9)
            bench.wait(0.03)
            with bench.timed(again):
                bench.press(f"Ctrl+{number}")
            with bench.timed(jumps):
                bench.desk.go_to_beat(total * step // 8 - 1)
            with bench.timed(pages):
                bench.press("PgDown")
        bench.desk.select_beats(bench.desk.beats.position[:: total // RELABELLED][:RELABELLED])
        for key in ("V", "Ctrl+Z", "S", "Ctrl+Z"):
            with bench.timed(relabels):
                bench.press(key)
        for name, results in (
            ("first shown", first),
            ("change of view", again),
            ("jump", jumps),
            ("page", pages),
            (f"relabel {RELABELLED:,}", relabels),
        ):
            show(f"{view.title}: {name}", results)


def reopen(path):
    results = []
    for _ in range(3):
        wall, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run([sys.executable, "-c", REOPEN, path], check=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
        results.append((1000 * (time.perf_counter() - wall), 1000 * cpu))
    show("Reopen, from the command", results)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=1)
    parser.add_argument("--folder", type=Path, default=Path(tempfile.gettempdir()) / "bench")
    arguments = parser.parse_args()
    header = day_record(arguments.folder, arguments.days)
    analysed = arguments.folder / "window" / f"{header.stem}.holter"
    if not analysed.exists():  # in a process of its own, so that the memory below is the window's
        command = ["-m", "workstation", "analyze", header, "--out", analysed.parent]
        subprocess.run([sys.executable, *command], check=True, capture_output=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["HOLTER_HOME"] = home
        path = Path(home) / analysed.name
        path.write_bytes(analysed.read_bytes())
        reopen(path)

        from workstation.study import open_study

        bench = Bench(open_study(path))
        print(f"{len(bench.desk.beats):,} beats, {bench.application.platformName()}")
        views(bench)
        bench.desk.go_to_beat(0)
        scan(bench, "Scan of the recording at 240", ["Up"] * 3)
        scan(bench, "Scan of one class at 2,000", ["T", "Up", "Up", "Up"])
        bench.window.close()
    print(f"Peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
