import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from tests.gui.drawn import RATE_HZ, triangles
from tests.gui.mouse import click, drag
from tests.gui.plot_gestures import press_right, turn_wheel
from tests.gui.seen import near, words
from workstation.analysis import Episode, EpisodeKind, Label
from workstation.gui.style import theme
from workstation.gui.views.trends.lanes import Topic
from workstation.recording import Span
from workstation.recording.spans import spans_where
from workstation.study import edits

AF = Span(3000 * RATE_HZ, 3600 * RATE_HZ)
UNREAD = Span(9000 * RATE_HZ, 11_000 * RATE_HZ)
LONE_V, PAUSE = 6000, 14_000


@pytest.fixture
def show(view_of):
    return lambda study: view_of(study, "Trends")


@pytest.fixture
def view(show):
    """Eight hours at 60 bpm."""
    letters = ["N"] * 28_800
    letters[LONE_V], letters[PAUSE : PAUSE + 3] = "V", "   "
    episodes = Episode(EpisodeKind.ATRIAL_FIBRILLATION, AF), Episode(EpisodeKind.UNREADABLE, UNREAD)
    return show(triangles(letters, rr_s=1, leads=1, episodes=episodes))


def lane(view, title):
    return next(box for box in view.plot.lanes if box.lane.title == title)


def at(box, position, value=None):
    """The point of that value in a lane, or else halfway up it."""
    point = box.point(position, value or 0)
    return QPointF(point.x(), box.geometry().center().y()) if value is None else point


def readout(view, title, position):
    return [series.text_at(position) for series in lane(view, title).lane.series]


def test_all_six_trends_share_the_first_screen_and_t_goes_through_them(view, press):
    titles = [box.lane.title for box in view.plot.lanes]
    assert titles == ["Rate", "Ectopy", "AF, pauses", "ST deviation", "QT", "HRV"]
    seen = set()
    for _ in Topic:
        press("T")
        seen |= {box.lane.title for box in view.plot.lanes}
    assert seen >= {"V beats", "S beats", "Burden", "PR and QRS", "Power"}


def test_a_topic_leaves_no_scale_of_the_last_one_behind(show, study, press):
    view = show(study)
    press("T")
    margin = int(view.plot.area.left())
    inked = near(view.plot, theme.current().muted, 110)[:-20, margin - 25 : margin - 3].any(axis=1)
    middles = [(name.start + name.stop) / 2 for name in spans_where(inked)]
    assert len(middles) > 2
    assert np.ptp(np.diff(middles)) <= 2


def test_the_rate_is_drawn_at_its_place_on_the_axis(view):
    rate = lane(view, "Rate")
    point = at(rate, 20_000 * RATE_HZ, 60)
    inked = near(view.plot, theme.current().text, 120)[: int(rate.geometry().bottom())]
    assert np.flatnonzero(inked[:, round(point.x())]).mean() == pytest.approx(point.y(), abs=1.5)
    assert not inked[:, round(at(rate, 10_000 * RATE_HZ).x())].any()  # unread time is a gap
    assert readout(view, "Rate", 20_000 * RATE_HZ) == ["60 (60–60)"]


def test_unread_time_has_no_figure_rather_than_a_zero(view):
    assert readout(view, "Ectopy", 10_000 * RATE_HZ) == ["–", "–"]
    assert readout(view, "Rate", 10_000 * RATE_HZ) == ["–"]
    assert readout(view, "Ectopy", 20_000 * RATE_HZ) == ["0", "0"]
    assert not len(lane(view, "ST deviation").figures)


def test_a_click_on_a_bar_goes_to_its_one_beat_in_eight_hours(view):
    ectopy, position = lane(view, "Ectopy"), (LONE_V + 1) * RATE_HZ
    click(view.plot.viewport(), at(ectopy, position, 0.2) + QPointF(2, 0))
    assert view.session.selection.positions.tolist() == [position]


def test_a_click_on_the_foot_of_the_band_goes_to_the_lowest_rate(view):
    rate, lowest = lane(view, "Rate"), view.session.findings.total.lowest
    click(view.plot.viewport(), at(rate, lowest.position, lowest.bpm) + QPointF(2, 0))
    assert view.session.cursor == lowest.position


def test_a_click_near_an_episode_goes_to_its_onset(view):
    episodes = lane(view, "AF, pauses")
    for start in (AF.start, PAUSE * RATE_HZ):
        click(view.plot.viewport(), at(episodes, start) + QPointF(2, 0))
        assert view.session.cursor == start


