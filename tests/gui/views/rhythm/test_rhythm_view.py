import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest

from tests.gui.drawn import RATE_HZ, study_of
from tests.gui.mouse import LEFT, NO_KEY, click, drag
from tests.gui.plot_gestures import press_right, turn_wheel
from tests.gui.plot_highlights import highlighted_beats
from tests.gui.seen import near
from workstation.analysis import Beats, Episode, EpisodeKind, Label
from workstation.gui.session import findings_loader
from workstation.gui.style import theme
from workstation.recording import Span
from workstation.study import edits

EARLY_N, EARLY_V, LATE = [20, 60], [40], 80


def uneven(episodes=()):
    """Beats 800 ms apart, but for three at 480 ms and one after 4 s."""
    rr_ms = np.full(120, 800)
    for row in EARLY_N + EARLY_V:
        rr_ms[row : row + 2] = 480, 1120
    rr_ms[LATE] = 4000
    positions, labels = np.cumsum(rr_ms) * RATE_HZ // 1000, np.zeros(120, int)
    labels[EARLY_V] = Label.VENTRICULAR
    peaks = np.zeros(positions[-1] + RATE_HZ)
    peaks[positions] = 1
    lead_mv = np.convolve(peaks, np.bartlett(21), "same")
    return study_of([lead_mv, -lead_mv], Beats.at(positions, labels), episodes)


@pytest.fixture
def show(view_of):
    return lambda study: view_of(study, "Rhythm")


@pytest.fixture
def view(show):
    return show(uneven())


def selected(view):
    return view.session.rows_of(view.session.selection.positions).tolist()


def lasso(view, *corners_ms):
    first, *others = (view.lorenz.box.point(*corner).toPoint() for corner in corners_ms)
    QTest.mousePress(view.lorenz.viewport(), LEFT, NO_KEY, first)
    for point in others:
        QTest.mouseMove(view.lorenz.viewport(), point)
    QTest.mouseRelease(view.lorenz.viewport(), LEFT, NO_KEY, others[-1])


def lasso_early(view):
    lasso(view, (350, 950), (620, 950), (620, 1300), (350, 1300))


def drag_range(histogram, low, high):
    ends = (histogram.box.point(min(value, histogram.end), 0.5) for value in (low, high))
    drag(histogram.viewport(), *ends)


def test_a_lasso_selects_the_beats_within_it_and_a_letter_relabels_them(view, press):
    lasso_early(view)
    assert selected(view) == [20, 40, 60]
    assert np.array_equal(view.grid.positions, view.session.selection.positions)
    press("S")
    assert np.flatnonzero(view.session.beats.label == Label.SUPRAVENTRICULAR).tolist() == [
        20,
        40,
        60,
    ]
    assert len(view.grid.positions) == 3


def test_a_lasso_takes_its_own_shape_and_not_its_bounding_box(view):
    lasso(view, (300, 1300), (1300, 1300), (1300, 1050), (600, 1000), (550, 300), (300, 300))
    assert set(selected(view)) >= {20, 40, 60}
    assert 5 not in selected(view)


def test_a_point_is_drawn_at_the_interval_before_and_the_one_after(view):
    coloured = near(view.lorenz, theme.current().label(Label.VENTRICULAR), 90)
    y, x = np.nonzero(coloured[:, : int(view.lorenz.area.right())])  # the legend is beyond
    at = view.lorenz.box.point(480, 1120)
    assert (x.mean(), y.mean()) == pytest.approx((at.x(), at.y()), abs=1.5)


def test_an_interval_beyond_the_axis_can_still_be_clicked(view):
    click(view.lorenz.viewport(), view.lorenz.box.point(view.lorenz.end, 800))
    assert selected(view) == [LATE]
    drag_range(view.rr, 2500, 5000)
    assert selected(view) == [LATE]
    assert view.session.selection.name.endswith("ms or more")


def test_a_range_of_either_histogram_selects_its_beats(view):
    drag_range(view.rr, 1300, 1000)
    assert selected(view) == [21, 41, 61]
    drag_range(view.prematurity, 55, 63)
    assert set(selected(view)) >= {20, 40, 60}
    prematurity = view.session.findings.prematurity[selected(view)]
    assert ((prematurity >= 0.54) & (prematurity < 0.64)).all()


def test_an_empty_range_leaves_nothing_selected(view):
    lasso_early(view)
    drag_range(view.rr, 100, 300)
    assert (selected(view), view.grid.count) == ([], 0)


def test_a_class_narrows_what_is_selected(view, press):
    lasso_early(view)
    press("T")
    assert selected(view) == []
    lasso_early(view)
    assert selected(view) == EARLY_N


