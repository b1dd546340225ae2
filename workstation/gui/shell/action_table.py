"""The table of the window's actions. Each view adds its own, as `View.ACTIONS`."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

from PySide6.QtWidgets import QWidget

from workstation.analysis import Label
from workstation.gui import dialogs
from workstation.gui.dialogs import importing
from workstation.gui.dialogs.printing.strip_dialog import print_strip
from workstation.gui.session import editing, navigation
from workstation.gui.session.actions import Action, Menu
from workstation.gui.session.session import Session
from workstation.gui.shell.help import show_about, show_keys
from workstation.gui.shell.manual import show_manual, show_quick_guide
from workstation.gui.shell.view_table import VIEWS
from workstation.language import Text, join_text
from workstation.study import Study
from workstation.study.beat_types import BeatType
from workstation.study.findings import RhythmKind
from workstation.study.findings.rhythms import RHYTHM_TITLES
from workstation.study.review import BlockType

_LABEL_TITLES = {
    Label.NORMAL: Text("Label normal"),
    Label.SUPRAVENTRICULAR: Text("Label supraventricular"),
    Label.VENTRICULAR: Text("Label ventricular"),
    Label.FUSION: Text("Label fusion"),
    Label.PACED: Text("Label paced"),
    Label.UNCLASSIFIED: Text("Label unclassified"),
    Label.ARTEFACT: Text("Label artefact"),
}
_INSERT_TITLES = {
    Label.NORMAL: Text("Insert a beat: normal"),
    Label.SUPRAVENTRICULAR: Text("Insert a beat: supraventricular"),
    Label.VENTRICULAR: Text("Insert a beat: ventricular"),
    Label.FUSION: Text("Insert a beat: fusion"),
    Label.PACED: Text("Insert a beat: paced"),
    Label.UNCLASSIFIED: Text("Insert a beat: unclassified"),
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


def _insert_beat(session: Session, label: Label, strip: QWidget) -> None:
    if strip.isHidden():
        session.say(Text("Show the strip first (Ctrl+0), to see where the beat would go."))
    else:
        editing.insert_beat(session, label)


def _inserting(label: Label) -> Run:
    return lambda window: _insert_beat(window.session, label, window.strip_panel)


def _show_test_mode(window: QWidget, show_record: Callable[[Study, int], object]) -> None:
    # Slow to import, and seldom needed.
    from workstation.gui.evaluation.test_mode import show_test_mode

    show_test_mode(window, show_record)


def _show_self_test(window: QWidget) -> None:
    from workstation.gui.evaluation.self_test import show_self_test  # likewise

    show_self_test(window)


_FILE = (
    Action(
        Text("Open a recording or study…"), "Ctrl+O", lambda w: w.choose_source(), needs_study=False
    ),
    Action(
        Text("Open with options…"),
        "Ctrl+Shift+O",
        lambda w: w.choose_source(ask_details=True),
        needs_study=False,
    ),
    Action(
        Text("Open the demo patient"), "Ctrl+D", lambda w: w.opening.open_demo(), needs_study=False
    ),
    Action(Text("Save the study elsewhere…"), "", _dialog(dialogs.save_study_as)),
    Action(Text("Close the study"), "Ctrl+W", lambda w: w.show_start()),
    Action(Text("Import a diary…"), "", _dialog(importing.import_diary), starts_group=True),
    Action(Text("Export…"), "Ctrl+E", _dialog(importing.show_export)),
    Action(Text("Print the strip…"), "Ctrl+P", _dialog(print_strip)),
    Action(Text("Clinic…"), "", lambda w: w.edit_clinic(), needs_study=False, starts_group=True),
    Action(Text("Connections…"), "", lambda w: w.edit_connections(), needs_study=False),
    Action(Text("Quit"), "Ctrl+Q", lambda w: w.close(), needs_study=False, starts_group=True),
)

_UNDO = Action(Text("Undo"), "Ctrl+Z", lambda w: w.session.undo())
_LABELS = {
    label.letter: Action(
        title,
        label.letter,
        _on_session(editing.label_selection, label),
        starts_group=label is Label.NORMAL,
        suits=editing.has_beats,
    )
    for label, title in _LABEL_TITLES.items()
}
_FINER_LABEL = Action(
    Text("Finer label"),
    "Ctrl+B",
    suits=editing.has_beats,
    choices=tuple(
        Action(
            one.title
            if one.label is None
            else Text("{title} ({key})", title=one.title, key=one.label.letter),
            "",
            _on_session(editing.type_selection, one),
            starts_group=before.label is not one.label,
        )
        for before, one in pairwise([BeatType(1), *list(BeatType)[1:], BeatType.NONE])
    ),
)
_EDIT = (
    _UNDO,
    Action(Text("Redo"), ("Ctrl+Y", "Ctrl+Shift+Z"), lambda w: w.session.redo()),
    Action(
        Text("Confirm"),
        "Y",
        lambda w: w.view.confirm(),
        starts_group=True,
        suits=lambda session: session.selection.event or editing.has_beats(session),
    ),
    Action(Text("Reject"), "R", _on_session(editing.reject), suits=editing.can_reject),
    Action(
        Text("Restore, or mark as not reviewed"),
        "Shift+Y",
        _on_session(editing.take_back),
        suits=editing.can_take_back,
    ),
    *_LABELS.values(),
    _FINER_LABEL,
    *(
        Action(
            title,
            f"Shift+{label.letter}",
            _inserting(label),
            starts_group=label is Label.NORMAL,
            suits=lambda session: session.selection.is_empty,
        )
        for label, title in _INSERT_TITLES.items()
    ),
    Action(
        Text("Delete"),
        "Del",
        _on_session(editing.delete_selection),
        starts_group=True,
        suits=editing.can_delete,
    ),
    Action(
        Text("Move the beat earlier"), "Ctrl+Left", _on_session(editing.move_beat_by, -_BEAT_STEP_S)
    ),
    Action(
        Text("Move the beat later"), "Ctrl+Right", _on_session(editing.move_beat_by, _BEAT_STEP_S)
    ),
)
_RHYTHM_KEYS = {
    RhythmKind.AF: "A",
    RhythmKind.FLUTTER: "Shift+A",
    RhythmKind.VF: "W",
    RhythmKind.UNREADABLE: "B",
}
_MARK_AS = Action(
    Text("Mark the range as"),
    "Ctrl+R",
    starts_group=True,
    suits=editing.selected_range,
    choices=(
        *(
            Action(title, _RHYTHM_KEYS.get(kind, ""), _on_session(editing.mark_range, kind))
            for kind, title in RHYTHM_TITLES.items()
        ),
        *(
            Action(
                join_text(", ", (RHYTHM_TITLES[RhythmKind.SECOND_DEGREE_BLOCK], one.title)),
                "",
                _on_session(editing.mark_range, RhythmKind.SECOND_DEGREE_BLOCK, one),
                starts_group=one is BlockType.MOBITZ_I,
            )
            for one in BlockType
        ),
        Action(Text("Named event…"), "F2", _dialog(dialogs.name_range), starts_group=True),
    ),
)
_RANGE = (
    Action(Text("Start a range, or set a caliper"), "[", lambda w: w.strip_panel.mark_start()),
    Action(Text("End the range, or set a caliper"), "]", lambda w: w.strip_panel.mark_end()),
    _MARK_AS,
    Action(
        Text("Clear the range's marks"),
        "Backspace",
        _on_session(editing.clear_range),
        suits=lambda session: session.selection.span,
    ),
    Action(
        Text("Select the episode at the cursor"),
        "E",
        _on_session(navigation.select_episode),
        suits=lambda session: not session.selection.event and navigation.episode_at_cursor(session),
    ),
)
_NEXT_FOR_REVIEW = Action(Text("Next for review"), "F3", lambda w: w.study_screen.next_for_review())
_GO = (
    _NEXT_FOR_REVIEW,
    Action(Text("Next beat"), "Right", _on_session(navigation.step_beat, 1), starts_group=True),
    Action(Text("Previous beat"), "Left", _on_session(navigation.step_beat, -1)),
    Action(Text("Select onwards"), "Shift+Right", _on_session(navigation.extend_selection, 1)),
    Action(Text("Select backwards"), "Shift+Left", _on_session(navigation.extend_selection, -1)),
    Action(Text("Next selected beat"), ".", _on_session(navigation.step_in_selection, 1)),
    Action(Text("Previous selected beat"), ",", _on_session(navigation.step_in_selection, -1)),
    Action(Text("Select nothing"), "Esc", lambda w: w.escape(), needs_study=False),
    Action(
        Text("Cursor 40 ms later"),
        "Alt+Right",
        _on_session(navigation.nudge_cursor, _CURSOR_STEP_S),
        starts_group=True,
    ),
    Action(
        Text("Cursor 40 ms earlier"),
        "Alt+Left",
        _on_session(navigation.nudge_cursor, -_CURSOR_STEP_S),
    ),
    Action(Text("Next strip"), "PgDown", _on_session(navigation.turn_strip, 1)),
    Action(Text("Previous strip"), "PgUp", _on_session(navigation.turn_strip, -1)),
    Action(Text("First beat"), "Home", lambda w: w.session.go_to_beat(0)),
    Action(Text("Last beat"), "End", lambda w: w.session.go_to_beat(len(w.session.beats))),
    Action(Text("Go to a time…"), "Ctrl+G", _dialog(dialogs.go_to_time)),
)

_VIEW = (
    *(Action(view.title, f"Ctrl+{n}", _view(view.title)) for n, view in enumerate(VIEWS, 1)),
    Action(
        Text("Show or hide the strip"),
        "Ctrl+0",
        lambda w: w.study_screen.toggle_strip(),
        checked=lambda w: not w.strip_panel.isHidden(),
        starts_group=True,
    ),
    Action(Text("Calipers"), "C", lambda w: w.strip_panel.toggle_calipers()),
    Action(
        Text("Keep or remove a measurement…"), "Shift+C", lambda w: w.strip_panel.keep_measurement()
    ),
    Action(Text("Caliper leg later"), ">", lambda w: w.strip_panel.nudge_caliper(1)),
    Action(Text("Caliper leg earlier"), "<", lambda w: w.strip_panel.nudge_caliper(-1)),
    Action(
        Text("Calipers to the next lead"), "Shift+L", lambda w: w.strip_panel.next_caliper_lead()
    ),
    Action(
        Text("P waves"),
        "F4",
        lambda w: w.strip_panel.toggle_p_waves(),
        checked=lambda w: w.strip_panel.strip.p_waves_shown,
    ),
    Action(Text("Next gain"), "G", lambda w: w.strip_panel.next_gain()),
    Action(Text("Next paper speed"), "Shift+G", lambda w: w.strip_panel.speed.step()),
    Action(Text("Next display filter"), "Ctrl+F", lambda w: w.strip_panel.next_filter()),
    Action(
        Text("Dark theme"),
        "Ctrl+T",
        lambda w: w.toggle_theme(),
        needs_study=False,
        checked=lambda w: w.preferences.dark,
        starts_group=True,
    ),
    Action(Text("Calibrate the screen…"), "", lambda w: w.calibrate_screen(), needs_study=False),
)

_KEEP_STRIP = Action(
    Text("Keep the strip for the report"),
    "K",
    _on_session(editing.keep_strip),
    starts_group=True,
    suits=lambda _: True,
)
_STUDY = (
    Action(Text("Patient and order…"), "Ctrl+I", _dialog(dialogs.edit_patient)),
    Action(Text("Settings…"), "Ctrl+,", _dialog(dialogs.edit_settings)),
    Action(Text("Leads and re-analysis…"), "Ctrl+L", _dialog(dialogs.edit_leads)),
    Action(Text("Skew and gain…"), "", _dialog(dialogs.edit_corrections)),
    Action(Text("ST points…"), "Ctrl+J", _dialog(dialogs.edit_st_points)),
    _KEEP_STRIP,
    Action(
        Text("Add a diary entry…"),
        "Ctrl+M",
        _dialog(dialogs.add_entry),
        suits=lambda session: len(session.selection) < 2 and not session.selection.subject,
    ),
    Action(Text("Tell the physician…"), "Ctrl+U", _dialog(dialogs.record_notification)),
    Action(Text("Conclusion…"), "Ctrl+K", _dialog(dialogs.edit_conclusion)),
    Action(Text("Mark the study reviewed…"), "Ctrl+Shift+D", _dialog(dialogs.finish_review)),
    Action(Text("Sign, or reopen…"), "Ctrl+Shift+S", _dialog(dialogs.sign_or_reopen)),
    Action(Text("Send the report…"), "Ctrl+Shift+M", _dialog(dialogs.send_report)),
    Action(Text("Audit trail…"), "Ctrl+H", _dialog(dialogs.show_audit_trail)),
)

_HELP = (
    Action(Text("Quick guide"), "", show_quick_guide, needs_study=False),
    Action(Text("Manual"), "F1", show_manual, needs_study=False),
    Action(Text("Keys"), "?", lambda w: show_keys(w, MENUS, VIEWS, w.view), needs_study=False),
    Action(
        Text("Test mode…"),
        "",
        lambda w: _show_test_mode(w, w.show_record),
        needs_study=False,
        starts_group=True,
    ),
    Action(Text("Self-test…"), "", _show_self_test, needs_study=False),
    Action(Text("About"), "", show_about, needs_study=False, starts_group=True),
)

VIEW_MENU = Menu(Text("View", context="menu"), _VIEW)
MENUS: tuple[Menu, ...] = (
    Menu(Text("File", context="menu"), _FILE),
    Menu(Text("Edit", context="menu"), _EDIT),
    Menu(Text("Range", context="menu"), _RANGE),
    Menu(Text("Go", context="menu"), _GO),
    VIEW_MENU,
    Menu(Text("Study", context="menu"), _STUDY),
    Menu(Text("Help", context="menu"), _HELP),
)
TOOLS: tuple[dict[str, Action], ...] = (
    {**_LABELS, Text("Finer…"): _FINER_LABEL},
    {Text("Mark as…"): _MARK_AS, Text("Keep strip"): _KEEP_STRIP},
    {Text("Undo", context="toolbar"): _UNDO},
    {Text("Next for review", context="toolbar"): _NEXT_FOR_REVIEW},
)
"""The toolbar's buttons, in groups."""
