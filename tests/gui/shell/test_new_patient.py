"""The question for the patient, while a new recording is analysed."""

import threading
from datetime import date

import pytest
from PySide6.QtWidgets import QLineEdit

from tests.gui import drawn, mouse, seen
from workstation import simulation
from workstation.gui.session import tasks
from workstation.gui.style import theme
from workstation.recording import Patient
from workstation.recording.edf.writing import write_edf
from workstation.study import Status, open_source, sources
from workstation.study.errors import StudyNotSaved
from workstation.study.library import list_studies
from workstation.study.sources import open_for_review
from workstation.study.storage import StudyFile

DRAWN = drawn.triangles("N" * 60)
OF_HEADER = Patient("Ann Abel", "A1", date(1957, 3, 28), "F")


@pytest.fixture
def go_on(monkeypatch):
    """The analysis lasts until this is set."""
    event = threading.Event()

    def held_analysis(*_, progress, **__):
        while not event.wait(0.01):
            progress(0.5)
        return DRAWN.analysis

    monkeypatch.setattr(sources, "analyze", held_analysis)
    return event


@pytest.fixture
def record(tmp_path):
    write_edf(tmp_path / "new.edf", DRAWN.signal, DRAWN.recording.clock, patient=OF_HEADER)
    return tmp_path / "new.edf"


@pytest.fixture
def asking(empty_window, record, go_on, until):
    empty_window.opening.open_path(record)
    until(lambda: empty_window.opening.question)
    return empty_window


@pytest.fixture
def finish(empty_window, go_on, until):
    def finish_analysis():
        go_on.set()
        until(lambda: "ready" in seen.words(empty_window.opening))

    return finish_analysis


def test_the_header_fills_the_form_and_what_is_typed_becomes_an_edit(
    asking, go_on, press, type_text, until
):
    lines = asking.opening.question.findChildren(QLineEdit)
    assert [line.text() for line in lines] == ["Ann Abel", "A1", "1957-03-28"]
    assert seen.near(asking.opening.strips, theme.current().trace).sum() > 3000
    type_text("-Cain\tB2")
    press("Return")
    assert asking.opening.isVisible()
    go_on.set()
    until(lambda: asking.study_screen)
    stored = open_source(asking.session.study.path)
    assert stored.review.patient == Patient("Ann Abel-Cain", "B2", date(1957, 3, 28), "F")
    press("Ctrl+Z")
    assert asking.session.review.patient == OF_HEADER


def test_an_analysis_that_ends_first_waits_for_the_typing(asking, finish, press, type_text):
    press("Ctrl+A")
    type_text("Sve")
    finish()
    type_text("n Fox")
    mouse.click(asking.opening.question.save_button)
    assert asking.session.review.patient.name == "Sven Fox"
    assert len(asking.session.study.audit_trail) == 1


@pytest.mark.parametrize("keys", [["Esc"], ["Tab"] * 4 + ["Return"], []])
def test_skipping_leaves_the_analysis_running(asking, go_on, press, type_text, until, keys):
    type_text("zzz")
    press(*keys) if keys else mouse.click(asking.opening.question.skip_button)
    assert asking.opening.question is None
    go_on.set()
    until(lambda: asking.study_screen)
    assert asking.session.review.patient == OF_HEADER
    assert asking.session.study.status is Status.NEW


def test_a_bad_date_is_explained_and_the_form_stays(asking, finish, press, type_text):
    finish()
    type_text("\t\t28/03/1957\t")
    press("Return")
    assert "year-month-day" in seen.words(asking.opening)
    press("Ctrl+A", "Del", "Return")
    assert asking.session.review.patient.birth_date is None


def test_cancel_stops_the_analysis_while_the_form_is_shown(asking):
    mouse.click(asking.opening.cancel_button)
    tasks.stop_all()
    assert asking.start.isVisible()
    assert list_studies() == ()


def test_cancel_after_the_analysis_frees_the_study(asking, finish, record):
    finish()
    mouse.click(asking.opening.cancel_button)
    with open_for_review(record) as study:
        assert not study.refusal


def test_one_recordings_patient_never_reaches_the_next(
    asking, record, go_on, press, type_text, until
):
    type_text(" the first")
    press("Return")
    write_edf(record.with_name("other.edf"), DRAWN.signal, DRAWN.recording.clock)
    mouse.click(asking.opening.cancel_button)
    go_on.set()
    open_for_review(record.with_name("other.edf")).close()
    asking.opening.open_path(record.with_name("other.edf"))
    until(lambda: asking.study_screen)
    assert asking.session.review.patient == Patient()


def test_a_full_disk_is_told_of_and_the_study_still_opens(
    asking, finish, monkeypatch, press, type_text
):
    def refuse(file, *_):
        raise StudyNotSaved(file.path, "The disk is full.")

    finish()
    monkeypatch.setattr(StudyFile, "append", refuse)
    type_text("x")
    press("Return")
    assert "not saved" in seen.message()
    assert asking.session.review.patient == OF_HEADER


def test_the_demo_is_not_asked_about(empty_window, simulated, monkeypatch, until):
    recording, analysis = simulated
    monkeypatch.setattr(simulation, "demo_recording", lambda _: recording)
    monkeypatch.setattr(sources, "analyze", lambda *_, **__: analysis)
    empty_window.opening.open_demo()
    until(lambda: empty_window.study_screen or empty_window.opening.question)
    assert empty_window.study_screen