def test_an_interval_across_unreadable_time_is_in_no_plot(show):
    position = uneven().review.beats.position[LATE]
    view = show(uneven((Episode(EpisodeKind.UNREADABLE, Span(position - 800, position - 200)),)))
    drag_range(view.rr, 0, 5000)
    assert set(range(120)) - set(selected(view)) == {0, LATE}


def test_an_artefact_leaves_the_plots_and_its_intervals_join(view, press):
    view.session.go_to_beat(20)
    press("X")
    drag_range(view.rr, 1500, 1700)
    assert selected(view) == [21]


def test_keys_move_and_size_a_box_on_the_lorenz_plot(view, press):
    view.session.go_to_beat(20)
    press("Tab", "Up")
    assert selected(view) == [20, 40, 60]
    press("Right")
    assert selected(view) == []
    press("Shift+Left")
    assert selected(view) == [20, 40, 60]


def test_keys_select_bars_of_a_histogram(view, press):
    view.session.go_to_beat(5)
    press("Tab", "Tab", "Right", "Right")
    assert selected(view) == [21, 41, 61]
    press("Up")
    assert selected(view) == [21, 41, 61, LATE]
    press("Left", "Left")
    assert selected(view) == [20, 40, 60]


def test_the_picked_beats_stay_while_one_of_them_is_looked_at_and_labelled(view, press):
    lasso_early(view)
    click(view.grid.viewport(), view.grid.tile(0).center())
    press("Right", "Right", "S")
    assert (selected(view), view.grid.count) == ([60], 3)
    press("Return")
    assert selected(view) == [20, 40, 60]
    press("Del")
    assert len(view.picked) == 0


def test_with_nothing_picked_the_grid_has_the_earliest_beats(view, press):
    lasso(view, (1000, 700), (1300, 700), (1300, 900), (1000, 900))
    press("Esc")
    assert set(view.session.rows_of(view.grid.positions[:3])) == {20, 40, 60}


def test_beats_selected_in_another_view_are_picked_out(view, press):
    press("Ctrl+4")
    view.session.select_beats(view.session.beats.position[[7, 9]])
    press("Ctrl+6")
    assert view.session.rows_of(view.picked).tolist() == [7, 9]


@pytest.mark.parametrize("keys", [(), ("I",)])
def test_a_drag_down_the_waterfall_selects_the_beats_that_it_crosses(view, press, keys):
    press(*keys)
    drag(view.waterfall, *(QPointF(100, view.waterfall.y_of(row)) for row in (4, 9)))
    assert selected(view) == [4, 5, 6, 7, 8, 9]
    press("Down", "Shift+Down")
    assert selected(view) == [5, 6]


def test_the_waterfall_follows_the_cursor_and_stacks_beats_on_their_qrs(view, press):
    press("I")
    view.session.go_to_beat(110)
    waterfall = view.waterfall
    assert 110 in waterfall.rows
    inked = near(waterfall, theme.current().trace, 40)[:, 55:-20]
    onsets = {int(inked[int(waterfall.y_of(row))].argmax()) for row in (10, 20, 21, 100)}
    assert len(onsets) == 1
    assert onsets != {0}


def test_a_study_whose_beats_have_all_gone_shows_empty_plots(view, press):
    lasso_early(view)
    view.session.apply(edits.DeleteBeats(view.session.beats.position))
    press(*["Tab", "Down", "Right"] * 5)
    lasso_early(view)
    assert (view.grid.count, selected(view)) == (0, [])


def outlines(view):
    return [plot.outlined() is not None for plot in view.plots]


def accented(plot):
    return near(plot, theme.current().accent, 12).sum()


@pytest.mark.parametrize("outline", [lasso_early, lambda view: drag_range(view.rr, 400, 600)])
@pytest.mark.parametrize("away", [False, True])
@pytest.mark.parametrize("rows", [[], [20], [20, 40], [7, 9]])
def test_an_outline_goes_as_soon_as_the_selection_is_another(view, press, outline, away, rows):
    outline(view)
    assert np.array_equal(highlighted_beats(view), view.session.beats.position[[20, 40, 60]])
    plot = view.plots[outlines(view).index(True)]
    before = accented(plot)
    press(*["Ctrl+4"] * away)
    view.session.select_beats(view.session.beats.position[rows])
    press("Ctrl+6")
    assert not any(outlines(view))
    assert accented(plot) < before - 50
    shown = highlighted_beats(view)
    assert (shown is None) if not rows else view.session.rows_of(shown).tolist() == rows


def test_an_outline_goes_under_the_veil_too(view, press, monkeypatch):
    lasso_early(view)
    monkeypatch.setattr(findings_loader, "MOST_BEATS_AT_ONCE", 0)
    view.session.apply(edits.Relabel(view.session.selection.positions, Label.FUSION))
    view.session.clear_selection()
    assert view.waiting
    assert highlighted_beats(view) is None


