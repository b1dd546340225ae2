import json
import shutil

import pytest
import wfdb

from workstation.simulation.demo import write_simulated
from workstation.study import batch, edits, open_source, open_study


@pytest.fixture(scope="module")
def record(tmp_path_factory):
    return write_simulated(tmp_path_factory.mktemp("first"), duration_s=40)


@pytest.fixture
def other(record, tmp_path):
    """A second recording, of another name."""
    shutil.copytree(record.parent, tmp_path / "second")
    return (tmp_path / "second" / record.name).rename(tmp_path / "second" / "other.hea")


def test_the_study_and_the_annotations_hold_the_beats_that_are_reported(holter, record, tmp_path):
    status, out, _ = holter("analyze", record.with_suffix(""), "--out", tmp_path / "out", "--json")
    (result,) = json.loads(out)
    assert (status, result["error"]) == (0, None)
    assert result["study"] == str(tmp_path / "out" / f"{record.stem}.holter")
    symbols = wfdb.rdann(str(tmp_path / "out" / record.stem), "auto").symbol
    assert result["counts"]["N"] == symbols.count("N") > 30
    assert result["beats"] == open_source(result["study"]).findings.total.beats


def test_one_bad_file_does_not_stop_the_others(holter, record, other, tmp_path):
    (bad := tmp_path / "empty.edf").touch()
    status, out, err = holter(
        "analyze", bad, record, tmp_path / "absent", other, "--out", tmp_path / "out", "--json"
    )
    assert status == 1
    assert [result["error"] is None for result in json.loads(out)] == [False, True, False, True]
    assert len(err.splitlines()) == 2
    assert len(list((tmp_path / "out").iterdir())) == 4


def test_a_fault_of_the_engine_does_not_stop_the_others(
    holter, record, other, tmp_path, monkeypatch
):
    def failing_on_one(recording, *arguments, **options):
        if recording.path == record:
            raise MemoryError
        return new_study(recording, *arguments, **options)

    new_study = batch.new_study
    monkeypatch.setattr(batch, "new_study", failing_on_one)
    status, out, err = holter("analyze", record, other, "--out", tmp_path / "out")
    assert (status, "other.holter" in out, "MemoryError" in err) == (1, True, True)


def test_an_edited_study_and_its_annotations_are_never_overwritten(holter, record, tmp_path):
    for _ in range(2):
        assert holter("analyze", record, "--out", tmp_path)[0] == 0
    with open_study(tmp_path / f"{record.stem}.holter") as study:
        assert "another window" in holter("analyze", record, "--out", tmp_path)[2]
        study.apply(edits.SetConclusion("Read"))
    (tmp_path / f"{record.stem}.auto").write_bytes(b"exported after the review")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, _, err = holter("analyze", record, "--out", tmp_path)
    assert (status, "never overwritten" in err) == (1, True)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_two_recordings_of_one_name_do_not_overwrite_each_other(holter, record, tmp_path):
    namesake = shutil.copytree(record.parent, tmp_path / "second") / record.name
    status, _, err = holter("analyze", record, namesake, "--out", tmp_path / "out")
    assert (status, "has the same name" in err) == (1, True)
    assert open_source(tmp_path / "out" / f"{record.stem}.holter").recording.path == record


def test_a_record_named_by_each_of_its_files_is_analysed_once(holter, record, tmp_path):
    status, out, _ = holter(
        "analyze", record, record.with_suffix(""), record.with_suffix(".dat"), "--out", tmp_path
    )
    assert (status, len(out.splitlines())) == (0, 1)


def test_an_unusable_folder_gets_one_sentence_before_any_analysis(holter, record, other, tmp_path):
    (tmp_path / "file").touch()
    status, _, err = holter("analyze", record, other, "--out", tmp_path / "file" / "out")
    assert (status, len(err.splitlines()), "writable folder" in err) == (1, 1, True)


def test_a_diary_and_existing_labels_are_the_studys_starting_point(holter, shared, tmp_path):
    record = shared / "ecg" / "mitdb" / "208"
    (diary := tmp_path / "diary.csv").write_text("time,text\n00:10:00,Dizzy\n")
    holter(
        "analyze",
        record,
        "--out",
        tmp_path,
        "--labels",
        record.with_suffix(".atr"),
        "--diary",
        diary,
    )
    study = open_source(tmp_path / "208.holter")
    assert study.findings.total.ventricular.beats == wfdb.rdann(str(record), "atr").symbol.count(
        "V"
    )
    assert [(mark.position, mark.text) for mark in study.review.marks] == [(600 * 360, "Dizzy")]
    assert "come from 208.atr" in study.findings.warnings[0].text
    assert "belong to this recording" not in str(study.findings.warnings)


def test_another_recordings_labels_are_warned_of(holter, shared, tmp_path):
    folder = shared / "ecg" / "mitdb"
    _, _, err = holter("analyze", folder / "208", "--out", tmp_path, "--labels", folder / "209.atr")
    assert "check that they belong to this recording" in err
