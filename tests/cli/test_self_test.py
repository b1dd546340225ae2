import json

import numpy as np
import pdfplumber
import pytest

from workstation.evaluation.self_test import SIGNAL_FILES, amplitude, run, timing
from workstation.paper.strip import drawing
from workstation.recording import open_recording


def test_this_installation_passes_every_playback_test(holter):
    status, out, _ = holter("self-test", "--json")
    result = json.loads(out)
    assert [row for row in result["results"] if not row["passed"]] == []
    assert (status, result["passed"]) == (0, True)
    clauses = {clause for row in result["results"] for clause in row["clauses"]}
    assert {f"IEC/GOST 201.12.4.4.{n}" for n in (101, *range(104, 113))} <= clauses
    assert {f"EC38 4.2.7.{n}" for n in (1, 2, 3, 4, 5, "6 d", 7, 8, 9, 10)} <= clauses
    assert {f"YY 51.5.{n}" for n in (1, *range(4, 16))} <= clauses


def test_a_failure_shows_in_the_table_the_pdf_and_the_exit_status(holter, monkeypatch, tmp_path):
    monkeypatch.setattr(run, "CHECKS", (amplitude.minimum_feature, timing.grid))
    monkeypatch.setattr(drawing, "SQUARE_MM", 4)
    status, out, _ = holter("self-test", "-o", tmp_path / "table.pdf")
    with pdfplumber.open(tmp_path / "table.pdf") as pdf:
        printed = pdf.pages[0].extract_text()
    assert status == 1
    for text in (out, printed):
        assert "FAILED: 1 of 4 limits" in text
        (row,) = (line for line in text.splitlines() if "every fifth" in line)
        assert "EC38 4.2.8.3" in row
        assert row.split()[-1] == "FAIL"


def test_simulate_lists_the_signals(holter):
    status, out, _ = holter("simulate")
    assert status == 0
    assert [line.split()[0] for line in out.splitlines()[2:]] == list(SIGNAL_FILES)


def test_simulate_writes_records_that_another_reader_opens(holter, tmp_path):
    import wfdb

    assert holter("simulate", "impulse", "skew", "--out", tmp_path / "new")[0] == 0
    record = wfdb.rdrecord(tmp_path / "new" / "impulse")
    assert np.flatnonzero(record.p_signal[:, 1] == 3).tolist() == list(range(12_500, 12_550))
    assert open_recording(tmp_path / "new" / "skew").simulated


@pytest.mark.parametrize(("name", "cause"), [("noise", "exists"), ("nois", "no test signal")])
def test_simulate_refuses_before_it_writes_anything(holter, tmp_path, name, cause):
    (tmp_path / "noise.dat").write_text("a patient's")
    status, _, error = holter("simulate", "gain", name, "--out", tmp_path)
    assert (status, cause in error) == (1, True)
    assert [file.name for file in tmp_path.iterdir()] == ["noise.dat"]
    assert holter("simulate", "noise", "--out", tmp_path, "--overwrite")[0] == 0


def test_an_hrv_signal_has_its_triangles_at_the_patterns_times():
    first = SIGNAL_FILES["hrv-3"].signal.read(0, 3000)[0]
    third_ms = 2500 + round(70 * np.sin(2 * np.pi * 0.1))
    assert np.flatnonzero(first > 0.999).tolist() == [500, 1500, third_ms]
