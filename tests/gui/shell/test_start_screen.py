import shutil

import pytest
from PySide6.QtCore import QPoint

from tests.gui import mouse, seen
from tests.gui.seen import listed
from tests.study.building import analysis_of, beats_of, written_recording
from tests.study.storage.specimen import FOLDER
from workstation.folders import user_folder
from workstation.recording import Patient
from workstation.study import Study, edits, open_study
from workstation.study.library import list_studies


@pytest.fixture
def recording(tmp_path):
    return written_recording(tmp_path, 30_000)


@pytest.fixture
def start(recording, empty_window, until):
    """The list, with Ben Cain's signed study highlighted, beneath Ann Abel's."""
    for name, beats, last in (
        ("Ann Abel", beats_of("N" * 29), edits.SetConclusion("Calm")),
        (
            "Ben Cain",
            beats_of("N" * 9, [1000, 1000, 1000, 1000, 7000, 1000, 1000, 1000, 1000]),
            edits.Sign("Dr Who"),
        ),
    ):
        with Study(recording, analysis_of(beats)) as study:
            study.save_as(user_folder("studies") / f"{name[:3]}.holter")
            study.apply(edits.SetPatient(Patient(name)))
            study.apply(last)
    empty_window.start.refresh()
    until(lambda: listed(empty_window.start) == ["Ann Abel", "Ben Cain"])
    empty_window.start.studies.setCurrentIndex(empty_window.start.studies.model().index(1, 0))
    return empty_window.start


def middle_of(start, line):
    return start.studies.visualRect(start.studies.model().index(line, 0)).center()


def choose(menu, title):
    (action,) = (action for action in menu.actions() if action.text() == title)
    mouse.click(menu, menu.actionGeometry(action).center())


def kept(**options):
    return sorted(summary.patient.name for summary in list_studies(**options))


def test_serious_findings_are_named_and_unknown_ones_are_not_called_none(start, until, type_text):
    shutil.copy(FOLDER / "format-1.sqlite", user_folder("studies") / "old.holter")
    start.refresh()
    until(lambda: len(listed(start)) == 3)
    flags = dict(zip(listed(start), listed(start, 2), strict=True))
    assert flags.pop("Ben Cain") == "▲ Pause"
    assert flags.pop("Ann Abel") == "None found"
    assert list(flags.values()) == ["Not known"]
    type_text("pause")
    until(lambda: listed(start) == ["Ben Cain"])


def test_a_study_is_archived_and_restored_by_mouse(start):
    choose(mouse.right_click(start.studies.viewport(), middle_of(start, 0)), "Archive")
    assert listed(start) == ["Ben Cain"]
    assert "Archived the study of Ann Abel" in seen.words(start)
    mouse.click(start.archived)
    assert listed(start) == ["Ann Abel"]
    assert not start.archive_button.isVisible()
    mouse.click(start.restore_button)
    assert "No study is archived" in seen.words(start)
    assert kept() == ["Ann Abel", "Ben Cain"]


def test_a_study_is_archived_and_restored_by_keys_and_a_second_press_does_nothing(start, press):
    press("Ctrl+Shift+A", "Ctrl+Shift+A")
    assert kept(archived=True) == ["Ben Cain"]
    for _ in range(10):
        if not start.archived.hasFocus():
            press("Tab")
    press("Space", "Ctrl+Shift+R")
    assert kept(archived=True) == []


def test_a_search_says_when_its_match_is_in_the_archive(start, press, type_text, until):
    press("Ctrl+Shift+A")
    type_text("cain")
    until(lambda: "Only archived studies match" in seen.words(start))


def test_a_key_acts_on_the_search_as_typed_and_not_on_the_stale_list(start, press):
    start.search.setText("abel")
    press("Ctrl+Shift+A")
    assert kept(archived=True) == ["Ann Abel"]


@pytest.mark.parametrize("key", ["Return", "Ctrl+Return", "Space", "Esc"])
def test_removal_asks_first_and_the_easy_answer_is_no(start, press, key):
    press("Tab", "Del")
    question = seen.words(seen.dialog())
    assert all(words in question for words in ("Ben Cain", "is signed", "cannot be undone"))
    press(key)
    assert seen.dialog() is None
    assert kept() == ["Ann Abel", "Ben Cain"]


def test_removal_by_keys_deletes_one_study_and_leaves_the_recording(start, recording, press):
    files = {path: path.read_bytes() for path in recording.path.parent.iterdir()}
    press("Up", "Tab", "Del")
    assert "signed" not in seen.words(seen.dialog())
    press("Tab", "Return")
    assert listed(start) == kept() == ["Ben Cain"]
    assert {path: path.read_bytes() for path in files} == files
    assert not start.remove_button.isEnabled()


def test_removal_by_mouse(start):
    mouse.click(start.remove_button)
    mouse.click(seen.dialog().main_button)
    assert kept() == ["Ann Abel"]


def test_del_in_the_search_only_deletes_text(start, press, type_text):
    type_text("a")
    press("Left", "Del", "Del")
    assert (start.search.text(), seen.dialog()) == ("", None)


@pytest.mark.parametrize("name", ["remove_button", "archive_button"])
def test_a_study_that_is_open_elsewhere_stays_where_it_is(start, name):
    with open_study(user_folder("studies") / "Ben.holter"):
        mouse.click(getattr(start, name))
        assert "open in another window" in seen.message()
    assert kept() == ["Ann Abel", "Ben Cain"]


def test_the_open_button_opens_the_highlighted_study(start, empty_window, until):
    mouse.click(start.studies.viewport(), middle_of(start, 0))
    assert mouse.right_click(start, QPoint(5, 5)) is None
    mouse.click(start.open_button)
    until(lambda: empty_window.study_screen)
    assert empty_window.session.review.patient.name == "Ann Abel"


def test_a_study_that_arrives_takes_neither_the_highlight_nor_the_next_key(
    start, recording, press, until
):
    press("Up")
    with Study(recording, analysis_of(beats_of("NNNN", [1000, 1000, 7000, 1000]))) as study:
        study.save_as(user_folder("studies") / "urgent.holter")
    until(lambda: listed(start) == ["Unnamed", "Ann Abel", "Ben Cain"])
    assert listed(start, 2)[0] == "URGENT   ▲ Pause"
    press("Ctrl+Shift+A")
    assert kept(archived=True) == ["Ann Abel"]


def test_the_study_that_was_just_closed_is_highlighted(start, empty_window, press, until):
    empty_window.show_study(open_study(user_folder("studies") / "Ann.holter"))
    press("Ctrl+W")
    until(lambda: start.studies.currentIndex().data() == "Ann Abel")


def test_a_long_id_far_down_the_list_is_shown_whole(start, recording, until):
    for number in range(30):
        with Study(recording, analysis_of(beats_of("N" * 29))) as study:
            study.apply(edits.SetPatient(Patient(id="1" * 20 * (number == 29))))
            study.save_as(user_folder("studies") / f"{number}.holter")
    until(lambda: len(listed(start)) == 32)
    start.studies.scrollToTop()
    start.studies.scrollToBottom()
    assert start.studies.columnWidth(1) > start.studies.fontMetrics().horizontalAdvance("1" * 20)
