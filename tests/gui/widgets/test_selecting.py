"""What is highlighted is the selection, and the right button never drops it."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui import drawn, mouse, seen
from workstation.analysis import Episode, EpisodeKind
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.widgets.beat_grid import BeatGrid
from workstation.gui.widgets.strip.layout import HEADER_PX
from workstation.recording import Span
from workstation.study.findings import EventKind

BEAT = 200
AF = Episode(EpisodeKind.ATRIAL_FIBRILLATION, Span(24 * BEAT - 50, 27 * BEAT + 50))


def right_press(widget, point):
    """And a drag, which must do nothing."""
    at, button = QPointF(point).toPoint(), Qt.MouseButton.RightButton
    QTest.mousePress(widget, button, mouse.NO_KEY, at)
    QTest.mouseMove(widget, at + QPointF(40, 0).toPoint())
    QTest.mouseRelease(widget, button, mouse.NO_KEY, at + QPointF(40, 0).toPoint())


@pytest.fixture(params=["strip", "page"])
def right_press_at(request, empty_window, view_of):
    view = view_of(drawn.triangles("N" * 600, episodes=(AF,)), "Page")
    view.session.go_to_beat(21)
    strip = empty_window.strip_panel.strip

    def on_strip(position):
        right_press(strip, QPointF(strip.strip_layout.x(position), HEADER_PX + 30))

    def on_page(position):
        right_press(view.sheet, view.sheet.page.point(position) + QPointF(0, 25))

    return on_strip if request.param == "strip" else on_page


def test_a_right_press_keeps_the_selection_unless_it_is_on_another_beat(
    empty_window, right_press_at
):
    session = empty_window.session
    session.select_beats([20 * BEAT, 22 * BEAT])
    before = session.selection
    for position in (20 * BEAT, 21 * BEAT + 100):
        right_press_at(position)
        assert session.selection is before
    right_press_at(21 * BEAT)
    assert session.selection.positions.tolist() == [21 * BEAT]


def test_a_right_press_selects_an_episode_and_keeps_a_range(empty_window, right_press_at):
    session = empty_window.session
    right_press_at(25 * BEAT + 100)
    assert session.selection.span == AF.span
    right_press_at(25 * BEAT)
    assert session.selection.span == AF.span
    session.go_to_beat(24)
    right_press_at(25 * BEAT + 100)
    assert session.selection.positions.tolist() == [25 * BEAT]


def test_a_right_press_between_the_beats_of_a_selected_event_keeps_it(empty_window, view_of):
    af = Episode(EpisodeKind.ATRIAL_FIBRILLATION, Span(0, 100 * BEAT))
    session = view_of(
        drawn.triangles("N" * 20 + " " * 5 + "N" * 80, episodes=(af,)), "Page"
    ).session
    (pause,) = (event for event in session.findings.events if event.kind is EventKind.PAUSE)
    session.place_cursor(22 * BEAT)
    session.select_entry(pause)
    strip = empty_window.strip_panel.strip
    assert mouse.right_click(strip, QPointF(strip.strip_layout.x(23 * BEAT), HEADER_PX + 30))
    QApplication.activePopupWidget().close()
    assert session.selection.event is pause


def test_a_click_on_the_name_of_an_episode_selects_it(empty_window, view_of):
    session = view_of(drawn.triangles("N" * 60, episodes=(AF,)), "Page").session
    session.go_to_beat(24)
    strip = empty_window.strip_panel.strip
    mouse.click(strip, QPointF(strip.strip_layout.x(AF.span.start) + 20, strip.height() - 8))
    assert session.selection.span == AF.span


def test_the_page_shows_only_a_selection_that_is_on_it(view_of):
    view = view_of(drawn.triangles("N" * 900), "Page")
    for beat, shown in ((5, True), (880, False)):
        view.session.select_beats([beat * BEAT], follow=False)
        assert view.shows_selection() is shown
        view.session.select_span(Span(beat * BEAT, beat * BEAT + 50), follow=False)
        assert view.shows_selection() is shown


def test_the_scan_draws_a_beat_bold_only_while_it_is_selected(view_of, press):
    view = view_of(drawn.triangles("N" * 60), "Scan")
    pane = view.phosphor.panes.panes[0].area

    def ink():
        return seen.near(view.phosphor, theme.current().trace, 20)[int(pane.top()) :].sum()

    view.session.go_to_beat(20)
    bold = ink()
    assert view.shows_selection()
    press("Esc")
    assert ink() < 0.8 * bold
    assert not view.shows_selection()
    right_press(view.phosphor, pane.center())
    assert view.session.selection.positions.tolist() == [21 * BEAT]
    assert ink() == bold
    view.session.select_beats(view.session.beats.position)
    right_press(view.phosphor, pane.center())
    assert len(view.session.selection) == 60
    assert not view.shows_selection()


def test_a_tile_has_the_accent_only_while_it_is_selected(shown):
    session = Session(drawn.triangles("N" * 20))
    grid = shown(BeatGrid(session), (520, 300))
    grid.show_beats(session.beats.position[:6])
    mouse.click(grid.viewport(), grid.tile(1).center())
    assert seen.near(grid, theme.current().accent, 12).any()
    session.clear_selection()
    assert not seen.near(grid, theme.current().accent, 12).any()
    session.select_beats(np.array([1, 2]) * BEAT)
    right_press(grid.viewport(), grid.tile(1).center())
    assert len(session.selection) == 2
    right_press(grid.viewport(), grid.tile(3).center())
    assert session.selection.positions.tolist() == [4 * BEAT]
