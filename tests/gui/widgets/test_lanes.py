"""Traces stay in their lanes, and text stays off them, judged by what each widget draws."""

import sys
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QRectF

from tests.awkward import TALL_S, awkward_study
from tests.gui import seen
from tests.paper.studies import RATE_HZ
from workstation import recall
from workstation.analysis import Label
from workstation.gui.style import drawing, theme
from workstation.gui.widgets.beat_grid import BeatGrid
from workstation.gui.widgets.page_rows import BAND_PX, LEFT_PX, RIGHT_PX
from workstation.gui.widgets.strip.layout import HEADER_PX
from workstation.recording import Span
from workstation.study import edits


@pytest.fixture
def painted(monkeypatch):
    """Paint a widget afresh. Gives the boxes of its traces before any is cut, and of its texts."""
    traces, texts = [], []

    def trace(painter, samples_mv, x0, px_per_sample, y0, px_per_mv, *_):
        if np.isfinite(samples_mv).any():
            top, bottom = (y0 - end(samples_mv) * px_per_mv for end in (np.nanmax, np.nanmin))
            traces.append(QRectF(x0, top, samples_mv.shape[-1] * px_per_sample, bottom - top))

    def text(painter, x, y, words, *rest, **more):
        box = draw_text(painter, x, y, words, *rest, **more)
        texts.append((words, box.adjusted(0, 3, 0, -3)))  # its ink
        return box

    draw_text = drawing.draw_text
    spies = {"draw_held_trace": trace, "draw_traces": trace, "draw_text": text}
    for name, module in list(sys.modules.items()):
        if name.startswith(("workstation.gui.widgets", "workstation.gui.views")):
            for function in spies.keys() & vars(module).keys():
                monkeypatch.setattr(module, function, spies[function])

    def paint(widget, change):
        widget.grab()
        traces.clear()
        change()
        texts.clear()
        widget.grab()
        return list(traces), list(texts)

    return paint


def go_to_tall_beat(session):
    return lambda: session.move_to(TALL_S * RATE_HZ)


def test_the_strip_keeps_traces_and_texts_all_apart(empty_window, view_of, press, painted):
    session = view_of(awkward_study(), "Scan").session
    strip = empty_window.strip_panel.strip
    session.move_to(63 * RATE_HZ)
    press("[", "C", ">")
    session.move_to(0)
    strip.grab()
    _, texts = painted(strip, go_to_tall_beat(session))
    traces, _ = painted(strip, lambda: session.move_to(session.cursor + 1))
    traces = [box for box in traces if box.width() > strip.width() / 2]
    assert len(traces) == 2
    assert HEADER_PX < traces[0].top() < traces[0].bottom() < traces[1].top()
    assert traces[1].bottom() < strip.strip_layout.bottom
    for one, other in combinations(traces + [box for _, box in texts], 2):
        assert not one.intersects(other)
    said = " | ".join(words for words, _ in texts)
    for note in ("Second-degree", "Wenckebach <b>", "Patient mark: Dizzy", "Range from here"):
        assert note in said
    for note in ("PR 180 ms", "1005 ms", *(f"{g:g} mm/mV" for g in strip.strip_layout.gains_mm_mv)):
        assert note in said


def test_the_strip_changes_its_gain_only_for_the_tall_beat(empty_window, view_of):
    session, gains = view_of(awkward_study(), "Scan").session, []
    for at_s in (TALL_S, *range(120, 300, 3)):
        session.move_to(at_s * RATE_HZ)
        gains.append(empty_window.strip_panel.strip.strip_layout.gains_mm_mv)
    assert len(set(gains[1:])) == 1
    assert gains[0] < gains[1]


def test_a_chosen_gain_is_kept_and_a_bar_shows_where_the_grid_cuts(empty_window, view_of, press):
    session = view_of(awkward_study(), "Scan").session
    strip = empty_window.strip_panel.strip
    go_to_tall_beat(session)()
    edge = np.s_[HEADER_PX, round(strip.strip_layout.x(session.cursor)) + 2]
    assert not seen.near(strip, theme.current().danger, 5)[edge]
    press("G", "G", "G")
    assert strip.strip_layout.gains_mm_mv == (20, 20)
    assert seen.near(strip, theme.current().danger, 5)[HEADER_PX].any()


def test_the_gain_of_one_lead_can_be_chosen_while_auto_is_below_papers(empty_window, view_of):
    session = view_of(awkward_study(), "Scan").session
    go_to_tall_beat(session)()
    assert empty_window.strip_panel.strip.strip_layout.gains_mm_mv[0] < 5
    empty_window.strip_panel.set_gain(20, lead=1)
    assert session.strip_gains_mm_mv == (5, 20)


