from dataclasses import replace
from datetime import time

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from tests.gui.drawn import RATE_HZ, triangles
from tests.gui.mouse import click, drag
from tests.gui.seen import near
from workstation.analysis import EpisodeKind, Label
from workstation.gui.style import theme
from workstation.gui.widgets.page_rows import BAND_PX, LEFT_PX
from workstation.recording import Clock, RecordingError, Span
from workstation.study import Study

TEN_MINUTES = "N" * 40 + "V" + "N" * 59 + "S" + "N" * 649


@pytest.fixture
def show(view_of):
    return lambda study: view_of(study, "Page")


@pytest.fixture
def view(show):
    return show(triangles(TEN_MINUTES))


def middle_of(view, position):
    page = view.sheet.page
    return page.point(int(position)) + QPointF(0, page.row_px / 2)


def test_a_page_holds_minutes(view):
    assert view.sheet.page.span.length >= 3 * 60 * RATE_HZ


def test_pages_follow_one_another_without_a_gap_up_to_the_end(view, press):
    spans = [view.sheet.page.span]
    for _ in range(5):
        press("PgDown")
        spans.append(view.sheet.page.span)
        assert spans[-1].start <= spans[-2].stop
        assert spans[-1].start <= view.session.cursor < spans[-1].stop
    assert spans[1].start == spans[0].stop
    assert spans[-1].stop >= view.session.review.extent.stop
    press(*["PgUp"] * 5)
    assert view.sheet.page.span == spans[0]


@pytest.mark.parametrize(("row", "label"), [(40, Label.VENTRICULAR), (100, Label.SUPRAVENTRICULAR)])
def test_an_ectopic_beat_alone_has_its_colour_and_a_letter(view, row, label):
    view.session.go_to_beat(5)
    y, x = np.nonzero(near(view.sheet, theme.current().label(label), 45))
    corner, page = view.sheet.page.point(int(view.session.beats.position[row])), view.sheet.page
    assert np.abs(x - corner.x()).max() < 16
    in_letter = y < corner.y() + BAND_PX
    assert in_letter.any()
    assert (y > corner.y() + page.row_px / 3).any()


def test_the_gain_that_is_named_is_the_gain_that_is_drawn(show, press):
    view = show(triangles("N" * 30, heights_mv=1.0))
    view.session.move_to(100)
    press("Shift+Z")
    column = round(view.sheet.page.point(int(view.session.beats.position[10])).x())
    inked = ~near(view.sheet, theme.current().paper, 30)[:, column - 3 : column + 4]
    height_mm = np.ptp(np.nonzero(inked)[0]) / view.session.px_per_mm
    assert height_mm == pytest.approx(float(view.gain.currentText().split()[0]), abs=0.4)


def test_a_click_selects_the_beat_and_a_letter_recolours_it(view, press):
    position = int(view.session.beats.position[60])
    click(view.sheet, middle_of(view, position) + QPointF(4, 0))
    assert view.session.selection.positions.tolist() == [position]
    assert not near(view.sheet, theme.current().label(Label.FUSION), 30).any()
    press("F")
    assert near(view.sheet, theme.current().label(Label.FUSION), 30).any()


def test_a_drag_across_rows_selects_a_range_that_x_marks_as_artefact(view, press):
    drag(view.sheet, middle_of(view, 20 * RATE_HZ), middle_of(view, 70 * RATE_HZ))
    press("X")
    (episode,) = view.session.review.episodes
    assert episode.kind is EpisodeKind.UNREADABLE
    assert (episode.span.start, episode.span.stop) == pytest.approx((5000, 17_500), abs=10)


def test_tab_goes_from_one_lettered_beat_to_the_next(view, press):
    rows = []
    for key in ("Tab", "Tab", "Tab", "Shift+Tab"):
        press(key)
        rows.append(view.session.beat_row)
    assert rows == [40, 100, 100, 40]


