import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.paper.sheets import texts
from tests.study.storage.specimen import FOLDER, description, written_record
from workstation.paper import write_report
from workstation.study import edits, open_source, open_study
from workstation.study.storage.file import FORMAT_VERSION, StudyFile

_NOT_IN_FORMAT_1 = {
    "types": 0,
    "measurements": [],
    "removed": [],
    "order": ["unknown"],
    "start": "2026-06-01T23:57:00",
    "people": [],
    "choices": [],
    "digest": "",
    "report": None,
    "scheduled": None,
    "sendings": [],
}


def copy_of_specimen(version, folder):
    written_record(folder)
    return Path(shutil.copy(FOLDER / f"format-{version}.sqlite", folder))


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_study_of_every_format_opens_whole_and_can_be_worked_on(version, tmp_path):
    expected = json.loads((FOLDER / f"format-{version}.json").read_text())
    with open_study(copy_of_specimen(version, tmp_path)) as study:
        found = description(study)
        assert found.pop("measures") == pytest.approx(expected.pop("measures"), abs=0.01)
        if version == 1:  # a later kind of event: the P wave of the beat that the specimen deletes
            found["events"].remove("p_wave_without_qrs 16420 16847 open")
        assert found == _NOT_IN_FORMAT_1 | expected
        study.apply(edits.Reopen())
        while study.undo_text:
            study.undo()
        assert study.review.beats == study.analysis.beats


def test_the_newest_specimen_holds_every_kind_of_edit(tmp_path):
    _, _, entries = StudyFile(copy_of_specimen(FORMAT_VERSION, tmp_path)).load()
    stored = {type(entry.action).__name__ for entry in entries}
    assert stored - {"Step"} == set(edits.__all__) - {"Edit"}


def format_of(path):
    with closing(sqlite3.connect(path)) as database:
        return database.execute("PRAGMA user_version").fetchone()[0]


def test_a_study_of_format_1_stays_so_until_it_is_edited(tmp_path):
    path = copy_of_specimen(1, tmp_path)
    with open_study(path) as study:
        assert format_of(path) == 1
        study.apply(edits.Reopen())
    assert format_of(path) == FORMAT_VERSION


def test_the_report_of_a_format_1_study_says_that_its_signer_has_not_seen_it(tmp_path):
    write_report(open_source(copy_of_specimen(1, tmp_path)), tmp_path / "report.pdf")
    page = texts(tmp_path / "report.pdf")[0]
    assert "Signed under an earlier release" in page
    assert "this copy was laid out after signing" in page


def test_a_new_study_has_the_newest_format(saved):
    assert format_of(saved.path) == FORMAT_VERSION
