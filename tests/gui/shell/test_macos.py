"""What differs on macOS, tried here with its events and its name."""

import sys

from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from workstation.gui.shell.action_table import MENUS
from workstation.gui.shell.application import FinderRequests
from workstation.gui.shell.view_table import VIEWS

# Hide, hide the others, minimise, switch windows and programs, Spotlight, and the screenshots.
TAKEN_BY_MACOS = {"Ctrl+H", "Ctrl+Alt+H", "Ctrl+M", "Ctrl+`", "Ctrl+Tab", "Ctrl+Space"}
TAKEN_BY_MACOS |= {f"Ctrl+Shift+{number}" for number in (3, 4, 5)}


def test_no_action_has_a_key_that_macos_takes(monkeypatch):
    actions = [action for menu in MENUS for action in menu.keyed]
    actions += [action for view in VIEWS for action in view.ACTIONS]
    with monkeypatch.context() as system:
        system.setattr(sys, "platform", "darwin")
        keys = {action.title: action.all_keys for action in actions}
    assert not TAKEN_BY_MACOS & {key for own in keys.values() for key in own}
    assert keys["Audit trail…"] == ("Meta+H",)


def test_a_study_that_is_opened_in_the_finder_opens(empty_window, study, tmp_path, until, qapp):
    study.save_as(path := tmp_path / "心电.holter")
    study.close()
    qapp.installEventFilter(requests := FinderRequests(empty_window))
    try:
        QApplication.sendEvent(qapp, QFileOpenEvent(str(path)))
    finally:
        qapp.removeEventFilter(requests)
    until(lambda: empty_window.study_screen)
    assert empty_window.session.study.path == path
