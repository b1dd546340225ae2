"""Relabelling a template, and answering the pacemaker question, in the window."""

import threading

import pytest
from PySide6.QtWidgets import QApplication, QPushButton

from tests.study import word
from tests.study.building import letters_of, recording_of
from tests.study.word import AF, WIDE, of_shape, perceived
from workstation.analysis import Label, Pacemaker, engine
from workstation.gui.controls import Choice
from workstation.gui.desk import Desk
from workstation.study import Study, edits


@pytest.fixture(autouse=True)
def engine_may_finish(monkeypatch):
    may_finish = threading.Event()
    may_finish.set()

    def reinterpret(*arguments):
        assert threading.current_thread() is not threading.main_thread()
        may_finish.wait()
        return word.reinterpret(*arguments)

    monkeypatch.setattr(engine, "reinterpret", reinterpret)
    yield may_finish
    may_finish.set()


@pytest.fixture
def study():
    return Study(recording_of(80_000), perceived())


@pytest.fixture
def doubted():
    return Study(recording_of(80_000), perceived("NNNQ" * 20, maybe_paced=(WIDE, WIDE + 1)))


def test_a_template_is_relabelled_at_once_and_one_undo_takes_back_what_followed(
    study, view_of, press, until, engine_may_finish
):
    engine_may_finish.clear()
    view_of(study, "Templates")
    press("Tab", "N")
    assert letters_of(study) == "N" * 40 + "NNNV" * 10
    engine_may_finish.set()
    until(lambda: study.review.episodes)
    assert (letters_of(study), study.review.episodes) == ("N" * 80, (AF,))
    press("Ctrl+Z")
    assert (letters_of(study), study.review.episodes, study.undo_text) == ("NNNV" * 20, (), None)


def test_keys_pressed_meanwhile_keep_their_order_and_the_last_word_is_carried(
    study, view_of, press, until, engine_may_finish
):
    engine_may_finish.clear()
    view_of(study, "Templates")
    press("Tab", "N", "S", "F")
    engine_may_finish.set()
    until(lambda: not study.review.new_evidence)
    assert letters_of(study) == "NNNF" * 20
    assert [entry.description[:16] for entry in study.audit_trail] == [
        *(f"Label 10 beats {letter}" for letter in "NSF"),
        "Carry the operat",
    ]
    press("Ctrl+Z")
    until(lambda: not study.review.new_evidence)
    assert (letters_of(study), study.redo_text) == ("NNNS" * 20, "Label 10 beats F")
    press("Ctrl+Y")
    until(lambda: not study.review.new_evidence)
    assert letters_of(study) == "NNNF" * 20


def test_a_few_beats_of_a_template_are_relabelled_plainly(study, view_of, press):
    view_of(study, "Scan").desk.select_beats(of_shape(study, WIDE)[:3])
    press("N")
    assert (study.review.checked.sum(), study.review.new_evidence) == (3, False)


def test_a_word_that_was_not_carried_before_closing_is_carried_on_opening(study, until):
    study.apply(edits.RelabelTemplate(of_shape(study, WIDE), Label.NORMAL), carry=False)
    desk = Desk(study)
    until(lambda: desk.review.episodes)


@pytest.mark.parametrize(("key", "letter"), [("Y", "P"), ("R", "N")])
def test_one_key_in_the_queue_answers_the_pacemaker_question(
    doubted, view_of, press, until, key, letter
):
    card = view_of(doubted, "Events").card
    press("Return")
    assert (card.confirm.text(), card.reject.text()) == ("Yes", "No")
    press(key)
    until(lambda: letters_of(doubted) == f"NNN{letter}" * 20)
    press("Ctrl+Z")
    assert (len(doubted.findings.maybe_paced), doubted.undo_text) == (20, None)


def test_the_warning_opens_the_question(doubted, view_of, empty_window, until):
    view_of(doubted)
    pills = empty_window.study_screen.banner.findChildren(QPushButton)
    next(pill for pill in pills if pill.text() == "PACEMAKER?").click()
    form = QApplication.activeModalWidget()
    form.findChild(Choice).choose(Pacemaker.YES)
    form.accept()
    until(lambda: letters_of(doubted) == "NNNP" * 20)
