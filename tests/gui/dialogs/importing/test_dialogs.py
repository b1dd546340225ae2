import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QFileDialog, QMessageBox, QTreeWidget

from tests.recording.files import clocked, ecg_mv, edf_file, edf_signal, text_file
from tests.study.building import analysis_of, beats_of
from workstation.gui.dialogs import importing
from workstation.gui.dialogs.importing.details import DetailsForm
from workstation.gui.dialogs.importing.export import Subject
from workstation.recording import DetailsNeeded, OpenOptions, Span, open_recording
from workstation.study import sources
from workstation.study.clinic import Clinic

MV = ecg_mv(5000)


@pytest.fixture
def bare(tmp_path):
    return text_file(tmp_path, "", (f"{value * 1000:.0f}" for value in MV[0]))


@pytest.fixture
def details(empty_window, until):
    """Open the form; gives it and the list that receives its answer."""

    def show(path, reason=None):
        form, answers = DetailsForm(empty_window, path, OpenOptions(), reason), []
        form.accepted.connect(lambda: answers.append(form.choice))
        form.open()
        until(lambda: form.leads.count())
        return form, answers

    return show


def trace_pixels(form):
    image = form.preview.grab().toImage()
    columns = range(100, 400, 3)
    return sum(
        image.pixelColor(x, y).lightness() < 120 for x in columns for y in range(image.height())
    )


def test_file_without_a_rate_is_previewed_but_not_opened(details, bare, press):
    form, answers = details(bare)
    press("Return")
    assert (answers, form.rate.text(), form.rate.placeholderText()) == ([], "", "")
    assert "does not state its sampling rate" in form.problem.text()
    assert "--" not in form.problem.text()
    assert (form.preview.caption, trace_pixels(form) > 50) == (
        "no time scale yet, UNCALIBRATED",
        True,
    )


def test_typed_rate_and_unit_are_tried_before_the_form_closes(
    details, bare, press, type_text, until
):
    form, answers = details(bare)
    type_text("25")
    press("Return")
    until(lambda: "too slowly" in form.problem.text())
    type_text("0,5")
    press("Tab")
    type_text("uV")
    until(lambda: form.preview.caption == "25 mm/s, 10 mm/mV")
    press("Return")
    until(lambda: answers)
    assert answers[0].options == OpenOptions(sampling_rate_hz=250.5, unit="uV")


def test_cause_that_the_preview_cannot_see_is_shown_too(details, tmp_path):
    path = edf_file(tmp_path / "a.edf", [edf_signal(MV[0])])
    form, _ = details(path, DetailsNeeded(f"The times in {path} are uneven; give --rate."))
    assert form.problem.text() == "The times in a.edf are uneven."


def test_channel_can_be_ticked_as_ecg(details, tmp_path, press, until):
    path = edf_file(tmp_path / "a.edf", [edf_signal(MV[0], "EEG"), edf_signal(MV[1], "EMG")])
    form, answers = details(path)
    assert "no ECG channel" in form.problem.text()
    form.leads.setFocus()
    press("End", "Space", "Ctrl+Return")
    until(lambda: answers)
    assert answers[0].options.channels == ("EMG",)


def test_window_asks_for_the_rate_and_opens_the_file(empty_window, bare, press, type_text, until):
    def answer():
        if isinstance(QApplication.activeModalWidget(), DetailsForm):
            watch.stop()
            type_text("250")
            press("Return")

    watch = QTimer(interval=10)
    watch.timeout.connect(answer)
    watch.start()
    empty_window.opening.open_path(bare)
    until(lambda: empty_window.opening.question)
    press("Esc")
    until(lambda: empty_window.study_screen)
    assert empty_window.session.recording.signal.duration_s == 20
    assert "UNCALIBRATED" in [notice.headline for notice in empty_window.session.findings.warnings]


def test_cancel_gives_no_answer(empty_window, bare, press):
    QTimer.singleShot(0, lambda: press("Esc"))
    assert importing.ask_import_details(empty_window, bare) is None


