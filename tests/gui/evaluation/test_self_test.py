import threading

import pdfplumber
from PySide6.QtWidgets import QFileDialog

from workstation.evaluation.self_test import amplitude, run, timing
from workstation.gui.evaluation.self_test import SelfTestDialog
from workstation.gui.session import tasks
from workstation.paper.strip import drawing


def test_the_dialog_puts_failures_first_and_saves_its_table(qtbot, monkeypatch, tmp_path):
    monkeypatch.setattr(run, "CHECKS", (amplitude.minimum_feature, timing.grid))
    monkeypatch.setattr(drawing, "SQUARE_MM", 4)
    target = tmp_path / "self-test.pdf"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(target), ""))
    qtbot.addWidget(dialog := SelfTestDialog())
    assert not dialog.save_button.isEnabled()
    qtbot.waitUntil(dialog.save_button.isEnabled, timeout=60_000)
    assert dialog.outcome.text() == "FAILED: 1 of 4 limits are not met."
    assert [dialog.table.topLevelItem(n).text(4) for n in range(4)] == ["FAIL", *["Pass"] * 3]
    dialog.save_button.click()
    with pdfplumber.open(target) as pdf:
        assert "Grid: height" in pdf.pages[0].extract_text()


def test_closing_the_dialog_stops_the_run(qtbot, monkeypatch):
    closed, reached = threading.Event(), []

    def check(bench):
        closed.wait(60)
        bench.checkpoint()
        reached.append(bench)
        return iter(())

    monkeypatch.setattr(run, "CHECKS", (check,))
    qtbot.addWidget(dialog := SelfTestDialog())
    dialog.reject()
    closed.set()
    tasks.stop_all()
    assert (reached, dialog.verdicts) == ([], ())
