"""Traces stay in their lanes, and text stays off them."""

import re
from itertools import combinations, pairwise

import numpy as np
import pytest

from tests.awkward import awkward_study
from tests.paper.sheets import MM, sheet, texts
from tests.paper.studies import RATE_HZ, seconds, study_of
from workstation.paper import StripStyle, colours, write_disclosure, write_report, write_strip
from workstation.study import edits
from workstation.study.beat_types import BeatType


def box_of(word):
    """Of its ink: the font's own box has room to spare above and below."""
    left, top, right, bottom = (word[side] * MM for side in ("x0", "top", "x1", "bottom"))
    spare = 0.15 * (bottom - top)
    return left, top + spare, right, bottom - spare


@pytest.mark.parametrize(
    "write",
    [lambda study, pdf: write_strip(study, seconds(60, 70), pdf), write_disclosure],
    ids=["strip", "disclosure"],
)
def test_no_trace_is_cut_or_meets_another_or_any_text(pdf, write):
    write(awkward_study(), pdf)
    drawn = sheet(pdf)
    assert not drawn.strokes(colours.ALERT)
    for upper, lower in pairwise(drawn.traces):
        assert upper[:, 1].max() < lower[:, 1].min()
    boxes = [box_of(word) for word in drawn.words]
    for trace in drawn.traces:
        (x0, y0), (x1, y1) = trace.min(axis=0), trace.max(axis=0)
        assert not [b for b in boxes if b[0] < x1 and b[2] > x0 and b[1] < y1 and b[3] > y0]
    for a, b in combinations(boxes, 2):
        assert not (a[0] < b[2] and a[2] > b[0] and a[1] < b[3] and a[3] > b[1])
    for name in ("Second-degree AV block", "Wenckebach <b>", "Mark 22:31:04"):
        assert name in texts(pdf)[0]


def test_only_the_page_that_needs_it_gets_a_lower_gain_and_states_it(pdf):
    def wave(time_s):
        return (time_s % 1 < 0.1) * np.where(np.abs(time_s - 2500) < 600, 4.0, 1.0)

    write_disclosure(study_of(wave, 9000, leads=("II",), rate_hz=100), pdf)
    gains = [float(re.search(r"([\d.]+) mm/mV", page)[1]) for page in texts(pdf)]
    assert gains[1] < gains[0] == gains[2] == gains[3]
    assert np.ptp(sheet(pdf, 1).traces[10][:, 1]) == pytest.approx(4 * gains[1], abs=0.1)


def test_a_kept_measurement_prints_at_its_true_place_in_its_lead(pdf):
    write_strip(awkward_study(), seconds(60, 70), pdf)
    drawn = sheet(pdf)
    first, second = drawn.traces
    lines = drawn.strokes(colours.MEASUREMENT_COLOUR.light)
    legs = [line[0, 0] - first[0, 0] for line in lines if np.ptp(line[:, 0]) < 0.01]
    assert sorted(legs) == pytest.approx([70, 74, 74, 74.5, 76, 84], abs=0.01)
    assert max(line[:, 1].max() for line in lines) < second[:, 1].min()
    assert "PR 180 ms in II QRS 80 ms in II QT 400 ms in II" in texts(pdf)[0]


def test_a_measurement_prints_with_every_strip_that_holds_it_and_no_other(pdf):
    study = awkward_study()
    write_strip(study, seconds(60, 70), pdf, style=StripStyle(leads=(1,)))
    assert "QT 400 ms in II" in texts(pdf)[0]
    write_strip(study, seconds(70, 80), pdf)
    assert "QT" not in texts(pdf)[0]
    write_report(study, pdf)
    assert "QT 400 ms in II" in next(p for p in texts(pdf) if "chosen by the operator" in p)


def test_a_finer_label_follows_the_letter_and_is_explained(pdf):
    study = awkward_study()
    study.apply(edits.SetBeatType([63 * RATE_HZ], BeatType.VENTRICULAR_ESCAPE))
    write_strip(study, seconds(60, 70), pdf)
    assert "Ve: ventricular escape" in texts(pdf)[0]
    drawn = sheet(pdf)
    ((x, _),) = drawn.places("Ve")
    assert x - drawn.traces[0][0, 0] == pytest.approx(75.5, abs=0.5)