def test_an_outline_outlasts_an_edit_only_if_it_still_holds_the_selected_beats(view, press):
    lasso_early(view)
    press("S")
    assert outlines(view) == [True, False, False]
    press("X")
    assert not any(outlines(view))
    assert selected(view) == [20, 40, 60]


def test_of_two_outlines_only_the_later_stays(view):
    lasso_early(view)
    drag_range(view.rr, 400, 600)
    assert (selected(view), outlines(view)) == ([20, 40, 60], [False, True, False])


def test_a_range_is_shown_by_its_beats_and_so_not_if_it_has_none(view):
    position = view.session.beats.position
    view.session.select_span(Span(position[3], position[6]))
    assert view.shows_selection()
    assert np.array_equal(view.grid.positions, position[3:6])
    view.session.select_span(Span(position[LATE] - 800, position[LATE] - 200))
    assert not view.shows_selection()


def test_a_box_leaves_out_the_beats_on_its_far_edges(view, press):
    view.session.go_to_beat(5)
    press("Tab", "Up")
    assert 5 in selected(view)
    press("Left")
    for _ in range(12):  # each width rounds differently
        assert 5 not in selected(view)
        press("Shift+Left")


def test_the_lorenz_plot_and_the_rr_histogram_zoom_and_pan_together(view):
    lorenz, rr, whole = view.lorenz, view.rr, view.lorenz.box.viewRange()
    point = lorenz.box.point(480, 1120)
    turn_wheel(lorenz.viewport(), point, 2)
    assert lorenz.box.viewRect().size().toTuple() == pytest.approx((lorenz.end / 4,) * 2)
    assert rr.box.viewRange()[0] == lorenz.box.viewRange()[0]
    assert view.prematurity.automatic
    start, on_axis = rr.box.viewRect().left(), rr.area.bottomLeft() + QPointF(60, 9)
    drag(rr.viewport(), on_axis, on_axis + QPointF(10, 0))
    assert lorenz.box.viewRect().left() == pytest.approx(start - 10 * rr.box.pixel[0])
    assert selected(view) == []
    coloured = near(lorenz, theme.current().label(Label.VENTRICULAR), 90)
    y, x = np.nonzero(coloured[:, : int(lorenz.area.right())])
    assert (x.mean(), y.mean()) == pytest.approx((point.x() + 10, point.y()), abs=2.5)
    assert view.buttons.auto.property("tone") == "warning"
    click(view.buttons.auto)
    assert (lorenz.box.viewRange(), rr.box.viewRange()[0]) == (whole, whole[0])
    assert not view.buttons.auto.property("tone")


def test_zoomed_in_a_drag_off_the_plot_selects_no_beat_out_of_sight(view, press):
    view.session.go_to_beat(20)
    press(*["Ctrl++"] * 3)
    lasso(view, (450, 1100), (3000, -500), (3000, 3000), (450, 3000))
    assert selected(view) == [20, 40, 60]
    drag_range(view.rr, 450, 3000)
    assert selected(view) == [20, 40, 60]


def test_keys_zoom_and_rescale_the_panel_that_has_them_and_a_step_stays_in_sight(view, press):
    view.session.go_to_beat(20)
    height = view.rr.box.viewRect().height()
    press("Tab", "Tab", "Alt+Up", *["Ctrl++"] * 3, "Right", "Right", "Right")
    assert view.rr.box.viewRect().height() == pytest.approx(height / 2)
    assert selected(view) == [21, 41, 61]
    for plot in (view.rr, view.lorenz):
        assert plot.box.viewRect().left() < 1120 < plot.box.viewRect().right()
    press("0")
    assert all(plot.automatic for plot in view.plots)


def test_a_right_press_keeps_the_selection_unless_it_is_on_other_beats(view):
    lorenz, rr, waterfall = view.lorenz, view.rr, view.waterfall
    view.session.go_to_beat(20)
    lasso_early(view)
    kept = view.session.selection
    for widget, point in (
        (lorenz.viewport(), lorenz.box.point(480, 1120)),
        (lorenz.viewport(), lorenz.box.point(2000, 2000)),
        (rr.viewport(), rr.box.point(490, 0)),
        (rr.viewport(), rr.box.point(1130, 1.8)),
        (waterfall, QPointF(100, waterfall.y_of(20))),
        (waterfall, QPointF(100, 2)),
    ):
        assert press_right(widget, point)
        assert view.session.selection is kept
    press_right(waterfall, QPointF(100, waterfall.y_of(18)))
    assert selected(view) == [18]
    press_right(rr.viewport(), rr.box.point(1130, 0))
    assert selected(view) == [21, 41, 61]
    press_right(lorenz.viewport(), lorenz.box.point(480, 1120))
    assert selected(view) == [20, 40, 60]
