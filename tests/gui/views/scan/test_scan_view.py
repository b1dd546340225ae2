import numpy as np
import pytest
from PySide6.QtCore import QRectF

from tests.gui import drawn, seen
from workstation.analysis import Beats, Episode, EpisodeKind, Label
from workstation.gui.session import navigation
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.views.scan import ScanView
from workstation.gui.views.scan.panes import arranged
from workstation.gui.views.scan.reel import AFTER_S, BEFORE_S, Reel
from workstation.recording import Span
from workstation.study.display import filtered

FRAME_S = 1 / 60


@pytest.fixture
def scan(empty_window, monkeypatch):
    """The Scan view on a study, with its frames driven by the test and not by the clock."""
    monkeypatch.setattr(ScanView, "_tick", lambda view: None)

    def open_on(study):
        empty_window.show_study(study, "Scan")
        return empty_window.view

    return open_on


def run_out(view, frame_s=FRAME_S):
    for _ in range(5000):
        if not view.run:
            return
        view.advance(frame_s)
    pytest.fail("the scan did not stop")


def peaks_drawn(view, monkeypatch):
    """Collects the height of each sweep's QRS, as the sweeps reach the screen."""
    heights, add, middle = [], view.phosphor.add, round(BEFORE_S * drawn.RATE_HZ)

    def note_and_add(sweeps):
        heights.extend(s.samples_mv[0, middle] for s in sweeps if s.label is Label.NORMAL)
        add(sweeps)

    monkeypatch.setattr(view.phosphor, "add", note_and_add)
    return heights


def test_space_runs_the_scan_by_its_own_clock_and_stops_on_a_beat(window, press, until):
    view, session = window.view, window.session
    press("Space")
    until(lambda: view.run.index > 30)
    run = view.run
    press("Space")
    assert view.run is None
    assert (
        session.selection.positions.tolist() == [view.reel.position[run.index]] == [session.cursor]
    )


def test_two_leads_show_at_60_times_by_default(scan):
    view = scan(drawn.triangles("N" * 20, leads=3))
    assert [pane.lead for pane in view.phosphor.panes.panes] == [0, 1]
    assert view.controls.speed == 60


def test_each_lead_can_be_switched_but_one_stays(scan, press):
    view = scan(drawn.triangles("N" * 20, leads=3))
    press("3", "1")
    assert [pane.lead for pane in view.phosphor.panes.panes] == [1, 2]
    press("2", "3")
    assert [pane.lead for pane in view.phosphor.panes.panes] == [2]


@pytest.mark.parametrize(
    ("keys", "speed", "frame_s"),
    [
        (["+"] * 3, 240, FRAME_S),
        (["+"] * 3, 240, 3.0),
        (["+"] * 5, 1000, FRAME_S),
        (["+"] * 9, 2000, 3.0),
        (["T"] + ["+"] * 9, 2000, 0.05),
    ],
)
@pytest.mark.parametrize("backwards", [False, True])
def test_no_beat_is_skipped_at_any_speed(scan, press, monkeypatch, keys, speed, frame_s, backwards):
    heights = np.linspace(0.5, 2, 300)
    view = scan(drawn.triangles("N" * 300, heights_mv=heights))
    shown = peaks_drawn(view, monkeypatch)
    press(*keys, *(["End", "Shift+Space"] if backwards else []), "Space")
    assert view.controls.speed == speed
    run_out(view, frame_s)
    assert shown == pytest.approx(heights[:: -1 if backwards else 1], abs=0.002)


def test_only_what_passes_at_240_times_or_less_counts_as_scanned(scan, press):
    view = scan(drawn.triangles("N" * 900))
    press("+", "+", "+", "Space")
    reached = []
    for key in ("+", "-", "Space"):
        for _ in range(10):
            view.advance(FRAME_S)
        reached.append(int(view.reel.position[view.run.index]))
        assert ("too fast" in view.phosphor.readout.state) == (key == "-")
        press(key)
    edges = [(span.start, span.stop - 1) for span in view.session.review.scanned]
    assert edges == [(0, reached[0]), (reached[1], reached[2])]


