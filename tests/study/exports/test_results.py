import csv
import json
import re
from datetime import time
from pathlib import Path

import numpy as np
import pytest

from tests.study.building import events_of, study_of
from workstation.analysis import EpisodeKind, Label
from workstation.errors import Cancelled, HolterError
from workstation.recording import Patient, PatientMark
from workstation.study import edits
from workstation.study.exports import Result, write_results
from workstation.study.findings import EventKind

MANUAL = Path(__file__).parents[3] / "docs" / "exports.md"


@pytest.fixture
def exported(tmp_path):
    def read(study, result):
        write_results(study, {result: (path := result.path_in(tmp_path, "a"))})
        text = path.read_text(encoding="utf-8-sig")
        return (
            json.loads(text) if path.suffix == ".json" else list(csv.DictReader(text.splitlines()))
        )

    return read


def column(rows, name):
    return [row[name] for row in rows]


def test_beats_table_has_every_edit(exported):
    study = study_of("NNXNN", start=time(23, 59, 58))
    study.apply(edits.Relabel(np.array([3500]), Label.VENTRICULAR))
    rows = exported(study, Result.BEATS)
    assert (column(rows, "label"), column(rows, "reviewed")) == (list("NNXVN"), list("00010"))
    assert column(rows, "rr_ms") == ["", "1000.0", "", "2000.0", "1000.0"]
    assert [rows[3][key] for key in ("sample", "time_s", "clock_time", "template")] == [
        *["3500", "3.5", "00:00:01.500", "V1"]
    ]


def test_rr_table_has_no_interval_across_unreadable_time(exported):
    rows = exported(
        study_of("NNNVNNNN", episodes=[(EpisodeKind.UNREADABLE, 5000, 6000)]), Result.RR
    )
    assert column(rows, "sample") == ["1500", "2500", "3500", "4500", "7500"]
    assert [row["from_label"] + row["to_label"] + row["nn"] for row in rows][1:4] == [
        *["NN1", "NV0", "VN0"]
    ]


def test_hourly_table_turns_on_the_clock_and_adds_up(exported):
    rows = exported(study_of("NNNV" * 30, start=time(9, 59)), Result.HOURLY)
    assert column(rows, "clock_time") == ["09:59:00.000", "10:00:00.000"]
    assert (column(rows, "beats"), column(rows, "v_beats")) == (["60", "60"], ["15", "15"])


@pytest.mark.parametrize("text", ["=1+1", "+49 30", "-cmd|x", "@SUM(A1)", " =1", "\t=1"])
def test_text_that_starts_like_a_formula_stays_text(exported, text):
    study = study_of("NNNN")
    study.apply(edits.AddMarks((PatientMark(900, text),)))
    cells = [cell for row in exported(study, Result.EPISODES) for cell in row.values()]
    assert any(text.strip() in cell for cell in cells)
    assert not any(cell.lstrip().startswith(("=", "+", "-", "@")) for cell in cells)


def test_spreadsheet_is_told_of_letters_beyond_ascii(exported, tmp_path):
    study = study_of("NNNN")
    study.apply(edits.AddMarks((PatientMark(900, '心悸, "bad"'),)))
    assert any('心悸, "bad"' in str(row.values()) for row in exported(study, Result.EPISODES))
    assert (tmp_path / "a-episodes.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_rejected_event_is_no_episode_and_is_listed_apart_in_the_json(exported):
    study = study_of("NNNNNN", [0, 900, 900, 3000, 900, 900])
    assert "pause" in column(exported(study, Result.EPISODES), "kind")
    study.apply(edits.Reject(events_of(study, EventKind.PAUSE)[0]))
    assert "pause" not in column(exported(study, Result.EPISODES), "kind")
    found = exported(study, Result.FINDINGS)
    assert (found["pauses"], column(found["rejected_events"], "kind")) == ([], ["pause"])


def test_json_gives_the_findings_and_null_for_what_is_not_measured(exported):
    study = study_of("N" * 20 + "VVVV" + "N" * 20, {"V": 400})
    study.apply(edits.SetPatient(Patient("Zoë", "A17")))
    found = exported(study, Result.FINDINGS)
    assert (found["patient"]["name"], found["total"]["v_beats"]) == ("Zoë", 4)
    assert [(run["beats"], run["rate_bpm"]) for run in found["ventricular_runs"]] == [(4, 150)]
    assert (found["skew"]["skew_ms"], found["hrv"]["sdann_ms"]) == (None, None)


def test_st_that_was_not_measured_is_not_exported_as_no_episodes(exported):
    study = study_of("N" * 20)
    assert column(exported(study, Result.HOURLY), "st_episodes") == [""]
    assert exported(study, Result.FINDINGS)["total"]["st_episodes"] is None


def test_manual_names_every_key_and_column(exported):
    def keys(value):
        if isinstance(value, dict):
            inner = (keys(item) for key, item in value.items() if key != "settings")
            return set(value).union(*inner)
        return set().union(*map(keys, value)) if isinstance(value, list) else set()

    af = [(EpisodeKind.ATRIAL_FIBRILLATION, 0, 9000)]
    study = study_of("N" * 20 + "VVVV" + "N" * 400, [1000] * 99 + [3000] + [1000] * 324, af)
    study.apply(edits.Sign("A"))
    used = keys([exported(study, result) for result in Result if result is not Result.ANNOTATIONS])
    assert used - set(re.findall(r"`(\w+)`", MANUAL.read_text(encoding="utf-8"))) == set()


def test_cancelled_table_is_absent(tmp_path):
    def cancel(share):
        if share > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        write_results(study_of("N" * 21_000), {Result.BEATS: tmp_path / "a.csv"}, cancel)
    assert list(tmp_path.iterdir()) == []


def test_export_never_replaces_the_recording_or_a_study(saved):
    for target in (*saved.recording.files, saved.path, saved.path.parent):
        with pytest.raises(HolterError, match=r"part of the recording|is a study|is a folder"):
            write_results(saved, {Result.BEATS: target})
