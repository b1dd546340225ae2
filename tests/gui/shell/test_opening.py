import shutil
import threading

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog

from tests.gui import drawn, mouse, seen
from workstation.analysis import Label
from workstation.folders import user_folder
from workstation.gui import dialogs
from workstation.gui.dialogs import importing
from workstation.gui.session import tasks
from workstation.gui.style import theme
from workstation.recording import Patient
from workstation.recording.wfdb.writing import write_wfdb
from workstation.study import Status, edits, open_source, open_study, sources
from workstation.study.findings import Verdict
from workstation.study.library import list_studies
from workstation.study.sources import open_for_review

DRAWN = drawn.triangles("N" * 60)


@pytest.fixture
def header(tmp_path, monkeypatch):
    """A record on disk. These tests are of the window, so its analysis is given, not made."""
    monkeypatch.setattr(sources, "analyze", lambda *_, **__: DRAWN.analysis)
    write_wfdb(tmp_path / "first" / "small.hea", DRAWN.signal)
    return tmp_path / "first" / "small.hea"


@pytest.fixture
def answer(type_text, press):
    """Answer the dialogs that block their caller, in order: with a path, or with Return."""
    timer, waiting, answered = QTimer(interval=10), [], []

    def look():
        front = QApplication.activeModalWidget()
        if waiting and front and not any(front is earlier for earlier in answered):
            answered.append(front)
            if (path := waiting.pop(0)) is not None:
                assert isinstance(front, QFileDialog)
                type_text(str(path))
                if popup := QApplication.activePopupWidget():
                    popup.close()  # of completions
            press("Return")

    timer.timeout.connect(look)
    timer.start()
    yield lambda *answers: waiting.extend(answers)
    timer.stop()


def test_the_first_strips_show_while_the_analysis_runs_and_escape_cancels_it(
    empty_window, header, monkeypatch, until, press
):
    go_on = threading.Event()

    def slow_analysis(*_, progress, **__):
        go_on.wait()
        progress(0.5)
        return DRAWN.analysis

    monkeypatch.setattr(sources, "analyze", slow_analysis)
    empty_window.opening.open_path(header)
    until(lambda: empty_window.opening.question)
    assert seen.near(empty_window.opening.strips, theme.current().trace).sum() > 5000
    press("Esc")  # skips the patient
    press("Space")  # as a hand that is ready to scan does
    assert empty_window.opening.isVisible()
    press("Esc")
    go_on.set()
    tasks.stop_all()
    assert empty_window.start.isVisible()
    assert list_studies() == ()


@pytest.mark.parametrize("name", ["nothing.hea", "nonsense.hea", "nonsense.holter"])
def test_a_missing_or_unreadable_file_gets_one_sentence(empty_window, tmp_path, until, name):
    if "nonsense" in name:
        (tmp_path / name).write_bytes(b"\x00\x01 not an ECG" * 99)
    empty_window.opening.open_path(tmp_path / name)
    until(seen.message)
    assert name in seen.message()
    assert "\n" not in seen.message()
    assert empty_window.start.isVisible()


def test_a_file_without_its_rate_is_asked_about_and_cancel_returns_to_the_list(
    empty_window, tmp_path, monkeypatch, until
):
    np.savetxt(tmp_path / "bare.csv", DRAWN.signal.read(0, 5_000).T, "%.3f", ",")
    reasons = []
    monkeypatch.setattr(importing, "ask_import_details", lambda *_, reason: reasons.append(reason))
    empty_window.opening.open_path(tmp_path / "bare.csv")
    until(lambda: reasons)
    assert "rate" in str(reasons[0])
    assert empty_window.start.isVisible()


def test_a_record_dropped_on_the_window_opens(empty_window, header, until, press):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in (header.with_suffix(".dat"), header)])
    how = Qt.DropAction.CopyAction, data, mouse.LEFT, mouse.NO_KEY
    assert empty_window.acceptDrops()
    empty_window.dropEvent(QDropEvent(QPointF(9, 99), *how))
    until(lambda: empty_window.opening.question)
    press("Esc")
    until(lambda: empty_window.study_screen)
    assert empty_window.session.recording.path == header


def test_the_start_screen_finds_a_study_by_search_and_status(
    empty_window, header, until, type_text, press
):
    with open_for_review(header) as study:
        study.apply(edits.SetPatient(Patient("Ann Abel", "A1")))
        study.save_as(user_folder("studies") / "other.holter")
        study.apply(edits.SetPatient(Patient("Ben Cain", "B2")))
        study.apply(edits.Sign("Dr Who"))
    start = empty_window.start

    def listed():
        return sorted(zip(seen.listed(start), seen.listed(start, 6), strict=True))

    start.refresh()
    until(lambda: listed() == [("Ann Abel", "Edited"), ("Ben Cain", "Signed")])
    start.status.choose("signed")
    until(lambda: listed() == [("Ben Cain", "Signed")])
    start.status.choose("")
    type_text("abel")
    press("Return")
    until(lambda: empty_window.study_screen)
    assert empty_window.session.review.patient.name == "Ann Abel"


