"""Rewrites keys.md from the table of actions, and the manual's screenshots from the demo patient.

python docs/regenerate.py [--keys-only]
"""

import argparse
import os
import tempfile
import threading
from datetime import time
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from workstation.gui.shell.action_table import MENUS
from workstation.gui.shell.help import key_sections
from workstation.gui.shell.main_window import MainWindow
from workstation.gui.shell.view_table import VIEWS
from workstation.simulation import demo_recording
from workstation.simulation.script import elapsed_s
from workstation.study.sources import open_for_review

DOCS = Path(__file__).resolve().parent
WINDOW_SIZE = (1440, 900)
QUIET_TURNS = 12
KEYS_IN_A_ROW = 3

# The picture's name, the time of day at the cursor, and the keys that lead to it.
SHOTS = (
    ("summary", time(16, 24), "Ctrl+1"),
    ("templates", time(10, 5), "Ctrl+2 T T"),
    ("page", time(10, 5), "Ctrl+4"),
    ("events", time(16, 24), "Ctrl+5 Tab"),
    ("rhythm", time(21, 7), "Ctrl+6"),
    ("trends", time(17, 40), "Ctrl+7"),
    ("report", time(16, 24), "K Ctrl+8"),
    ("scan", time(10, 6), "Ctrl+3 Ctrl+T Right C"),
)


def keys_page() -> str:
    lines = [
        "# Keys",
        "",
        "`?` shows this list in the window. While a view is shown, its own keys take precedence.",
        "On macOS, Ctrl is the Command key, but `Ctrl+H` and `Ctrl+M` use the Control key.",
        "",
        "| Menu or view | Keys |" + " |" * (KEYS_IN_A_ROW - 1),
        "| --- |" + " --- |" * KEYS_IN_A_ROW,
    ]
    for section in key_sections(MENUS, VIEWS, None):
        cells = [
            " or ".join(f"**`{key}`**" for key in action.all_keys) + f" {action.title}".rstrip("…")
            for action in section.actions
        ]
        cells += [""] * (-len(cells) % KEYS_IN_A_ROW)
        for first in range(0, len(cells), KEYS_IN_A_ROW):
            heading = "" if first else f"**{section.title}**"
            lines.append(f"| {' | '.join([heading, *cells[first : first + KEYS_IN_A_ROW]])} |")
    return "\n".join(lines) + "\n"


def settle() -> None:
    """Run the window until no task has been at work for a while."""
    quiet = 0
    while quiet < QUIET_TURNS:
        loop = QEventLoop()
        QTimer.singleShot(100, loop.quit)
        loop.exec()
        quiet = quiet + 1 if threading.active_count() == 1 else 0


def save(widget: QWidget, name: str) -> None:
    settle()
    path = DOCS / "images" / f"{name}.png"
    path.parent.mkdir(exist_ok=True)
    widget.grab().save(str(path))
    print(path.relative_to(DOCS.parent))


def take_screenshots() -> None:
    window = MainWindow()
    window.resize(*WINDOW_SIZE)
    window.show()
    window.activateWindow()
    window.show_study(open_for_review(demo_recording()))
    session = window.session
    for name, at, keys in SHOTS:
        session.go_to_beat(
            session.nearest_row(session.recording.clock.position(elapsed_s(at))) or 0
        )
        for key in keys.split():
            settle()
            QTest.keySequence(window, QKeySequence(key))
        save(window, name)
    window.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keys-only", action="store_true")
    arguments = parser.parse_args()
    (DOCS / "keys.md").write_text(keys_page(), encoding="utf-8")
    if not arguments.keys_only:
        with tempfile.TemporaryDirectory() as home:
            os.environ |= {"HOLTER_HOME": home, "QT_QPA_PLATFORM": "offscreen"}
            QApplication([])
            take_screenshots()


if __name__ == "__main__":
    main()
