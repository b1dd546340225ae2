import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest

from tests.gui.drawn import RATE_HZ, triangles
from tests.gui.mouse import click, drag
from tests.gui.seen import near
from workstation.analysis import Episode, EpisodeKind, Label
from workstation.gui.style import theme
from workstation.gui.views.trends.lanes import Topic
from workstation.recording import Span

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
    return next(plotted for plotted in view.chart.plotted if plotted.lane.title == title)


def readout(view, title, position):
    return [series.text_at(position) for series in lane(view, title).lane.series]


def test_all_six_trends_share_the_first_screen_and_tab_goes_through_them(view, press):
    titles = [plotted.lane.title for plotted in view.chart.plotted]
    assert titles == ["Rate", "Ectopy", "AF, pauses", "ST deviation", "QT", "HRV"]
    seen = set()
    for _ in Topic:
        press("Tab")
        seen |= {plotted.lane.title for plotted in view.chart.plotted}
    assert seen >= {"V beats", "S beats", "Burden", "PR and QRS", "Power"}


def test_the_rate_is_drawn_at_its_place_on_the_axis(view):
    rate = lane(view, "Rate")
    x = round(rate.across.px(20_000 * RATE_HZ))
    y = np.flatnonzero(near(view.chart, theme.current().accent, 90)[: int(rate.area.bottom()), x])
    assert y.mean() == pytest.approx(rate.up.px(60), abs=1.5)
    assert readout(view, "Rate", 20_000 * RATE_HZ) == ["60 (60–60)"]


def test_unread_time_has_no_figure_rather_than_a_zero(view):
    assert readout(view, "Ectopy", 10_000 * RATE_HZ) == ["–", "–"]
    assert readout(view, "Rate", 10_000 * RATE_HZ) == ["–"]
    assert readout(view, "Ectopy", 20_000 * RATE_HZ) == ["0", "0"]
    assert lane(view, "ST deviation").up is None


def test_a_click_on_a_bar_goes_to_its_one_beat_in_eight_hours(view):
    ectopy, position = lane(view, "Ectopy"), (LONE_V + 1) * RATE_HZ
    click(view.chart, QPointF(ectopy.across.px(position) + 2, ectopy.area.bottom() - 9))
    assert view.session.selection.positions.tolist() == [position]


def test_a_click_on_the_foot_of_the_band_goes_to_the_lowest_rate(view):
    rate, lowest = lane(view, "Rate"), view.session.findings.total.lowest
    click(view.chart, QPointF(rate.across.px(lowest.position) + 2, rate.up.px(lowest.bpm)))
    assert view.session.cursor == lowest.position


def test_a_click_near_an_episode_goes_to_its_onset(view):
    episodes = lane(view, "AF, pauses")
    for start in (AF.start, PAUSE * RATE_HZ):
        click(view.chart, QPointF(episodes.across.px(start) + 2, episodes.area.center().y()))
        assert view.session.cursor == start


def test_the_pointer_reads_the_trends_without_moving_the_cursor(view):
    cursor, rate = view.session.cursor, lane(view, "Rate")
    QTest.mouseMove(view.chart, QPointF(rate.across.px(AF.start), 20).toPoint())
    assert view.chart.hovered == pytest.approx(AF.start, abs=30 * RATE_HZ)
    assert view.session.cursor == cursor


def test_keys_zoom_about_the_cursor_and_the_chart_follows_it(view, press):
    press("L", *["+"] * 12)
    assert view.session.cursor == view.session.findings.total.lowest.position
    assert view.chart.span.length == 300 * RATE_HZ
    assert readout(view, "Rate", view.session.cursor) == [
        f"{view.session.findings.total.lowest.bpm:.0f}"
    ]
    start = view.session.cursor
    press("Right", "Right", "Left")
    assert view.session.cursor == start + 3 * RATE_HZ
    press("End")
    assert view.chart.span.start <= view.session.cursor < view.chart.span.stop
    press("0")
    assert view.chart.span == view.session.review.extent


def test_a_drag_selects_a_range_and_z_zooms_to_it(view, press):
    across = view.chart.across
    drag(view.chart, QPointF(across.px(AF.start), 20), QPointF(across.px(UNREAD.start), 20))
    press("Z")
    ends = view.chart.span.start, view.chart.span.stop
    assert ends == pytest.approx((AF.start, UNREAD.start), abs=30 * RATE_HZ)


def test_the_burden_and_the_counts_are_the_findings_and_follow_an_edit(view, press):
    view.session.go_to_beat(100)
    press("V")
    counts = lane(view, "Ectopy").lane.series[0].values
    assert np.nansum(counts) == view.session.findings.counts[Label.VENTRICULAR] == 2
    press("Tab", "Tab", "Tab")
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
    press(*["Tab"] * 4, "L")
    deviations = findings.st.deviations_at(np.array([view.session.cursor]))
    assert np.nanmin(deviations) == np.nanmin(findings.st.deviation_uv)