def test_diary_is_shown_then_added_as_one_undoable_edit(window, tmp_path, monkeypatch, press):
    session, before = window.session, window.session.review.marks
    at = session.recording.clock.position(90)
    path = text_file(tmp_path, "Time;Note", [f"{session.recording.clock.time_text(at)};<b>Dizzy"])
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    importing.import_diary(window, session)
    entries = QApplication.activeModalWidget().findChild(QTreeWidget)
    assert (entries.topLevelItem(0).text(1), session.review.marks) == ("<b>Dizzy", before)
    press("Ctrl+Return")
    assert [(m.position, m.text) for m in set(session.review.marks) - set(before)] == [
        (at, "<b>Dizzy")
    ]
    session.study.undo()
    assert session.review.marks == before


@pytest.fixture
def export_form(window, tmp_path, press):
    def show():
        window.activateWindow()
        press("Ctrl+E")
        form = QApplication.activeModalWidget()
        form.folder.typed.setText(str(tmp_path / "out"))
        return form

    return show


def test_export_writes_the_ticked_results(window, export_form, tmp_path, press, until):
    form = export_form()
    for box in list(form.results.values())[2:]:
        box.setChecked(False)
    form.name.setText("a")
    press("Ctrl+Return")
    until(lambda: "Exported 2 files" in window.statusBar().currentMessage())
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a-beats.csv", "a.auto"]


def test_selected_range_is_exported_without_the_recordings_name(
    window, export_form, tmp_path, press, until
):
    window.session.select_span(Span(5000, 7500))
    form = export_form()
    form.subject.choose(Subject.SIGNAL)
    QTest.keyClick(form.anonymous, Qt.Key.Key_Space)
    press("Ctrl+Return")
    until(lambda: "Exported" in window.statusBar().currentMessage())
    excerpt = open_recording(tmp_path / "out" / "excerpt.edf")
    assert (excerpt.signal.sample_count, excerpt.clock.start_date, excerpt.simulated) == (
        2500,
        None,
        True,
    )


def test_existing_file_is_kept_unless_the_operator_agrees(
    export_form, tmp_path, monkeypatch, press
):
    (tmp_path / "out").mkdir()
    (old := tmp_path / "out" / "a.auto").write_text("old")
    monkeypatch.setattr(QMessageBox, "exec", lambda box: 0)
    form = export_form()
    form.name.setText("a")
    press("Ctrl+Return")
    assert "Nothing was written" in form.problem.text()
    assert (list(old.parent.iterdir()), old.read_text()) == ([old], "old")
    form.reject()


@pytest.mark.parametrize(("name", "is_renamed"), [("John Smith", True), ("smith", False)])
def test_export_says_when_a_wfdb_record_gets_another_name(
    window, export_form, tmp_path, press, until, name, is_renamed
):
    form = export_form()
    form.subject.choose(Subject.SIGNAL)
    form.signal_format.choose(".hea")
    form.name.setText(name)
    press("Ctrl+Return")
    until(lambda: "Exported" in window.statusBar().currentMessage())
    (header,) = (tmp_path / "out").glob("*.hea")
    assert (header.stem != name) == is_renamed
    assert (f"is called {header.name}" in window.statusBar().currentMessage()) == is_renamed


@pytest.mark.parametrize("with_the_recording", [False, True])
def test_the_hour_that_came_twice_is_asked_about_for_each_entry(
    empty_window, tmp_path, monkeypatch, press, until, with_the_recording
):
    Clinic().with_time_zone("Europe/Berlin").save()
    recording = clocked(tmp_path, "01:50:00 25/10/2026", hours=2)
    monkeypatch.setattr(
        sources, "analyze", lambda *_, **__: analysis_of(beats_of("NN"), (), (), ((),))
    )
    diary = text_file(tmp_path, "", ["02:40 Dizzy", "02:10 Pale"])
    if with_the_recording:
        empty_window.opening.open_path(recording.path, diary=diary)
    else:
        empty_window.show_study(sources.new_study(recording))
        monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(diary), ""))
        importing.import_diary(empty_window, empty_window.session)
    until(QApplication.activeModalWidget)
    form = QApplication.activeModalWidget()
    press("Ctrl+Return")
    assert "for each entry" in form.problem.text()
    for answer, field in enumerate(form.findChildren(QComboBox), 1):
        field.setCurrentIndex(answer)
    press("Ctrl+Return")
    press("Esc" if with_the_recording else "Ctrl+Return")
    until(lambda: empty_window.study_screen)
    marks = empty_window.session.review.marks
    assert [(mark.position / 6000, mark.text) for mark in marks] == [(50, "Dizzy"), (80, "Pale")]
