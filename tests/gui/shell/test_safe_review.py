"""No key acts on what is not highlighted, and no serious finding goes without a word."""

import random

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QCheckBox, QPushButton

from tests.gui import seen
from tests.gui.drawn import triangles
from tests.gui.mouse import click, drag, right_click
from tests.gui.plot_highlights import highlighted_beats
from workstation.analysis import Episode, EpisodeKind, Label, analyze
from workstation.gui.session import tasks
from workstation.gui.style import theme
from workstation.recording import PatientMark, Span, open_recording
from workstation.study import Study
from workstation.study.automatic_strips import automatic_strips
from workstation.study.findings import Event, EventKind, Verdict

CALM = "N" * 30
LETTERS = CALM.join(["", "VVVV", "S", " " * 12, "VV", "SSSS", " " * 7, "VVV", "VNVNVNVN", ""])
EPISODES = (
    Episode(EpisodeKind.VENTRICULAR_FIBRILLATION, Span(11_900, 13_450)),
    Episode(EpisodeKind.ATRIAL_FIBRILLATION, Span(26_500, 29_000)),
)
EDITS = [*"NSVXYRKAWB", "Del", "Backspace", "Ctrl+Z", "Ctrl+Z", "Ctrl+Y", "Shift+V", "Shift+Y"]
MOVES = ["Right", "Left", "Shift+Right", "[", "]", "E", "Esc", "F3", "PgDown", "End", "Ctrl+0"]


@pytest.fixture
def window(empty_window):
    marks = (PatientMark(5000, "Dizzy"),)
    empty_window.show_study(triangles(LETTERS, rr_s=0.5, episodes=EPISODES, marks=marks))
    return empty_window


@pytest.fixture
def flutter(empty_window, shared):
    recording = open_recording(shared / "ecg" / "mitdb" / "207")
    empty_window.show_study(Study(recording, analyze(recording.signal)))
    return empty_window


def check_highlights(window):
    """What each view draws as selected is read from the view, and set against the selection."""
    session, view = window.session, window.view
    selection, shown = session.selection, False
    if view.title == "Events" and (index := view.list.highlighted) is not None:
        entry, shown = view.entries[index], True
        assert entry is view.card.entry
        if isinstance(entry, Event):
            start, stop = entry.span.start, entry.span.stop
            assert all(start <= position < stop for position in selection.positions)
            assert not selection.span or selection.span.overlap(entry.span) == selection.span.length
        else:
            assert np.array_equal(entry.positions, selection.positions)
    elif view.title == "Events":
        shown = view.card.grid.isVisible() and selection.holds(view.card.grid.positions).any()
    elif view.title == "Templates":
        for index, template in enumerate(view.templates):
            assert (index in view.cards.selected) == selection.holds(template.positions).all()
        shown = view.cards.selected or selection.holds(view.grid.positions).any()
    elif view.title == "Rhythm" and (beats := highlighted_beats(view)) is not None:
        assert set(beats) <= set(selection.positions)
        shown = True
    elif view.title == "Report" and (row := view.strips.list.currentRow()) >= 0:
        review = session.review
        automatic = automatic_strips(
            session.findings, session.recording.signal, review.strip_choices
        )
        assert [*review.strips, *automatic][row] == selection.subject
        shown = True
    else:
        shown = view.shows_selection()
    strip = session.strip_span
    on_strip = selection.span or any(strip.start <= at < strip.stop for at in selection.positions)
    on_strip = (on_strip or selection.event) and window.strip_panel.isVisible()
    assert selection.is_empty or shown or on_strip


def click_somewhere(window, chance):
    area = chance.choice(
        [window.view] * 3 + [window.strip_panel.strip, window.study_screen.timeline]
    )
    at = QPointF(chance.uniform(0, area.width()), chance.uniform(0, area.height()))
    target = area.childAt(at.toPoint()) or area
    if not area.isVisible() or (isinstance(target, QPushButton) and "…" in target.text()):
        return "no click"
    point = target.mapFrom(area, at)
    other = point + QPointF(chance.uniform(-150, 150), chance.uniform(-60, 60))
    act = chance.choice([click, click, right_click, lambda *where: drag(*where, other)])
    if not isinstance(target, QPushButton) or not target.menu():
        # Some of Qt's own menus, as a scroll bar's, do not return until they are closed.
        closing = QTimer(interval=50)
        closing.timeout.connect(lambda: (menu := QApplication.activePopupWidget()) and menu.close())
        closing.start()
        act(target, point)
        closing.stop()
    return f"{act.__name__} on {type(target).__name__}"


@pytest.mark.parametrize("seed", range(6))
def test_after_any_key_or_click_what_is_highlighted_is_the_selection(window, press, seed):
    chance, done = random.Random(seed), []
    for _ in range(250):
        own = [a.all_keys[0] for a in window.view.ACTIONS if a.all_keys and "…" not in a.title]
        views = [f"Ctrl+{number}" for number in range(1, 9)]
        key = chance.choice(chance.choice([EDITS, MOVES, own, own, views, [None], [None]]))
        before, changes = window.session.findings.serious, []
        window.session.changed.connect(changes.append)
        done.append(key or click_somewhere(window, chance))
        press(*filter(None, [key]))
        window.session.changed.disconnect(changes.append)
        while over := QApplication.activePopupWidget() or QApplication.activeModalWidget():
            over.close()
        window.view.setFocus()
        QApplication.processEvents()
        try:
            check_highlights(window)
            kinds = {event.kind for event in window.session.findings.serious}
            for event in before:
                assert event.kind in kinds or event.title in window.study_screen.notice.text.text()
        except AssertionError as error:
            error.add_note(f"In {window.view.title}, after {done[-8:]}")
            raise
    tasks.stop_all()
    assert len(window.session.study.audit_trail) > 5


