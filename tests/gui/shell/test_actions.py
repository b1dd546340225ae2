import gc
import re
import weakref
from collections import Counter, defaultdict

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication

from tests.gui import drawn, seen
from tests.gui.conftest import SMALLEST_SCREEN
from workstation.folders import user_folder
from workstation.gui.session import tasks
from workstation.gui.session.preferences import Preferences
from workstation.gui.shell.action_table import MENUS
from workstation.gui.shell.main_window import MainWindow
from workstation.gui.shell.view_table import VIEWS
from workstation.gui.style import theme

WINDOW_ACTIONS = [action for menu in MENUS for action in menu.keyed]


def keys_of(actions):
    return [QKeySequence(key).toString() for action in actions for key in action.all_keys]


@pytest.mark.parametrize("actions", [WINDOW_ACTIONS, *(view.ACTIONS for view in VIEWS)])
def test_every_key_is_spelt_as_qt_spells_it_and_has_one_meaning(actions):
    keys = keys_of(actions)
    assert "" not in keys
    assert "Backtab" not in keys  # beside Shift+Tab it is ambiguous, and neither works
    assert [key for key, count in Counter(keys).items() if count > 1] == []


@pytest.mark.parametrize("view", VIEWS)
def test_no_view_takes_a_key_of_the_window_but_those_that_step_about(view):
    stepping = {"Left", "Right", "Shift+Left", "Shift+Right", "PgUp", "PgDown"}
    assert set(keys_of(WINDOW_ACTIONS)) & set(keys_of(view.ACTIONS)) <= stepping


def test_a_letter_that_several_views_use_means_the_same_in_each():
    meanings = {
        "T": "Next|class or template",
        "Shift+T": "Previous|class or recording",
        "O": "order|By time",
        "L": "Next lead",
        "Z": "Enlarge|[Zz]oom",
    }
    titles = defaultdict(set)
    for action in (action for view in VIEWS for action in view.ACTIONS):
        for key in action.all_keys:
            titles[key].add(action.title)
    for key, used in titles.items():
        if re.fullmatch(r"(Shift\+)?\w|Space", key) and len(used) > 1:
            assert all(re.search(meanings.get(key, "Start or stop"), title) for title in used), key


def test_the_help_sheet_lists_every_action_that_has_a_key(window, press):
    press("?")
    sheet = seen.words(seen.dialog())
    for action in (*WINDOW_ACTIONS, *(action for view in VIEWS for action in view.ACTIONS)):
        assert not action.all_keys or action.title.rstrip("…") in sheet
    assert sheet.index("In Scan") < sheet.index("In Templates")


def test_every_view_opens_by_its_key_and_fits_the_smallest_screen(window, press):
    for number, view in enumerate(VIEWS, 1):
        press(f"Ctrl+{number}")
        assert type(window.view) is view
        assert window.size().toTuple() == SMALLEST_SCREEN


def test_without_a_study_letters_are_typed_and_edits_are_off(empty_window, press, type_text):
    type_text("vx?[")
    press("Ctrl+3", "Ctrl+P", "Ctrl+I")
    assert empty_window.start.search.text() == "vx?["
    assert seen.dialog() is None


def test_the_theme_changes_everything_and_is_remembered(empty_window, press, shown):
    empty_window.show_study(drawn.triangles("N" * 30), "Scan")
    assert seen.pixels(empty_window).mean() > 220
    press("Ctrl+T")
    assert seen.pixels(empty_window).mean() < 45
    assert shown(MainWindow()).preferences.dark
    assert theme.current() is theme.DARK


@pytest.mark.parametrize("text", ["{", "[]", "7", '{"calibrated_px_per_mm": -3}', '{"dark": null}'])
def test_damaged_preferences_give_the_defaults(text):
    Preferences(dark=True).save()
    next(user_folder("preferences").iterdir()).write_text(text)
    assert Preferences.load() == Preferences()


def test_a_closed_study_is_freed(empty_window, press):
    empty_window.show_study(drawn.triangles("N" * 30), "Scan")
    study = weakref.ref(empty_window.session.study)
    press("Ctrl+2", "Ctrl+W")
    tasks.stop_all()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    assert study() is None
