from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QScrollBar

from tests.gui import drawn, mouse, seen
from workstation.analysis import Beats, EpisodeKind, Label
from workstation.gui.session.preferences import Preferences
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.widgets.strip import EcgStrip, StripPanel
from workstation.gui.widgets.strip.layout import HEADER_PX
from workstation.recording import Lead, RecordingError, Span
from workstation.study import Study
from workstation.study.display import DisplayFilter

BEAT = 200  # samples from one beat to the next


@pytest.fixture
def window(empty_window):
    empty_window.show_study(drawn.triangles("N" * 30 + " " + "N" * 30), "Scan")
    empty_window.session.go_to_beat(20)
    return empty_window


def at(strip, position, y=HEADER_PX + 30):
    return QPointF(strip.strip_layout.x(position), y)


@pytest.mark.parametrize(("gain", "speed", "px_per_mm"), [(10, 25, 4.0), (20, 50, 3.5), (5, 25, 6)])
def test_a_pulse_is_drawn_true_to_the_gain_speed_and_screen(shown, gain, speed, px_per_mm):
    samples_mv = np.zeros((1, 20_000))
    samples_mv[0, 10_000:10_050] = 1
    session = Session(drawn.study_of(samples_mv, Beats.at([])), Preferences(False, px_per_mm))
    session.strip_gains_mm_mv, session.strip_speed_mm_s = (gain,), speed
    strip = shown(EcgStrip(session), (1000, 260))
    strip.show_at(9_900)
    ink = seen.near(strip, theme.current().trace, 90)[HEADER_PX:-20, 200:]
    rows = np.flatnonzero(ink.any(axis=1))
    edges = np.flatnonzero(ink[round(rows.mean())])
    assert np.ptp(rows) == pytest.approx(gain * px_per_mm, abs=2)
    assert np.ptp(edges) == pytest.approx(0.2 * speed * px_per_mm, abs=2)
    heavy = seen.near(strip, theme.current().grid_major, 3)[HEADER_PX + 2, 200:450]
    assert np.diff(np.flatnonzero(heavy)).mean() == pytest.approx(5 * px_per_mm, abs=0.2)


def test_a_click_selects_the_beat_and_leaves_the_strip_still(window):
    strip, session = window.strip_panel.strip, window.session
    before = session.strip_span
    mouse.click(strip, at(strip, 24 * BEAT + 6))
    assert session.selection.positions.tolist() == [24 * BEAT] == [session.cursor]
    assert session.strip_span == before


def test_shift_and_a_letter_insert_a_beat_at_the_cursor(window, press):
    session = window.session
    session.go_to_beat(29)
    press(*["Alt+Right"] * 20, "Shift+V")
    assert session.beats.position[30] == 31 * BEAT
    assert session.beats.label[30] == Label.VENTRICULAR
    press("Del")
    assert len(session.beats) == 60


def test_a_beat_moves_by_its_letter_and_by_keys(window, press):
    strip, session = window.strip_panel.strip, window.session
    mouse.drag(strip, at(strip, 22 * BEAT, 16), at(strip, 22 * BEAT + 40, 16))
    moved = session.beats.position[21]
    assert moved == pytest.approx(22 * BEAT + 40, abs=2)
    press("Ctrl+Left")
    assert session.beats.position[21] == moved - 2 == session.cursor


@pytest.mark.parametrize(
    ("key", "kind"),
    [
        ("X", EpisodeKind.UNREADABLE),
        ("A", EpisodeKind.ATRIAL_FIBRILLATION),
        ("Shift+A", EpisodeKind.ATRIAL_FLUTTER),
        ("W", EpisodeKind.VENTRICULAR_FIBRILLATION),
    ],
)
def test_a_dragged_range_is_marked_and_cleared(window, press, key, kind):
    strip, session = window.strip_panel.strip, window.session
    mouse.drag(strip, at(strip, 24 * BEAT + 100), at(strip, 18 * BEAT + 100))
    assert len(session.selection) == 6
    press(key)
    (episode,) = session.review.episodes
    assert episode.kind is kind
    assert episode.span.start == pytest.approx(18 * BEAT + 100, abs=2)
    assert session.findings.pauses == ()
    session.move_to(20 * BEAT)
    press("E", "Backspace")
    assert session.review.episodes == ()
    assert len(session.beats) == 60


def test_brackets_select_a_range_by_keys(window, press):
    press("[", "Right", "Right", "]")
    assert window.session.selection.span == Span(21 * BEAT, 23 * BEAT + 1)


