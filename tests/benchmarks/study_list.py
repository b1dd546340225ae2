"""How fast a long list of studies shows: `python -m tests.benchmarks.study_list FOLDER [COUNT]`."""

import os
import shutil
import sys
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication

from tests.benchmarks.study import report
from tests.study.building import analysis_of, beats_of, written_recording
from workstation.folders import user_folder
from workstation.gui.shell.main_window import MainWindow
from workstation.recording import Patient
from workstation.study import Study, edits, list_index
from workstation.study.library import every_study


def fill(folder, count):
    recording = written_recording(folder, 30_000)
    beats = beats_of("N" * 21, [1000] * 10 + [7000] + [1000] * 10)
    for number in range(len(list(user_folder("studies").glob("*.holter"))), count):
        with Study(recording, analysis_of(beats[: 21 if number % 5 == 0 else 9])) as study:
            study.apply(edits.SetPatient(Patient(f"Patient {number}", f"ID{number}")))
            study.save_as(user_folder("studies") / f"{number}.holter")
    time.sleep(3)  # a study that has just changed is not indexed


def main(folder, count=5000):
    os.environ["HOLTER_HOME"] = str(Path(folder) / "list")
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    fill(Path(folder) / "list", int(count))

    def read(*, indexed):
        list_index._in_memory.clear()
        if not indexed:
            shutil.rmtree(user_folder("index"))
        assert len(every_study()) == int(count)

    report("Read every study, the first time", lambda _: read(indexed=False), 3)
    report("Read the list at a later start", lambda _: read(indexed=True))
    report("Look for changes", lambda _: every_study())
    application, window = QApplication([]), MainWindow()
    window.resize(1366, 768)
    window.show()
    while window.start.studies.model().rowCount() < int(count):
        application.processEvents()

    def shown(change):
        return lambda turn: (change(turn), application.processEvents())

    start = window.start
    report("A key in the search", shown(lambda turn: start.search.setText("patient 1"[: turn + 1])))
    report("Another status", shown(lambda turn: start.status.choose(("edited", "")[turn % 2])))
    report("Scroll", shown(lambda turn: start.studies.verticalScrollBar().setValue(500 * turn + 1)))


if __name__ == "__main__":
    main(*sys.argv[1:])
