import re
from datetime import date, time

import numpy as np
import pytest

from tests.paper.sheets import rising_edges, sheet, texts
from tests.paper.studies import RATE_HZ, beats_of, pulses, seconds, study_of
from workstation.errors import HolterError
from workstation.paper import DisclosureStyle, PaperSize, colours, write_disclosure
from workstation.recording import Lead, PatientMark

ONE_LEAD = ("II",)


@pytest.mark.parametrize("paper", PaperSize)
@pytest.mark.parametrize(
    "style", [DisclosureStyle(), DisclosureStyle(2.5, 1), DisclosureStyle(10, 5)]
)
def test_both_scales_are_as_the_page_states(pdf, paper, style):
    write_disclosure(study_of(leads=ONE_LEAD), pdf, style=style, paper=paper)
    speed, gain = map(float, re.search(r"([\d.]+) mm/s · ([\d.]+) mm/mV", texts(pdf)[0]).groups())
    assert speed >= 2.5
    assert gain >= 1
    trace = sheet(pdf).traces[0]
    edges = rising_edges(trace)
    assert (edges[-1] - edges[0]) / (len(edges) - 1) == pytest.approx(speed, rel=0.002)
    assert np.ptp(trace[:, 1]) == pytest.approx(gain, abs=0.05)


def test_marks_at_hours_1_8_and_23_print_within_a_second(pdf):
    moments_s = [3600.0, 8 * 3600 + 0.4, 23 * 3600 + 17.0]
    study = study_of(
        lambda t: np.zeros_like(t),
        86_400,
        leads=ONE_LEAD,
        rate_hz=100.03,
        start=(time(9, 14, 23), date(2026, 12, 31)),
        marks=tuple(PatientMark(round(moment * 100.03)) for moment in moments_s),
    )
    write_disclosure(study, pdf)
    pages = texts(pdf)
    marked = [number for number, page in enumerate(pages) if "Mark " in page]
    assert len(marked) == 3
    for number, moment_s in zip(marked, moments_s, strict=True):
        drawn = sheet(pdf, number)
        (mark,) = drawn.strokes(colours.PATIENT_MARK_COLOUR.light)
        margin = [
            w for w in drawn.words if re.fullmatch(r"\d\d:\d\d:00", w["text"]) and w["x0"] < 45
        ]
        row = next(w["text"] for w in margin if drawn.places(w["text"])[-1][1] > mark[0, 1] + 2)
        along_s = (mark[0, 0] - drawn.traces[0][0, 0]) / 2.8
        read_s = int(row[:2]) * 3600 + int(row[3:5]) * 60 + along_s
        assert read_s == pytest.approx((33_263 + moment_s) % 86_400, abs=0.1)
    assert "2027-01-01 08:" in pages[marked[-1]]
    rows = [re.findall(r"(\d\d:\d\d:00) II", page) for page in pages]
    assert sum(map(len, rows)) == 24 * 60 + 1
    assert all("ID X1" in page and "mm/s" in page and "mm/mV" in page for page in pages)


@pytest.mark.parametrize("rate_hz", [128, 1000])
def test_no_peak_is_lost_to_decimation(pdf, rate_hz):
    samples = np.zeros(60 * rate_hz)
    peaks = np.arange(rate_hz // 2, len(samples), int(rate_hz * 0.31))
    samples[peaks], samples[peaks + 1] = 1.5, -1
    study = study_of(lambda t: samples[np.rint(t * rate_hz).astype(int)], rate_hz=rate_hz)
    write_disclosure(study, pdf, style=DisclosureStyle(gain_mm_mv=2))
    y = sheet(pdf).traces[0][:, 1]
    assert np.isclose(y[0] - y, 3, atol=0.06).sum() == len(peaks)
    assert np.isclose(y[0] - y, -2, atol=0.06).sum() == len(peaks)


def test_a_gap_keeps_its_true_width_across_rows(pdf):
    study = study_of(
        lambda t: np.where((t >= 50) & (t < 135), np.nan, pulses(t)), 180, leads=ONE_LEAD
    )
    write_disclosure(study, pdf)
    widths = [width for _, _, width, _ in sheet(pdf).boxes(colours.GAP)]
    assert widths == pytest.approx([10 * 2.8, 60 * 2.8, 15 * 2.8], abs=0.01)
    assert texts(pdf)[0].count("No data") == 3


def test_ectopic_beats_have_their_letters_and_spikes_their_marks(pdf):
    beats = beats_of(("N" * 9 + "V" + "N" * 19 + "S" + "N" * 29, 1))
    write_disclosure(study_of(beats=beats, spikes_s=[40]), pdf)
    drawn = sheet(pdf)
    origin = drawn.traces[0][0, 0]
    assert drawn.places("V")[-1][0] - origin == pytest.approx(10 * 2.8, abs=0.1)
    assert drawn.places("S")[-1][0] - origin == pytest.approx(30 * 2.8, abs=0.1)
    (spike,) = drawn.strokes(colours.PACEMAKER)
    assert (spike[0, 0] - origin, np.ptp(spike[:, 1])) == pytest.approx((112, 2), abs=0.03)


def test_a_range_prints_only_itself_at_its_place_in_the_row(pdf):
    write_disclosure(study_of(duration_s=600, leads=ONE_LEAD), pdf, span=seconds(150, 195))
    first, second = sheet(pdf).traces
    assert first[0, 0] - second[0, 0] == pytest.approx(30 * 2.8, abs=0.05)
    assert np.ptp(second[:, 0]) == pytest.approx(15 * 2.8, abs=0.2)  # one bin, one step
    assert "2026-01-31 22:32:30 to 2026-01-31 22:33:14" in texts(pdf)[0]


def test_a_huge_artefact_stays_on_the_page_and_is_marked(pdf):
    write_disclosure(study_of(lambda t: 500.0 * (t * RATE_HZ == 2000), leads=ONE_LEAD), pdf)
    drawn = sheet(pdf)
    (bar,) = drawn.strokes(colours.ALERT)
    assert drawn.traces[0][:, 1].min() == pytest.approx(bar[0, 1], abs=0.03)
    assert bar[0, 1] > 25


def test_uncalibrated_leads_get_no_voltage_scale(pdf):
    write_disclosure(study_of(leads=[Lead("II", calibrated=False)]), pdf)
    assert "2.8 mm/s · * UNCALIBRATED" in texts(pdf)[0]


@pytest.mark.parametrize("scales", [(2.4, 2), (3, 0.9), (float("nan"), 2)])
def test_scales_under_the_standards_least_are_refused(scales):
    with pytest.raises(HolterError, match="cannot be printed"):
        DisclosureStyle(*scales)