def test_calipers_measure_time_and_level_and_march(window, press):
    strip, session = window.strip_panel.strip, window.session
    press("C")
    assert strip.calipers.reading(session).startswith("800 ms  ·  75 bpm")
    green = seen.pixels(strip)[HEADER_PX + 2 : HEADER_PX + 12]
    green = (green[..., 1] - green[..., 0] > 20).any(axis=0)
    for beat in (17, 19, 25):
        x = round(strip.strip_layout.x(beat * BEAT))
        assert green[x - 1 : x + 2].any()
        assert not green[x + 5 : x + 60].any()
    press("[", "Alt+Right", "Alt+Right", "]")
    assert strip.calipers.reading(session) == "80 ms  ·  −1.00 mV in ECG 1"
    mouse.drag(strip, at(strip, 23 * BEAT), at(strip, 25 * BEAT))
    assert strip.calipers.second - strip.calipers.first == pytest.approx(2 * BEAT, abs=3)


def test_an_uncalibrated_lead_gets_no_millivolts_from_the_calipers(shown):
    study = drawn.triangles("N" * 20, leads=1)
    unscaled = replace(study.signal, leads=(Lead("raw", calibrated=False),))
    panel = shown(StripPanel(Session(drawn.triangles("N" * 20, leads=1, signal=unscaled))))
    panel.toggle_calipers()
    assert "mV" not in panel.strip.calipers.reading(panel.strip.session)


def test_gain_is_set_for_all_leads_or_for_one(window, press):
    panel, session = window.strip_panel, window.session
    assert session.strip_gains_mm_mv == ()
    press("G", "G", "G")
    assert session.strip_gains_mm_mv == (20, 20)
    panel.set_gain(5, lead=1)
    assert panel.strip.strip_layout.gains_mm_mv == (20, 5)


def test_automatic_gain_falls_only_where_beats_would_not_fit(shown):
    for height_mv, gain in ((1, 10), (3, 5), (4, 4)):
        session = Session(drawn.triangles("N" * 20, heights_mv=height_mv))
        assert shown(EcgStrip(session), (900, 190)).strip_layout.gains_mm_mv == (gain, gain)


def test_a_filter_that_alters_st_is_a_visible_choice_and_is_not_remembered(window, press):
    assert window.session.display_filter.keeps_st
    press("Ctrl+F", "Ctrl+F")
    assert window.session.display_filter is DisplayFilter.MONITOR
    assert seen.near(window.strip_panel, theme.current().warning, 30).any()
    window.show_study(drawn.triangles("N" * 20), "Scan")
    assert window.session.display_filter is DisplayFilter.DIAGNOSTIC


def test_three_leads_fit_under_a_title_bar_and_a_task_bar(empty_window, press):
    empty_window.resize(1366, 690)
    empty_window.show_study(drawn.triangles("N" * 20, leads=3), "Scan")
    press("Right")
    assert empty_window.strip_panel.strip.strip_layout.leads == (0, 1, 2)


def test_every_one_of_twelve_leads_can_be_reached(shown):
    strip = shown(EcgStrip(Session(drawn.triangles("N" * 20, leads=12))), (900, 200))
    bar = strip.findChild(QScrollBar)
    assert bar.isVisible()
    assert strip.strip_layout.leads[0] == 0
    bar.setValue(bar.maximum())
    assert strip.strip_layout.leads[-1] == 11


def test_samples_that_vanish_leave_a_sentence_in_place_of_the_trace(window, press, monkeypatch):
    def unplugged(*_):
        raise RecordingError("The disk has gone.")

    monkeypatch.setattr(Session, "shown", unplugged)
    assert seen.near(window.strip_panel.strip, theme.current().danger).any()


def test_a_hidden_strip_gives_its_room_and_still_follows_the_cursor(window, press):
    height = window.view.height()
    press("Ctrl+0", "End")
    assert window.view.height() > height + 150
    assert window.session.strip_span.start < window.session.cursor < window.session.strip_span.stop


def test_a_pacemaker_pulse_is_marked_at_least_2_mm_high(shown):
    """EC38 4.2.7.8."""
    plain = drawn.triangles(" " * 20)
    measured = replace(plain.analysis.measurements, spikes=np.array([1_000]))
    session = Session(Study(plain.recording, replace(plain.analysis, measurements=measured)))
    strip = shown(EcgStrip(session), (900, 300))
    red, green, _ = seen.pixels(strip).transpose(2, 0, 1)
    rows, columns = (green - red > 50).nonzero()  # nothing else on this strip is green
    assert np.ptp(rows) >= 2 * session.px_per_mm
    assert columns.mean() == pytest.approx(strip.strip_layout.x(1_000), abs=1.5)


def test_k_keeps_the_strip_around_the_cursor(window, press):
    press("K")
    (kept,) = window.session.review.strips
    assert kept.span.start < window.session.cursor < kept.span.stop
