import pytest
from PySide6.QtCore import QPointF, Qt

from tests.gui import drawn, mouse, seen
from workstation.analysis import Label
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.views.view import View
from workstation.recording import PatientMark, Span
from workstation.study import Study, edits
from workstation.study.errors import StudyNotSaved


@pytest.fixture
def window(empty_window):
    marks = (PatientMark(30_000, "Dizzy"),)
    empty_window.show_study(drawn.triangles("N" * 100 + "V" * 4 + "N" * 100, marks=marks), "Scan")
    return empty_window


class CountingView(View):
    refreshed = followed = 0

    def refresh(self):
        self.refreshed += 1

    def follow_cursor(self):
        self.followed += 1


def test_a_hidden_view_does_no_work_and_catches_up_once(shown):
    session = Session(drawn.triangles("N" * 10))
    view = shown(CountingView(session))
    view.hide()
    for row in range(3):
        session.go_to_beat(row)
        session.apply(edits.Relabel(session.selection.positions, Label.VENTRICULAR))
    assert (view.refreshed, view.followed) == (1, 1)
    view.show()
    assert (view.refreshed, view.followed) == (2, 2)


def test_the_cursor_and_selection_outlast_a_change_of_view(window, press):
    press("Right", "Shift+Right", "Shift+Right", "Shift+Right", "Shift+Left")
    press("Ctrl+2", "Ctrl+3", "S")
    assert window.session.beats.label[:5].tolist() == [0, 1, 1, 1, 0]
    assert window.session.beat_row == 3


def test_stepping_through_a_selection_keeps_it(window, press):
    session = window.session
    session.select_beats(session.beats.position[[5, 50, 90]])
    press(".", ".", ".", ",")
    assert session.beat_row == 50
    assert len(session.selection) == 3


def test_beats_that_are_gone_leave_the_selection(window, press):
    session = window.session
    session.select_beats(session.beats.position[:3])
    session.apply(edits.DeleteBeats(session.beats.position[1:2]))
    assert session.selection.positions.tolist() == [200, 600]


def test_a_label_with_nothing_selected_says_so(window, press):
    press("Right", "Esc", "V")
    assert window.statusBar().currentMessage() == "No beat is selected; click one, or press Right."
    assert window.session.study.audit_trail == ()


def test_an_edit_that_the_disk_refuses_is_told_in_a_message(window, press, monkeypatch):
    def full(*_):
        raise StudyNotSaved(None, "The disk is full.")

    monkeypatch.setattr(Study, "apply", full)
    press("Right", "V")
    assert seen.message() == "The disk is full."


def test_a_hands_off_study_refuses_a_key_and_says_test_mode(window, press):
    plain = window.session.study
    window.show_study(Study(plain.recording, plain.analysis, test_mode=True), "Scan")
    press("Right", "V")
    assert "hands-off" in seen.message()
    assert seen.near(window.study_screen.banner, theme.current().danger, 40).any()


def test_a_click_on_the_timeline_goes_to_a_beat_there(window):
    timeline, session = window.study_screen.timeline, window.session
    mouse.click(timeline, QPointF(timeline.x_of(20_450), 30))
    assert session.selection.positions.tolist() == [20_400]
    assert session.strip_span.start < 20_400 < session.strip_span.stop
    mouse.click(timeline, QPointF(timeline.x_of(30_000) + 2, 4))
    assert session.cursor == 30_000


def test_shift_and_a_click_on_the_timeline_select_a_range(window):
    timeline = window.study_screen.timeline
    window.session.move_to(5_000)
    shift = Qt.KeyboardModifier.ShiftModifier
    mouse.click(timeline, QPointF(timeline.x_of(9_000), 30), shift)
    span = window.session.selection.span
    assert (span.start, span.stop) == pytest.approx((5_000, 9_000), abs=30)


def test_the_timeline_shows_ectopy_and_scanned_time_where_they_are(window):
    timeline, colours = window.study_screen.timeline, theme.current()
    window.session.note_scanned(Span(4_000, 8_000))
    for colour, ends in (
        (colours.label(Label.VENTRICULAR), (20_200, 20_800)),
        (colours.good, (4_000, 8_000)),
    ):
        columns = seen.near(timeline, colour, 30)[:, 62:].any(axis=0).nonzero()[0] + 62
        assert columns[[0, -1]] == pytest.approx([timeline.x_of(end) for end in ends], abs=2)