def test_the_speed_shown_is_the_one_achieved(scan, press):
    view = scan(drawn.triangles("N" * 400))
    press("Space")
    for _ in range(10):
        view.advance(FRAME_S)
    assert view.phosphor.readout.state == "60× real time"
    assert view.phosphor.readout.rate == "75 bpm"
    press("Space", "Space")
    for _ in range(10):
        view.advance(0.1)  # a computer that manages ten frames a second
    assert view.phosphor.readout.state == "30× real time"


@pytest.mark.parametrize(
    ("key", "letters", "slot", "reason"),
    [
        ("4", "N" * 40 + "SNNV", 43, "Ventricular beat"),
        ("5", "N" * 40 + "VNNS", 43, "Supraventricular beat"),
        ("6", "N" * 40 + "VNVVNVVV", 45, "V run"),
        ("7", "N" * 40 + "V   ", 40, "Pause"),
        ("9", "N" * 40 + "SV", 41, "New shape"),
    ],
)
def test_a_criterion_stops_the_scan_on_the_exact_beat(scan, press, key, letters, slot, reason):
    view = scan(drawn.triangles(letters + "N" * 40))
    press(key, "+", "+", "+", "Space")
    run_out(view)
    assert view.session.selection.positions.tolist() == [(slot + 1) * 200]
    assert view.phosphor.readout.state == f"Stopped: {reason}"
    press("Space")
    run_out(view)
    assert view.session.cursor > (slot + 1) * 200


def test_the_rate_criterion_stops_where_a_bradycardia_begins(scan, press):
    view = scan(drawn.triangles("N" * 60 + " N" * 30 + "N" * 30))
    press("8", "Space")
    run_out(view)
    (slow,) = view.session.findings.bradycardias
    assert view.phosphor.readout.state == "Stopped: Bradycardia"
    assert 0 <= view.session.cursor - slow.span.start < 400


def test_fibrillation_stops_the_scan_unasked(scan, press):
    fibrillation = Episode(EpisodeKind.VENTRICULAR_FIBRILLATION, Span(8100, 12100))
    view = scan(drawn.triangles("N" * 40 + " " * 20 + "N" * 20, episodes=(fibrillation,)))
    press("Space")
    run_out(view)
    assert view.phosphor.readout.state == "Stopped: Ventricular fibrillation"
    assert 8100 <= view.session.cursor < 8700


@pytest.mark.parametrize("letters", ["    N  NN       N        ", " " * 20, "NNNN"])
def test_the_sweeps_cover_every_sample_even_where_there_are_no_beats(letters):
    study = drawn.triangles(letters)
    covered = np.zeros(study.signal.sample_count, dtype=bool)
    before, after = round(BEFORE_S * drawn.RATE_HZ), round(AFTER_S * drawn.RATE_HZ)
    for position in Reel.of_recording(study.review.beats, study.signal).position:
        covered[max(position - before, 0) : position + after + 1] = True
    assert covered.all()


def test_the_rate_shows_between_beats_but_not_far_from_any(scan):
    view = scan(drawn.triangles("N" * 30 + " " * 9 + "N"))
    for position, rate in ((4_100, "75 bpm"), (7_000, "– bpm")):
        view.session.move_to(position)
        assert view.phosphor.readout.rate == rate


def test_a_label_pressed_while_scanning_changes_nothing(scan, press):
    view = scan(drawn.triangles("N" * 99))
    press("Right", "Space")
    view.advance(FRAME_S)
    press("V")
    assert view.session.findings.counts[Label.VENTRICULAR] == 0


def test_a_stopped_scan_steps_and_relabels(scan, press):
    view = scan(drawn.triangles("N" * 20 + "V" + "N" * 20))
    press("4", "Space")
    run_out(view)
    press("Left", "S", "Right", "F")
    assert view.session.beats.label[19:22].tolist() == [1, 3, 0]
    assert view.phosphor.held.label is Label.FUSION


def test_a_template_scan_keeps_its_template_when_a_member_is_relabelled(scan, press):
    view = scan(drawn.triangles("NNNV" * 10))
    view.session.go_to_beat(3)
    press("T", "T")
    assert view.controls.subject.text() == "Template V2: 10 beats"
    press("F", "Right")
    assert view.controls.subject.text() == "Template V2: 9 beats"
    assert view.session.beat_row == 7


