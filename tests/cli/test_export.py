import csv
import json

import edfio
import numpy as np
import pytest
import wfdb

from tests.recording.files import ecg_mv, wfdb_record
from workstation.analysis import Label
from workstation.study import edits, open_study


@pytest.fixture
def header(tmp_path):
    return wfdb_record(tmp_path, ecg_mv(10_000))


def test_folder_gets_every_result_of_the_edited_study(holter, header, tmp_path):
    holter("analyze", header, "--out", tmp_path / "studies")
    path, out = tmp_path / "studies" / "rec.holter", tmp_path / "结果 1"
    assert holter("export", path, "--annotations", tmp_path / "same.auto")[0] == 0
    assert (tmp_path / "same.auto").read_bytes() == path.with_suffix(".auto").read_bytes()
    with open_study(path) as study:
        study.apply(edits.Relabel(study.review.beats.position[5:7], Label.FUSION))
    status, listed, _ = holter("export", path, "--out", out)
    assert (status, sorted(listed.splitlines())) == (0, sorted(map(str, out.iterdir())))
    beats = csv.DictReader((out / "rec-beats.csv").read_text().splitlines())
    assert [row["label"] for row in beats].count("F") == 2
    assert wfdb.rdann(str(out / "rec"), "auto").symbol.count("F") == 2
    assert json.loads((out / "rec-findings.json").read_bytes())["total"]["f_beats"] == 2


def test_range_of_signal_is_read_back_by_wfdb_and_edfio(holter, header, tmp_path):
    for name in ("x.hea", "x.edf"):
        range_ = "--at", "00:00:04", "--seconds", 10
        assert holter("export", header, "--signal", tmp_path / name, *range_, "--anonymize")[0] == 0
    by_edfio = [signal.data for signal in edfio.read_edf(tmp_path / "x.edf").signals]
    for samples in (wfdb.rdrecord(str(tmp_path / "x")).p_signal.T, by_edfio):
        np.testing.assert_allclose(samples, ecg_mv(10_000)[:, 1000:3500], atol=1e-6)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "Say what to export"),
        ("--findings a.json --anonymize", "--signal alone"),
        ("--signal a.edf --at 4", "HH:MM:SS"),
        ("--signal a.edf --seconds nan", "above zero"),
        ("--signal a.edf --at 09:00:00", "lasts 00:00:40"),
        ("--signal rec.hea", "part of the recording"),
        ("--beats a.csv --rr a.csv", "named twice"),
        ("--labels rec.atr --annotations rec.atr", "named twice"),
        ("--signal rec.dat/a.edf", "Cannot write"),
    ],
)
def test_mistake_gets_one_sentence_and_writes_nothing(
    holter, header, monkeypatch, arguments, cause
):
    monkeypatch.chdir(header.parent)
    status, _, err = holter("export", header, *arguments.split())
    assert (status, cause in err, err.count("\n")) == (1, True, 1)
    assert sorted(path.name for path in header.parent.iterdir()) == ["rec.dat", "rec.hea"]
