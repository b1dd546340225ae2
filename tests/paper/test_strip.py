import numpy as np
import pytest

from tests.paper.sheets import rising_edges, sheet, texts
from tests.paper.studies import PATIENT, RATE_HZ, beats_of, pulses, seconds, study_of
from workstation.errors import HolterError
from workstation.paper import PaperSize, StripStyle, colours, write_strip
from workstation.recording import Lead, Patient, PatientMark
from workstation.study import edits
from workstation.study.display import DisplayFilter

TEN_SECONDS = seconds(20, 30)
TWELVE = ("I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")


def gains(*mm_mv, **more):
    return StripStyle(gains_mm_mv=mm_mv, **more)


@pytest.mark.parametrize("paper", PaperSize)
@pytest.mark.parametrize("rate_hz", [100, 128, 360, 1000])
def test_seven_seconds_span_175_mm(pdf, paper, rate_hz):
    write_strip(study_of(rate_hz=rate_hz), seconds(20, 30, rate_hz), pdf, paper=paper)
    traces = sheet(pdf).traces
    assert len(traces) == 2
    for edges in map(rising_edges, traces):
        assert len(edges) == 10
        assert edges[7] - edges[0] == pytest.approx(175, abs=0.02)


@pytest.mark.parametrize("speed", [12.5, 50, 100])
def test_other_speeds_are_true_and_stated(pdf, speed):
    write_strip(study_of(), TEN_SECONDS, pdf, style=StripStyle(speed))
    assert np.diff(rising_edges(sheet(pdf).traces[0])) == pytest.approx(speed, abs=0.02)
    assert f"{speed:g} mm/s" in texts(pdf)[0]


def test_each_lead_and_its_pulse_have_that_leads_gain(pdf):
    write_strip(study_of(leads=("I", "II", "III")), TEN_SECONDS, pdf, style=gains(5, 10, 20))
    drawn = sheet(pdf)
    for paths in (drawn.traces, drawn.strokes(colours.CALIBRATION)):
        assert [np.ptp(path[:, 1]) for path in paths] == pytest.approx([5, 10, 20], rel=0.002)
    assert "I 5 mm/mV; II 10 mm/mV; III 20 mm/mV" in texts(pdf)[0]


def test_a_positive_voltage_is_drawn_upwards(pdf):
    write_strip(study_of(), TEN_SECONDS, pdf)
    y = sheet(pdf).traces[0][:, 1]
    assert y[110] == pytest.approx(y[0] - 10, abs=0.02)


def test_grid_is_true_50_mm_high_with_every_fifth_ruling_heavier(pdf):
    write_strip(study_of(leads=("II",)), TEN_SECONDS, pdf)
    drawn = sheet(pdf)
    for axis, length_mm in ((0, 260), (1, 50)):
        rulings = drawn.rulings(axis)
        assert rulings - rulings[0] == pytest.approx(np.arange(length_mm + 1), abs=0.002)
        assert drawn.rulings(axis, colours.GRID_MAJOR) == pytest.approx(rulings[::5])
    assert drawn.weight_mm(colours.GRID_MAJOR) > 2 * drawn.weight_mm(colours.GRID_MINOR)
    ticks = [line[0, 0] for line in drawn.strokes(colours.INK)]
    assert np.subtract(ticks, drawn.traces[0][0, 0]) == pytest.approx([0, 75, 150, 225], abs=0.01)


def test_a_strip_says_all_that_the_standards_ask(pdf):
    study = study_of(beats=beats_of(("N" * 24, 1), ("VV", 0.5), ("N" * 34, 1)))
    style = StripStyle(filter=DisplayFilter.MONITOR)
    write_strip(study, TEN_SECONDS, pdf, style=style, note="Dizzy <b> & 头晕")
    (page,) = texts(pdf)
    assert f"2026-01-31 22:30:20 · HR {study.findings.rate_in(TEN_SECONDS):.0f} bpm" in page
    for part in ("Ann Example · ID X1", "Ventricular couplet", "Dizzy <b> & 头晕", "II", "V5"):
        assert part in page
    assert "25 mm/s · 10 mm/mV · Filter: Monitor (0.5–40 Hz, not for ST)" in page
    drawn = sheet(pdf)
    labels = [x - drawn.traces[0][0, 0] for x, _ in drawn.places("V")]
    assert labels == pytest.approx([112.5, 125], abs=0.05)


def test_leads_that_do_not_fit_continue_with_the_same_times(pdf):
    write_strip(study_of(leads=TWELVE), TEN_SECONDS, pdf)
    pages = texts(pdf)
    assert len(pages) == 2
    assert [word for page in pages for word in page.split() if word in TWELVE] == list(TWELVE)
    for number, page in enumerate(pages):
        assert "22:30:20 · HR 60 bpm" in page
        assert "ID X1" in page
        assert len(sheet(pdf, number).traces) == 6


def test_a_long_strip_continues_on_the_next_row_with_every_sample(pdf):
    write_strip(study_of(), seconds(20, 34), pdf, style=StripStyle(leads=(1,)))
    assert [len(trace) for trace in sheet(pdf).traces] == [10 * RATE_HZ, 4 * RATE_HZ]
    assert "22:30:30 · HR" in texts(pdf)[0]


