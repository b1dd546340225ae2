"""The text and diary inputs of ../shared/cases, with the values that its README gives."""

import json

import numpy as np
import pytest

from workstation.analysis import Label
from workstation.study import open_source


@pytest.fixture
def info(holter, shared, monkeypatch):
    monkeypatch.chdir(shared / "cases")
    return lambda line: json.loads(holter("info", *line.split(), "--json")[1])


def test_lead_off_lines(info):
    found = info("leadoff-text.txt --rate 250 --unit 5uV")
    gaps = [(gap["start_s"], gap["duration_s"]) for gap in found["gaps"]]
    assert (found["duration_s"], found["channels"], gaps) == (60, ["ECG"], [(0, 1), (20, 10.4)])


def test_resent_rows(shared):
    study = open_source(shared / "cases/resent-rows.csv")
    counts = {label: count for label, count in study.findings.counts.items() if count}
    assert (study.signal.duration_s, counts) == (50, {Label.NORMAL: 58})
    assert "written twice" in study.review.warnings[0]


def test_rate_drift(shared):
    study = open_source(shared / "cases/rate-drift.csv")
    times_s = study.review.beats.position / study.signal.sampling_rate_hz
    assert times_s[101] == pytest.approx(92.286, abs=0.008)
    assert np.all(study.review.beats.label == Label.NORMAL)


@pytest.mark.parametrize(
    ("diary", "marks"),
    [
        ("diary-range-pm.csv", {51_300: "Fluttering", 133_200: "Light-headed"}),
        ("diary-form-stamp.csv", {21_900: "Dizzy", 91_800: "Chest pain"}),
        ("diary-time-last.txt", {21_900: "Dizzy", 30_600: "Chest pain", 53_100: "Went to bed"}),
    ],
)
def test_diaries(info, diary, marks):
    found = info(f"diary-base.edf --diary {diary}")["marks"]
    assert {mark["time_s"]: mark["text"] for mark in found} == marks