def test_only_a_scan_of_the_recording_counts_as_scanned(scan, press):
    view = scan(drawn.triangles("N" * 20 + "V" + "N" * 20))
    press("T", "Space")
    run_out(view)
    assert view.session.review.scanned == ()
    press("T", "T", "Home", "4", "Space")
    run_out(view)
    assert view.session.review.scanned == (Span(200, 21 * 200 + 1),)


def test_a_study_opens_on_its_gravest_finding_but_scans_from_what_is_unseen(scan, press):
    study = drawn.triangles("N" * 50 + "VV" + "N" * 50 + "VVVV" + "N" * 20, rr_s=0.4)
    study.note_scanned(Span(0, 1_000))
    view = scan(study)
    navigation.open_at_gravest(view.session)
    assert 102 <= view.session.beat_row <= 105
    press("Space")
    assert view.reel.position[view.run.index] == 1_000


def test_leaving_the_view_stops_the_scan(scan, press):
    view = scan(drawn.triangles("N" * 99))
    press("Space", "Ctrl+2")
    assert view.run is None


def test_ectopics_have_their_colour_and_can_have_their_own_pane(scan, press):
    view = scan(drawn.triangles("NNNVNN"))
    view.session.go_to_beat(3)
    press("U")
    orange = seen.near(view.phosphor, theme.current().label(Label.VENTRICULAR), 40)
    for pane in view.phosphor.panes.panes:
        left, top, right, bottom = pane.area.toRect().getCoords()
        assert orange[top:bottom, left:right].any() == pane.ectopic


@pytest.mark.parametrize("size", [(300, 120), (1070, 290), (1620, 440), (3500, 1200), (600, 900)])
@pytest.mark.parametrize("leads", [(0,), (0, 1), (0, 1, 2)])
def test_the_scale_is_at_least_papers_and_keeps_5_to_2(size, leads):
    panes = arranged(QRectF(0, 0, *size), leads, np.tile([-1.0, 2.0], (3, 1)), 3.78)
    assert panes.px_per_s >= 25 * 3.78
    assert panes.px_per_s / panes.px_per_mv == pytest.approx(5 / 2)


@pytest.mark.parametrize("height_mv", [0.5, 1.0, 2.0])
def test_the_pixels_of_a_sweep_are_true_to_the_stated_scale(scan, height_mv):
    """EC38 4.2.7.6 d), measured on the screen with a 40 ms triangle and a 100 ms pulse."""
    samples_mv, middle = np.zeros((1, 40_000)), 20_000
    samples_mv[0, middle - 10 : middle + 11] = height_mv * np.bartlett(21)
    samples_mv[0, middle + 250 : middle + 300] = height_mv
    view = scan(drawn.study_of(samples_mv, Beats.at([middle]), rate_hz=500))
    panes = view.phosphor.panes
    x, y = panes.panes[0].origin.toPoint().toTuple()
    ink = seen.near(view.phosphor, theme.current().trace, 90)[45:y]
    triangle = np.flatnonzero(ink[:, x - 2 : x + 3].any(axis=1))[0] + 45
    assert (y - triangle) / panes.px_per_mv == pytest.approx(height_mv, abs=2.5 / panes.px_per_mv)
    edges = np.flatnonzero(ink[len(ink) - round(height_mv * panes.px_per_mv / 2), x + 30 :]) + 30
    assert edges[[0, -1]] / panes.px_per_s == pytest.approx([0.5, 0.6], abs=3 / panes.px_per_s)


def test_a_sweep_is_papers_waveform_less_a_constant(study, shown):
    view = shown(ScanView(Session(study)), (1300, 400))
    view.session.go_to_beat(100)
    at, offsets = (
        view.session.cursor,
        np.array([-BEFORE_S, AFTER_S]) * study.signal.sampling_rate_hz,
    )
    paper_mv = filtered(study.signal, at + round(offsets[0]), at + round(offsets[1]) + 1)
    assert np.ptp(view.phosphor.held.samples_mv - paper_mv, axis=1).max() < 1e-4