def test_an_uncalibrated_lead_has_that_word_and_no_pulse_or_gain(pdf):
    write_strip(study_of(leads=[Lead("II", calibrated=False)]), TEN_SECONDS, pdf)
    assert texts(pdf)[0].count("UNCALIBRATED") == 3  # the header, the lane and the scales
    assert "mm/mV" not in texts(pdf)[0]
    assert not sheet(pdf).strokes(colours.CALIBRATION)


@pytest.mark.parametrize("offset_mv", [-300, 300])
def test_5_mv_either_way_fit_at_5_mm_per_mv(pdf, offset_mv):
    study = study_of(lambda t: offset_mv + 5 * np.sin(2 * np.pi * 5 * t))
    write_strip(study, TEN_SECONDS, pdf, style=gains(5))
    drawn = sheet(pdf)
    upper, lower = (trace[:, 1] for trace in drawn.traces)
    assert [np.ptp(upper), np.ptp(lower)] == pytest.approx([50, 50], abs=0.05)
    assert drawn.rulings(1)[0] < upper.min() < upper.max() < lower.min()
    assert lower.max() < drawn.rulings(1)[-1]
    assert "CLIPPED" not in texts(pdf)[0]


@pytest.mark.parametrize("gain", [5, 10, 20])
def test_a_trace_beyond_its_frame_is_held_there_and_marked(pdf, gain):
    study = study_of(lambda t: 60.0 * ((t >= 24) & (t < 24.2)), leads=("II",))
    write_strip(study, TEN_SECONDS, pdf, style=gains(gain), paper=PaperSize.LETTER)
    drawn = sheet(pdf)
    (trace,), (bar,) = drawn.traces, drawn.strokes(colours.ALERT)
    assert drawn.rulings(1)[0] < trace[:, 1].min() == pytest.approx(bar[0, 1], abs=0.01)
    assert bar[:, 0] - trace[0, 0] == pytest.approx([100, 105], abs=0.6)
    assert "CLIPPED" in texts(pdf)[0]


def test_a_gap_keeps_its_width_and_is_marked(pdf):
    study = study_of(lambda t: np.where((t >= 22) & (t < 25), np.nan, pulses(t)), leads=("II",))
    write_strip(study, TEN_SECONDS, pdf)
    drawn = sheet(pdf)
    (before, after), ((left, _, width, _),) = drawn.traces, drawn.boxes(colours.GAP)
    assert (left - before[0, 0], width) == pytest.approx((50, 75), abs=0.01)
    assert after[0, 0] - before[0, 0] == pytest.approx(125, abs=0.01)
    assert "No data" in texts(pdf)[0]


def test_pacemaker_and_patient_marks_stand_at_their_times(pdf):
    study = study_of(spikes_s=[21.2, 25], marks=(PatientMark(27 * RATE_HZ),))
    write_strip(study, TEN_SECONDS, pdf)
    drawn = sheet(pdf)
    origin, spikes = drawn.traces[0][0, 0], drawn.strokes(colours.PACEMAKER)
    assert [spike[0, 0] - origin for spike in spikes] == pytest.approx([30, 125], abs=0.01)
    assert min(np.ptp(spike[:, 1]) for spike in spikes) >= 2
    (mark,) = drawn.strokes(colours.PATIENT_MARK_COLOUR.light)
    assert mark[0, 0] - origin == pytest.approx(175, abs=0.01)
    assert "Mark 22:30:27" in texts(pdf)[0]


def test_corrections_of_skew_and_gain_reach_the_paper(pdf):
    leads = (Lead("II"), Lead("V5", calibrated=False, declared_skew_ms=40))
    study = study_of(lambda t: np.array([pulses(t), 0.5 * pulses(t - 0.04)]), leads=leads)
    write_strip(study, TEN_SECONDS, pdf)
    assert "channel-to-channel time comparison is not advised" in texts(pdf)[0]
    study.apply(edits.CorrectSkew((0, 40)))
    study.apply(edits.CorrectGain(1, 2))
    write_strip(study, TEN_SECONDS, pdf)
    first, second = sheet(pdf).traces
    assert rising_edges(second) == pytest.approx(rising_edges(first), abs=0.01)
    assert np.ptp(second[:, 1]) == pytest.approx(10, abs=0.02)
    assert "not advised" not in texts(pdf)[0]


def test_a_long_name_and_note_leave_the_id_and_the_strip_whole(pdf):
    study = study_of(patient=Patient("王" * 3000, PATIENT.id), simulated=True)
    write_strip(study, TEN_SECONDS, pdf, note="palpitation " * 900, style=gains(20))
    pages = texts(pdf)
    assert all("ID X1" in page and "simulated" in page for page in pages)
    assert " ".join(pages).count("palpitation") == 900
    assert len(sheet(pdf, len(pages) - 1).traces) == 2


def test_a_strip_ends_with_the_recording_and_cannot_start_after_it(pdf):
    with pytest.raises(HolterError, match="between 00:00:00 and 00:01:00"):
        write_strip(study_of(), seconds(60, 70), pdf)
    assert not pdf.exists()
    write_strip(study_of(), seconds(58, 68), pdf)
    assert len(sheet(pdf).traces[0]) == 2 * RATE_HZ


def test_no_date_or_rate_is_made_up(pdf):
    write_strip(study_of(start=(), beats=beats_of()), TEN_SECONDS, pdf)
    assert "00:00:20 elapsed · HR not measurable" in texts(pdf)[0]
    assert "Date not given" in texts(pdf)[0]