def test_a_marked_block_is_among_the_episodes(show):
    block = Span(100 * RATE_HZ, 200 * RATE_HZ)
    view = show(triangles("N" * 600, episodes=(Episode(EpisodeKind.COMPLETE_BLOCK, block),)))
    point, colours = at(lane(view, "AF, pauses"), 180 * RATE_HZ).toPoint(), theme.current()
    assert near(view.plot, colours.episode(EpisodeKind.COMPLETE_BLOCK))[point.y(), point.x()]


def test_the_pointer_reads_the_trends_without_moving_the_cursor(view):
    cursor, rate = view.session.cursor, lane(view, "Rate")
    QTest.mouseMove(view.plot.viewport(), at(rate, AF.start).toPoint())
    assert view.plot.hovered == pytest.approx(AF.start, abs=30 * RATE_HZ)
    assert view.session.cursor == cursor


def test_keys_zoom_about_the_cursor_and_the_chart_follows_it(view, press):
    press("Shift+H", *["Ctrl++"] * 12)
    assert view.session.cursor == view.session.findings.total.lowest.position
    assert view.plot.span.length == 300 * RATE_HZ
    assert readout(view, "Rate", view.session.cursor) == [
        f"{view.session.findings.total.lowest.bpm:.0f}"
    ]
    start = view.session.cursor
    press("Right", "Right", "Left")
    assert view.session.cursor == start + 3 * RATE_HZ
    press("End")
    assert view.plot.span.start <= view.session.cursor < view.plot.span.stop
    press("0")
    assert view.plot.span == view.session.review.extent


def test_a_drag_selects_a_range_and_z_zooms_to_it(view, press):
    rate = lane(view, "Rate")
    drag(view.plot.viewport(), at(rate, AF.start), at(rate, UNREAD.start))
    press("Z")
    ends = view.plot.span.start, view.plot.span.stop
    assert ends == pytest.approx((AF.start, UNREAD.start), abs=30 * RATE_HZ)


def test_the_burden_and_the_counts_are_the_findings_and_follow_an_edit(view, press):
    view.session.go_to_beat(100)
    press("V")
    counts = lane(view, "Ectopy").lane.series[0].values
    assert np.nansum(counts) == view.session.findings.counts[Label.VENTRICULAR] == 2
    press("T", "T", "T")
    assert readout(view, "Burden", AF.start) == ["17"]


def test_st_qt_and_hrv_read_what_the_findings_hold_for_that_moment(show, study, press):
    view, findings = show(study), study.findings
    minute = int(np.flatnonzero(np.isfinite(findings.intervals.qt_ms))[3])
    at, intervals = int(findings.intervals.position[minute]), findings.intervals
    assert readout(view, "QT", at) == [
        f"{ms[minute]:.0f}" for ms in (intervals.qtc_ms, intervals.qt_ms)
    ]
    assert readout(view, "HRV", 400 * RATE_HZ)[0] == f"{findings.hrv.segments.sdnn_ms[1]:.0f}"
    positions = np.arange(0, study.review.extent.stop, 997)
    for series, expected in zip(
        lane(view, "ST deviation").lane.series, findings.st.deviations_at(positions), strict=True
    ):
        shown = series.values[[series.index_at(position) for position in positions]]
        np.testing.assert_array_equal(shown, expected)
    press(*["T"] * 4, "Shift+H")
    deviations = findings.st.deviations_at(np.array([view.session.cursor]))
    assert np.nanmin(deviations) == np.nanmin(findings.st.deviation_uv)


def test_each_rate_says_what_it_averages(view, press):
    assert lane(view, "Rate").lane.unit == "bpm, 1-min mean"
    assert "rate: 1-min mean, and range of the 10-s mean" in words(view)
    press(*["Ctrl++"] * 5)
    assert lane(view, "Rate").lane.unit == "bpm, 10-s mean"
    assert "rate: 10-s mean at each beat" in words(view)


def test_the_wheel_zooms_all_lanes_about_the_pointer_and_a_drag_of_the_axis_pans_them(view):
    chart, point = view.plot, at(lane(view, "QT"), UNREAD.start)
    turn_wheel(chart.viewport(), point, 2)
    span = chart.span
    assert span.length == pytest.approx(view.session.review.extent.length / 4, abs=1)
    assert at(lane(view, "Rate"), UNREAD.start).x() == pytest.approx(point.x(), abs=1)
    on_axis = chart.area.bottomLeft() + QPointF(300, 9)
    drag(chart.viewport(), on_axis, on_axis - QPointF(200, 0))
    moved = 200 / chart.area.width() * span.length
    assert chart.span.start == pytest.approx(span.start + moved, abs=2)
    for box in chart.lanes:
        assert box.viewRange()[0] == [chart.span.start, chart.span.stop]
    assert view.session.selection.span is None
    click(view.buttons.auto)
    assert chart.span == view.session.review.extent