def test_a_vf_selected_in_events_is_out_of_reach_in_templates(flutter, press):
    press("Ctrl+5")
    assert flutter.session.selection.event.kind is EventKind.VF
    press("Ctrl+2", "X")
    assert flutter.session.study.audit_trail == ()


def test_a_template_selected_elsewhere_is_not_relabelled_under_a_highlighted_vt(window, press):
    press("Ctrl+5", "Tab")
    events, vt = window.view, window.view.current
    assert vt.kind is EventKind.VT
    press("Ctrl+2", "Tab")
    assert len(window.session.selection) == 13
    press("Ctrl+5", "S")
    assert (events.list.highlighted, window.session.study.audit_trail) == (None, ())
    press("Return", "S")
    assert window.session.findings.counts[Label.VENTRICULAR] == 9
    assert events.current.span == vt.span


def test_backspace_twice_removes_one_vf_says_so_and_leaves_it_struck_through(flutter, press):
    session, notice = flutter.session, flutter.study_screen.notice
    before = session.findings.vf
    press("Ctrl+5", "Backspace", "Backspace")
    assert len(session.findings.vf) == len(before) - 1
    assert len(session.study.audit_trail) == 1
    assert (flutter.view.list.highlighted, flutter.view.current.verdict) == (0, Verdict.REJECTED)
    assert "Removed: Ventricular fibrillation or flutter at 00:25:" in seen.words(notice)
    rows = flutter.view.list
    row = rows.viewport().grab(rows.row_area(0).toRect())
    assert seen.near(row, theme.current().muted, 90)[:, 90:240].mean(axis=1).max() > 0.95
    click(notice.undo)
    assert (session.findings.vf, notice.isVisible()) == (before, False)


def test_relabelling_a_template_names_the_vts_that_go_and_events_lists_them(window, press):
    press("Ctrl+2", "T", "T", "N")
    assert seen.words(window.study_screen.notice).count("Ventricular tachycardia at") == 2
    press("Ctrl+5")
    (section,) = (one for one in window.view.sections.sections if one.key is EventKind.VT)
    assert [event.verdict for event in section.entries] == [Verdict.REJECTED] * 2


def test_cutting_a_vf_down_to_a_sliver_is_said_too(window, press):
    window.session.select_span(Span(12_100, 14_000))
    press("X")
    assert "(6.2 s), all but a part" in seen.words(window.study_screen.notice)


def test_backspace_twice_on_a_range_does_not_turn_its_vf_into_a_pause(window, press):
    pauses = window.session.findings.pauses
    window.session.select_span(Span(11_000, 14_000))
    press("Backspace", "Backspace")
    assert (window.session.findings.vf, window.session.findings.pauses) == ((), pauses)


def test_y_after_an_answer_goes_on_and_takes_nothing_back(window, press):
    press("Ctrl+5", "Tab", "A", "Y")
    assert [run.beats for run in window.session.findings.ventricular_runs] == [3]
    assert window.view.current.verdict is Verdict.OPEN


def test_a_double_click_on_the_notices_undo_undoes_once(window, press):
    press("Ctrl+5", "Tab", "A")
    click(window.study_screen.notice.undo)
    assert not window.study_screen.notice.isVisible()
    assert len(window.session.findings.ventricular_runs) == 2


def test_no_beat_is_inserted_while_the_strip_is_hidden(window, press):
    press("Ctrl+0", *["Alt+Right"] * 6, "Shift+V")
    assert window.session.study.audit_trail == ()
    press("Ctrl+0", "Shift+V")
    assert len(window.session.study.audit_trail) == 1


def test_a_name_cannot_stand_in_place_of_a_vf(window, press):
    press("Ctrl+5", "F2")
    assert not seen.dialog().findChildren(QCheckBox)
    press("Esc")


def test_the_beat_at_the_cursor_is_not_moved_unless_it_is_the_selection(window, press):
    press("Right", "Esc", "Ctrl+Right", "Ctrl+5", "Tab", "Ctrl+Left")
    assert window.session.study.audit_trail == ()


def test_no_key_that_edits_repeats_while_it_is_held(window):
    repeats = {a.shortcut().toString(): a.autoRepeat() for a in window.findChildren(QAction)}
    assert [key for key in (*EDITS, "F3") if repeats[key]] == []
    assert repeats["Right"]


def test_an_episode_has_one_duration_in_the_list_and_the_status_line(window, press):
    press("Ctrl+5")
    while isinstance(event := window.view.current, Event):
        assert window.selection_text.text() == f"Selected: {event.title} · {event.detail}"
        press("F3")