def test_a_study_open_in_another_window_can_be_read_but_not_edited(
    empty_window, header, answer, until, press
):
    with open_for_review(header):
        answer(None)
        empty_window.opening.open_path(header)
        until(lambda: empty_window.study_screen)
    press("Ctrl+3", "Right", "V")
    assert "read-only" in seen.message()


def test_a_moved_recording_is_located_and_the_edits_are_there(
    empty_window, header, tmp_path, answer, until
):
    with open_for_review(header) as study:
        study.apply(edits.Relabel(study.review.beats.position[:3], Label.PACED))
    shutil.move(header.parent, tmp_path / "second")
    answer(None, tmp_path / "second" / header.name)
    empty_window.opening.open_path(study.path)
    until(lambda: empty_window.study_screen)
    assert empty_window.session.findings.counts[Label.PACED] == 3


def test_a_read_only_study_can_be_edited_once_saved_elsewhere(
    empty_window, header, tmp_path, answer, until, press
):
    open_for_review(header).close()
    empty_window.show_study(open_study(list_studies()[0].path, read_only=True), "Scan")
    answer(tmp_path / "copy")
    dialogs.save_study_as(empty_window, empty_window.session)
    until(lambda: not empty_window.session.read_only)
    press("Right", "V")
    assert open_source(tmp_path / "copy.holter").findings.counts[Label.VENTRICULAR] == 1


def test_closing_a_study_lets_another_window_edit_it(empty_window, header, until, press):
    open_for_review(header).close()
    empty_window.opening.open_path(header)
    until(lambda: empty_window.study_screen)
    press("Ctrl+W")
    with open_for_review(header) as study:
        assert not study.refusal


def test_a_real_record_goes_from_opening_to_a_signed_study_by_keys_alone(
    empty_window, shared, answer, until, press, type_text
):
    answer(shared / "ecg" / "mitdb" / "119.hea")
    press("Ctrl+O")
    until(lambda: empty_window.opening.question)
    type_text("Test Patient\tX1")
    press("Return")
    until(lambda: empty_window.study_screen)
    session = empty_window.session
    ventricular = session.findings.counts[Label.VENTRICULAR]
    assert ventricular == pytest.approx(444, abs=10)  # the reference labels

    assert "bigeminy" in session.findings.rhythm_in(session.strip_span)

    press("Ctrl+2", "Tab")
    while empty_window.view.members.template.label is not Label.VENTRICULAR:
        press("Tab")
    press("F")
    assert session.findings.counts[Label.VENTRICULAR] < ventricular / 2
    press("Ctrl+Z", *["Y"] * len(session.findings.templates))
    assert all(template.reviewed for template in session.findings.templates)

    press("Ctrl+5")
    until(lambda: not any(task.running for task in empty_window.findChildren(tasks.Task)))
    press("T", "T", "Tab", "Y")
    assert any(event.verdict is Verdict.CONFIRMED for event in session.findings.events)

    press("Ctrl+3", "Home", "4", "Space")
    until(lambda: empty_window.view.run is None)
    assert session.beats.label[session.beat_row] == Label.VENTRICULAR
    press("K", "Right", "Q", "Ctrl+K")
    type_text(" Seen.")
    press("Ctrl+Return", "Ctrl+Shift+S")
    type_text("Dr Test")
    press("Return")
    until(lambda: session.review.signature)
    press("Ctrl+W")

    (summary,) = list_studies("X1")
    signed = open_source(summary.path)
    assert summary.status is Status.SIGNED
    assert signed.review.signature.name == "Dr Test"
    assert signed.signed_report.pdf.startswith(b"%PDF")
    assert signed.review.conclusion.endswith("Seen.")
    assert len(signed.review.strips) == 1
    assert np.array_equal(signed.review.beats.label, session.beats.label)
    assert signed.findings.counts[Label.UNCLASSIFIED] >= 1


def test_a_diary_given_with_a_study_is_not_dropped(empty_window, header, tmp_path, until):
    with open_for_review(header) as study:
        path = study.path
    (diary := tmp_path / "diary.csv").write_text("00:00:20,Dizzy\n")
    empty_window.opening.open_path(path, diary=diary)
    until(lambda: empty_window.session or seen.message())
    assert [mark.text for mark in empty_window.session.review.marks] == ["Dizzy"]