def test_keys_pan_as_far_as_the_recording_goes(view, press):
    press("Ctrl++", "Ctrl+Shift+Right")
    whole = view.session.review.extent
    assert view.plot.span.start == pytest.approx(whole.length / 8, abs=RATE_HZ)
    press(*["Ctrl+Shift+Right"] * 9)
    assert view.plot.span.stop == whole.stop


@pytest.mark.parametrize("by_mouse", [False, True])
def test_one_lane_is_rescaled_until_auto_undoes_it(view, press, by_mouse):
    def heights():
        return np.array([box.viewRect().height() for box in view.plot.lanes])

    before = heights()
    if by_mouse:
        turn_wheel(view.plot.viewport(), at(lane(view, "Ectopy"), 0) - QPointF(12, 0), -1)
    else:
        press("Tab", "Alt+Down")
    view.session.go_to_beat(100)
    press("V")
    assert heights() / before == pytest.approx([1, 2, 1, 1, 1, 1])
    assert view.buttons.auto.property("tone") == "warning"
    click(view.buttons.auto) if by_mouse else press("0")
    assert heights() == pytest.approx(before)
    assert not view.buttons.auto.property("tone")


def test_h_goes_to_the_highest_of_the_marked_lane(view, press):
    press("Tab", "H")
    assert view.session.cursor == (LONE_V + 1) * RATE_HZ


def test_the_selection_is_highlighted_whether_it_is_a_range_or_beats(view, press):
    def marked():
        foot = near(view.plot, theme.current().accent, 10)[int(view.plot.area.bottom()) - 2]
        cursor = at(view.plot.lanes[0], view.session.cursor).x()
        return [x for x in np.flatnonzero(foot) if abs(x - cursor) > 2]

    session, rate = view.session, lane(view, "Rate")
    session.select_span(AF, follow=False)
    ends = [at(rate, end).x() for end in (AF.start, AF.stop)]
    assert [min(marked()), max(marked()) + 1] == pytest.approx(ends, abs=1.5)
    press("Ctrl+4")
    session.select_beats(session.beats.position[[5000, 20_000]], follow=False)
    session.view_wanted.emit("Trends")
    beats = [at(rate, position).x() for position in session.selection.positions]
    assert marked() == pytest.approx(np.repeat(beats, 2), abs=1.5)
    assert view.shows_selection()
    press(*["Ctrl++"] * 4)
    assert not view.shows_selection()
    press("0", "Esc")
    assert marked() == []


def test_a_right_press_keeps_the_selection_unless_it_is_on_something_else(view):
    session, rate, chart = view.session, lane(view, "Rate"), view.plot.viewport()
    session.select_span(Span(20_000 * RATE_HZ, 22_000 * RATE_HZ))
    kept = session.selection
    for point in (
        at(rate, 21_000 * RATE_HZ, 60),
        at(rate, 25_000 * RATE_HZ, 95),
        at(rate, 10_000 * RATE_HZ, 60),
        at(lane(view, "AF, pauses"), 25_000 * RATE_HZ),
    ):
        assert press_right(chart, point)
        assert session.selection is kept
    press_right(chart, at(lane(view, "AF, pauses"), AF.start + AF.length // 2))
    assert session.selection.event.span == AF
    press_right(chart, at(lane(view, "Ectopy"), (LONE_V + 1) * RATE_HZ, 0.5))
    assert session.selection.positions.tolist() == [(LONE_V + 1) * RATE_HZ]


def test_a_drag_with_the_right_button_neither_selects_nor_moves(view, press):
    press("Ctrl++")
    chart, span, kept = view.plot.viewport(), view.plot.span, view.session.selection
    start = at(lane(view, "QT"), AF.start).toPoint()
    QTest.mousePress(chart, Qt.MouseButton.RightButton, pos=start)
    QTest.mouseMove(chart, start * 2)
    QTest.mouseRelease(chart, Qt.MouseButton.RightButton, pos=start * 2)
    assert (view.plot.span, view.session.selection) == (span, kept)


def test_a_lead_name_is_not_read_as_markup(show, study):
    view = show(study)
    view.session.apply(edits.RenameLead(0, "<b></b>"))
    area = lane(view, "ST deviation").geometry()
    top, left = int(area.top()), int(area.right()) + 10
    inked = near(view.plot, theme.current().text, 90)[top : top + 15, left : left + 50]
    assert np.ptp(np.flatnonzero(inked.any(axis=0))) > 30  # as markup it would be nothing