@pytest.mark.parametrize("keys", [(), ("2",), ("2", "Ctrl+-"), ("Ctrl++",)])
def test_the_page_keeps_traces_in_their_rows_and_text_in_its_band(
    view_of, press, painted, monkeypatch, keys
):
    monkeypatch.setattr(recall, "_same", lambda *_: False)  # so that every trace is drawn again
    view = view_of(awkward_study(), "Page")
    go_to_tall_beat(view.session)()
    press(*keys)
    traces, texts = painted(view.sheet, view.sheet.redraw)
    page = view.sheet.page
    assert len(traces) == page.rows * len(page.leads)
    assert all(0 < box.top() < box.bottom() < page.lanes_px for box in traces)
    for first in range(0, len(traces), len(page.leads)):
        for one, other in combinations(traces[first : first + len(page.leads)], 2):
            assert not one.intersects(other)
    lanes = [
        QRectF(LEFT_PX, top + BAND_PX, page.width - LEFT_PX - RIGHT_PX, page.lanes_px - 2)
        for top in np.arange(page.rows) * page.row_px
    ]
    for one, other in combinations(lanes + [box for _, box in texts], 2):
        assert not one.intersects(other)
    said = [words for words, _ in texts]
    assert {"Second-degree AV block", "Wenckebach <b>", f"{page.gain_mm_mv:g} mm/mV"} <= set(said)
    assert len({words for words in said if "mm/mV" in words}) > 1


def test_the_page_draws_its_traces_again_for_artefact_but_not_for_a_label(view_of, press, painted):
    view = view_of(awkward_study(), "Page")
    session = view.session
    go_to_tall_beat(session)()
    view.sheet.grab()
    assert not painted(
        view.sheet, lambda: session.apply(edits.Relabel([session.cursor], Label.FUSION))
    )[0]
    session.select_span(Span((TALL_S - 2) * RATE_HZ, (TALL_S + 2) * RATE_HZ), follow=False)
    _, before = painted(view.sheet, view.sheet.redraw)
    _, after = painted(view.sheet, lambda: press("B"))
    gains = [{words for words, _ in texts if "mm/mV" in words} for texts in (before, after)]
    assert gains[1] < gains[0]


def test_rows_grow_to_hold_a_gain_that_was_chosen(view_of, press):
    view = view_of(awkward_study(), "Page")
    view.session.move_to(400 * RATE_HZ)
    while view.gain.currentData() != 10:
        press("Z")
    assert view.sheet.page.gain_mm_mv == 10
    assert view.sheet.page.lanes_px > 3.2 * 10 * view.session.px_per_mm


def test_the_scan_keeps_the_tall_beat_in_its_pane_and_captions_out(view_of, painted):
    view = view_of(awkward_study(), "Scan")
    view.session.move_to(400 * RATE_HZ)
    traces, _ = painted(view.phosphor, go_to_tall_beat(view.session))
    areas = [pane.area for pane in view.phosphor.panes.panes]
    assert max(box.height() for box in traces) > 4 * view.phosphor.panes.px_per_mv
    assert all(any(area.contains(box) for area in areas) for box in traces)
    paper = seen.near(view.phosphor, theme.current().text, 90)  # no trace is drawn in this test
    for area in areas:
        left, top, right, bottom = area.toRect().getCoords()
        assert paper[top - 16 : top, left:right].any()
        assert not paper[top:bottom, left:right].any()


def test_a_running_scan_makes_room_for_a_tall_beat(view_of, press, painted, monkeypatch):
    view = view_of(awkward_study(), "Scan")
    monkeypatch.setattr(view, "_timer", type(view._timer)())
    view.session.move_to(30 * RATE_HZ)
    press("Space")
    while view.reel.position[view.run.index] < 70 * RATE_HZ:
        traces, _ = painted(view.phosphor, lambda: view.advance(1 / 60))
        areas = [pane.area for pane in view.phosphor.panes.panes]
        assert all(any(area.contains(box) for area in areas) for box in traces)


def test_a_tile_holds_its_beat_and_says_if_that_took_a_lower_gain(view_of, shown, painted):
    grid = shown(BeatGrid(view_of(awkward_study(), "Scan").session), (520, 300))
    positions = np.array([*range(201, 212), TALL_S]) * RATE_HZ
    traces, texts = painted(grid, lambda: grid.show_beats(positions))
    assert len(traces) == 12 * 2 * 3
    assert all(18 < box.top() <= box.bottom() < grid.tile(0).height() for box in traces)
    *others, tallest = (float(words.split()[0]) for words, _ in texts if "mm/mV" in words)
    assert tallest < min(others)
