"""The one table of the window's actions. Each view adds its own, as `View.ACTIONS`."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QWidget

from workstation.analysis import EpisodeKind, Label
from workstation.gui import dialogs
from workstation.gui.dialogs import importing
from workstation.gui.dialogs.printing.strip_dialog import print_strip
from workstation.gui.session import editing, navigation
from workstation.gui.session.actions import Action, Menu
from workstation.gui.shell.help import show_about, show_keys
from workstation.gui.shell.view_table import VIEWS
from workstation.study import Study

_LABEL_NAMES = {
    Label.NORMAL: "normal",
    Label.SUPRAVENTRICULAR: "supraventricular",
    Label.VENTRICULAR: "ventricular",
    Label.FUSION: "fusion",
    Label.PACED: "paced",
    Label.UNCLASSIFIED: "unclassified",
    Label.ARTEFACT: "artefact",
}
_CURSOR_STEP_S = 0.04
_BEAT_STEP_S = 0.01

Run = Callable[[Any], object]


def _on_session(act: Callable[..., object], *arguments: object) -> Run:
    return lambda window: act(window.session, *arguments)


def _dialog(show: Callable[..., object]) -> Run:
    return lambda window: show(window, window.session)


def _view(title: str) -> Run:
    return lambda window: window.session.show_view(title)


def _show_test_mode(window: QWidget, show_record: Callable[[Study, int], object]) -> None:
    # Slow to import, and seldom needed.
    from workstation.gui.evaluation.test_mode import show_test_mode

    show_test_mode(window, show_record)


def _show_self_test(window: QWidget) -> None:
    from workstation.gui.evaluation.self_test import show_self_test  # likewise

    show_self_test(window)


_FILE = (
    Action("Open a recording or study…", "Ctrl+O", lambda w: w.choose_source(), needs_study=False),
    Action(
        "Open with options…",
        "Ctrl+Shift+O",
        lambda w: w.choose_source(ask_details=True),
        needs_study=False,
    ),
    Action("Open the demo patient", "Ctrl+D", lambda w: w.opening.open_demo(), needs_study=False),
    Action("Save the study elsewhere…", "", _dialog(dialogs.save_study_as)),
    Action("Close the study", "Ctrl+W", lambda w: w.show_start()),
    Action("Import a diary…", "", _dialog(importing.import_diary), starts_group=True),
    Action("Export…", "Ctrl+E", _dialog(importing.show_export)),
    Action("Print the strip…", "Ctrl+P", _dialog(print_strip)),
    Action("Quit", "Ctrl+Q", lambda w: w.close(), needs_study=False, starts_group=True),
)

_EDIT = (
    Action("Undo", "Ctrl+Z", lambda w: w.session.undo()),
    Action("Redo", ("Ctrl+Y", "Ctrl+Shift+Z"), lambda w: w.session.redo()),
    *(
        Action(
            f"Label {name}",
            label.letter,
            _on_session(editing.label_selection, label),
            starts_group=label is Label.NORMAL,
        )
        for label, name in _LABEL_NAMES.items()
    ),
    *(
        Action(
            f"Insert a beat: {name}",
            f"Shift+{label.letter}",
            _on_session(editing.insert_beat, label),
            starts_group=label is Label.NORMAL,
        )
        for label, name in _LABEL_NAMES.items()
        if label is not Label.ARTEFACT
    ),
    Action("Delete the beats", "Del", _on_session(editing.delete_selection), starts_group=True),
    Action("Move the beat earlier", "Ctrl+Left", _on_session(editing.move_beat_by, -_BEAT_STEP_S)),
    Action("Move the beat later", "Ctrl+Right", _on_session(editing.move_beat_by, _BEAT_STEP_S)),
)

_RANGE = (
    Action("Start a range, or set a caliper", "[", lambda w: w.strip_panel.mark_start()),
    Action("End the range, or set a caliper", "]", lambda w: w.strip_panel.mark_end()),
    Action("Select the episode at the cursor", "E", _on_session(navigation.select_episode)),
    Action(
        "Mark as atrial fibrillation",
        "A",
        _on_session(editing.mark_range, EpisodeKind.ATRIAL_FIBRILLATION),
        starts_group=True,
    ),
    Action(
        "Mark as flutter", "Shift+A", _on_session(editing.mark_range, EpisodeKind.ATRIAL_FLUTTER)
    ),
    Action(
        "Mark as VF", "W", _on_session(editing.mark_range, EpisodeKind.VENTRICULAR_FIBRILLATION)
    ),
    Action("Mark as artefact", "B", _on_session(editing.mark_range, EpisodeKind.UNREADABLE)),
    Action("Clear the range's marks", "Backspace", _on_session(editing.clear_range)),
)

_GO = (
    Action("Next beat", "Right", _on_session(navigation.step_beat, 1)),
    Action("Previous beat", "Left", _on_session(navigation.step_beat, -1)),
    Action("Select onwards", "Shift+Right", _on_session(navigation.extend_selection, 1)),
    Action("Select backwards", "Shift+Left", _on_session(navigation.extend_selection, -1)),
    Action("Next selected beat", ".", _on_session(navigation.step_in_selection, 1)),
    Action("Previous selected beat", ",", _on_session(navigation.step_in_selection, -1)),
    Action("Select nothing", "Esc", lambda w: w.escape(), needs_study=False),
    Action(
        "Cursor 40 ms later",
        "Alt+Right",
        _on_session(navigation.nudge_cursor, _CURSOR_STEP_S),
        starts_group=True,
    ),
    Action(
        "Cursor 40 ms earlier", "Alt+Left", _on_session(navigation.nudge_cursor, -_CURSOR_STEP_S)
    ),
    Action("Next strip", "PgDown", _on_session(navigation.turn_strip, 1)),
    Action("Previous strip", "PgUp", _on_session(navigation.turn_strip, -1)),
    Action("First beat", "Home", lambda w: w.session.go_to_beat(0)),
    Action("Last beat", "End", lambda w: w.session.go_to_beat(len(w.session.beats))),
    Action("Go to a time…", "Ctrl+G", _dialog(dialogs.go_to_time)),
)

_VIEW = (
    *(Action(view.title, f"Ctrl+{n}", _view(view.title)) for n, view in enumerate(VIEWS, 1)),
    Action(
        "Show or hide the strip",
        "Ctrl+0",
        lambda w: w.study_screen.toggle_strip(),
        checked=lambda w: not w.strip_panel.isHidden(),
        starts_group=True,
    ),
    Action("Calipers", "C", lambda w: w.strip_panel.toggle_calipers()),
    Action("Next gain", "G", lambda w: w.strip_panel.next_gain()),
    Action("Next paper speed", "Shift+G", lambda w: w.strip_panel.speed.step()),
    Action("Next display filter", "Ctrl+F", lambda w: w.strip_panel.next_filter()),
    Action(
        "Dark theme",
        "Ctrl+T",
        lambda w: w.toggle_theme(),
        needs_study=False,
        checked=lambda w: w.preferences.dark,
        starts_group=True,
    ),
    Action("Calibrate the screen…", "", lambda w: w.calibrate_screen(), needs_study=False),
)

_STUDY = (
    Action("Patient…", "Ctrl+I", _dialog(dialogs.edit_patient)),
    Action("Settings…", "Ctrl+,", _dialog(dialogs.edit_settings)),
    Action("Leads and re-analysis…", "Ctrl+L", _dialog(dialogs.edit_leads)),
    Action("Skew and gain…", "", _dialog(dialogs.edit_corrections)),
    Action("ST points…", "Ctrl+J", _dialog(dialogs.edit_st_points)),
    Action(
        "Keep the strip for the report", "K", _on_session(editing.keep_strip), starts_group=True
    ),
    Action("Conclusion…", "Ctrl+K", _dialog(dialogs.edit_conclusion)),
    Action("Sign, or reopen…", "Ctrl+Shift+S", _dialog(dialogs.sign_or_reopen)),
    Action("Audit trail…", "Ctrl+H", _dialog(dialogs.show_audit_trail)),
)

_HELP = (
    Action("Keys", ("?", "F1"), lambda w: show_keys(w, MENUS, VIEWS, w.view), needs_study=False),
    Action(
        "Test mode…",
        "",
        lambda w: _show_test_mode(w, w.show_record),
        needs_study=False,
        starts_group=True,
    ),
    Action("Self-test…", "", _show_self_test, needs_study=False),
    Action("About", "", show_about, needs_study=False, starts_group=True),
)

MENUS: tuple[Menu, ...] = (
    Menu("File", _FILE),
    Menu("Edit", _EDIT),
    Menu("Range", _RANGE),
    Menu("Go", _GO),
    Menu("View", _VIEW),
    Menu("Study", _STUDY),
    Menu("Help", _HELP),
)