def test_down_goes_a_row_on_and_turns_the_page_at_its_foot(view, press):
    first = view.sheet.page.span
    press("Down")
    assert view.session.cursor == pytest.approx(30.8 * RATE_HZ, abs=0.5 * RATE_HZ)
    press(*["Down"] * (view.sheet.rows - 1))
    assert view.sheet.start == first.stop


def test_the_wheel_scrolls_by_rows(view):
    at, none = QPointF(200, 100), Qt.KeyboardModifier.NoModifier
    notch = (QPoint(), QPoint(0, -120), Qt.MouseButton.NoButton, none)
    QApplication.sendEvent(view, QWheelEvent(at, at, *notch, Qt.ScrollPhase.NoScrollPhase, False))
    assert view.sheet.start == 30 * RATE_HZ


def test_paging_by_itself_runs_to_the_end_and_is_remembered(view, press, until):
    press("Space")
    view.timer.setInterval(0)
    until(lambda: not view.paging)
    assert view.session.review.scanned == (view.session.review.extent,)


def test_a_page_that_was_stopped_on_does_not_count_as_scanned(view, press):
    first = view.sheet.page.span
    press(*["-"] * 8, "Space")
    view.timer.timeout.emit()
    press("Space")
    assert view.sheet.start == first.stop
    assert view.session.review.scanned == (first,)


@pytest.mark.parametrize("key", ["Right", "V", "PgUp", "Ctrl++", "Z", "Ctrl+1"])
def test_paging_stops_when_the_operator_does_anything_else(view, press, key):
    view.session.go_to_beat(3)
    press(*["-"] * 8, "Space")
    assert view.paging
    press(key)
    assert not view.paging


def test_an_undo_while_paging_can_still_be_redone(view, press):
    view.session.go_to_beat(3)
    press("V", *["-"] * 8, "Space")
    view.timer.timeout.emit()
    press("Ctrl+Z", "Ctrl+Y")
    assert view.session.beats.label[3] == Label.VENTRICULAR
    assert view.session.review.scanned


def test_plus_and_minus_change_the_pace(view, press):
    before = view.timer.interval()
    press("+")
    assert view.timer.interval() < before
    press("-", "-")
    assert view.timer.interval() > before


def test_keys_choose_the_leads_and_the_cursor_stays_on_the_page(view, press):
    view.session.go_to_beat(200)
    shown = []
    for key in ("L", "1", "L", "Ctrl++", "Ctrl+-", "Ctrl+-", "Ctrl+-"):
        press(key)
        shown.append(view.sheet.leads)
        assert view.sheet.start <= view.session.cursor < view.sheet.page.span.stop
    assert shown[:3] == [(1,), (0, 1), (0,)]


def test_rows_start_at_round_times_of_day(show):
    view = show(triangles(TEN_MINUTES, clock=Clock(RATE_HZ, time(9, 15, 47))))
    clock, page = view.session.recording.clock, view.sheet.page
    assert [clock.time_text(page.row_span(row).start) for row in (0, 1)] == ["09:15:30", "09:16:00"]
    click(view.sheet, QPointF(LEFT_PX + 5, 10))
    assert view.session.cursor >= 0
    drag(view.sheet, QPointF(LEFT_PX + 5, 10), QPointF(LEFT_PX + 90, 10))
    assert view.session.selection.span is None


def test_a_recording_that_cannot_be_read_leaves_no_old_page(show, press):
    drawn, failing = triangles(TEN_MINUTES), []

    def reader(start, stop):
        if failing:
            raise RecordingError("drawn.dat has gone; put it back.")
        return drawn.recording.signal.read(start, stop)

    signal = replace(drawn.recording.signal, reader=reader)
    view = show(Study(replace(drawn.recording, signal=signal), drawn.analysis))
    failing.append(True)
    press("PgDown")
    assert view.sheet.page.span.overlap(Span(0, 100)) == 0
    assert near(view.sheet, theme.current().danger).any()
    assert not near(view.sheet, theme.current().trace, 40).any()
