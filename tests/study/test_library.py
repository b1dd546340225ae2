import os
import shutil
from datetime import date

import pytest

from tests.study.building import analysis_of, beats_of, written_recording
from tests.study.storage.specimen import FOLDER
from workstation.analysis import Label
from workstation.errors import Cancelled, HolterError
from workstation.folders import user_folder
from workstation.recording import OpenOptions, Patient
from workstation.study import Settings, Status, Study, edits, list_index, open_source, open_study
from workstation.study.errors import StudyInUse
from workstation.study.library import list_studies, remove_study, set_archived, summary_for_removal
from workstation.study.sources import open_for_review
from workstation.study.summary import StudySummary


@pytest.fixture
def three_studies(tmp_path):
    recording = written_recording(tmp_path, 3000)
    for name, steps in {
        "new": [],
        "edited": [edits.SetPatient(Patient("Jürgen Straße", "A-100%", date(1950, 2, 1)))],
        "signed": [edits.SetPatient(Patient("李明", "B7")), edits.Sign("Reader")],
    }.items():
        with Study(recording, analysis_of(beats_of("NNN"))) as study:
            study.save_as(user_folder("studies") / f"{name}.holter")
            for edit in steps:
                study.apply(edit)


def found(*arguments, **options):
    return [summary.path.stem for summary in list_studies(*arguments, **options)]


@pytest.mark.usefixtures("three_studies")
def test_studies_are_listed_with_their_status():
    statuses = [summary.status.value for summary in list_studies()]
    assert found() == statuses == ["new", "edited", "signed"]
    assert found(status=Status.EDITED) == ["edited"]


def test_studies_are_listed_by_urgency_and_then_by_age(tmp_path):
    folder = user_folder("studies")
    for name, pause_ms, steps in (
        ("signed long ago", 7000, [edits.Sign("Reader")]),
        ("signed", 1000, [edits.Sign("Reader")]),
        ("waiting longest", 1000, []),
        ("waiting", 1000, []),
        ("serious", 3500, [edits.SetSettings(Settings(urgent_pause_ms=6000))]),
        ("urgent", 7000, []),
    ):
        beats = beats_of("N" * 21, [1000] * 10 + [pause_ms] + [1000] * 10)
        with Study(
            written_recording(tmp_path / name, 20_000 + pause_ms), analysis_of(beats)
        ) as study:
            study.save_as(folder / f"{name}.holter")
            for edit in steps:
                study.apply(edit)
    with open_study(folder / "waiting longest.holter") as study:
        study.apply(edits.SetConclusion("An edit does not make it younger"))
    (folder / "damaged.holter").write_bytes(b"lost")
    assert found() == [
        "urgent",
        "damaged",
        "serious",
        "waiting longest",
        "waiting",
        "signed",
        "signed long ago",
    ]


@pytest.fixture
def opened(three_studies, monkeypatch):
    """The names of the studies that a new process opens for its list, once it has an index."""
    for path in user_folder("studies").iterdir():
        os.utime(path, (1, 1))
    list_studies()
    names, read = [], StudySummary.read
    monkeypatch.setattr(list_index, "_in_memory", {})
    monkeypatch.setattr(StudySummary, "read", lambda path: names.append(path.stem) or read(path))
    return names


def test_only_the_studies_that_have_changed_are_opened_for_the_list(opened):
    assert (len(list_studies()), opened) == (3, [])
    with open_study(user_folder("studies") / "new.holter") as study:
        study.apply(edits.SetPatient(Patient("Named")))
    assert (found("named"), opened) == (["new"], ["new"])


def test_a_damaged_index_is_made_anew(opened):
    (user_folder("index") / "studies").write_bytes(b"lost")
    assert len(list_studies()) == len(opened) == 3


def test_the_index_forgets_a_removed_patient(opened):
    index = user_folder("index") / "studies"
    assert b"A-100%" in index.read_bytes()
    remove_study(summary_for_removal(user_folder("studies") / "edited.holter"))
    assert b"A-100%" not in index.read_bytes()


@pytest.mark.usefixtures("three_studies")
def test_a_search_takes_words_in_any_order_and_case_as_plain_text():
    for search in ("STRASSE jür", "%", "1950-02"):
        assert found(search) == ["edited"]
    assert found("李") == ["signed"]
    assert found("' OR 1=1 --") == []


@pytest.mark.usefixtures("three_studies")
def test_a_damaged_study_is_listed_with_its_problem():
    (user_folder("studies") / "edited.holter").write_bytes(b"lost")
    assert sorted("damaged" in summary.problem for summary in list_studies()) == [
        False,
        False,
        True,
    ]


def test_a_recording_finds_its_study_again_wherever_it_is_moved(tmp_path):
    with open_for_review(written_recording(tmp_path / "card", 20_000).path) as study:
        study.apply(edits.SetConclusion("Kept"))
    shutil.move(tmp_path / "card", tmp_path / "archive")
    with open_for_review(tmp_path / "archive" / "record") as study:
        assert study.review.conclusion == "Kept"
    assert open_source(study.path).recording.path.parent.name == "archive"


def test_another_recording_or_other_leads_of_the_same_name_get_a_study_of_their_own(tmp_path):
    open_for_review(written_recording(tmp_path, 20_000).path).close()
    open_for_review(written_recording(tmp_path, 21_000).path).close()
    open_for_review(tmp_path / "record", OpenOptions(channels=("V5",))).close()
    assert len(list_studies()) == 3


def test_the_list_follows_the_serious_findings_through_edits(tmp_path):
    beats = beats_of("N" * 29)
    with Study(written_recording(tmp_path, 30_000), analysis_of(beats)) as study:
        study.save_as(user_folder("studies") / "pauses.holter")
        assert list_studies()[0].serious == ()
        for rows in (slice(5, 10), slice(15, 20)):
            study.apply(edits.Relabel(beats.position[rows], Label.ARTEFACT))
        assert list_studies()[0].serious == ("Pause",)
        study.save_as(user_folder("studies") / "copy.holter")
        study.undo()
        study.undo()
        assert [summary.serious for summary in list_studies()] == [("Pause",), ()]


def test_a_study_of_format_1_is_listed_and_goes_through_the_archive_unchanged():
    path = user_folder("studies") / "old.holter"
    shutil.copy(FOLDER / "format-1.sqlite", path)
    set_archived(path, True)
    (summary,) = list_studies(archived=True)
    assert (summary.problem, summary.serious, list_studies()) == ("", None, ())
    set_archived(summary.path, False)
    assert path.read_bytes() == (FOLDER / "format-1.sqlite").read_bytes()


def test_a_recording_finds_its_study_in_the_archive(tmp_path):
    with open_for_review(written_recording(tmp_path, 20_000).path) as study:
        study.apply(edits.SetConclusion("Kept"))
    set_archived(study.path, True)
    with open_for_review(tmp_path / "record") as study:
        assert study.review.conclusion == "Kept"


@pytest.mark.usefixtures("three_studies")
def test_restoring_never_writes_over_a_namesake():
    folder = user_folder("studies")
    set_archived(folder / "new.holter", True)
    (folder / "signed.holter").rename(folder / "new.holter")
    with pytest.raises(HolterError, match="exists already"):
        set_archived(list_studies(archived=True)[0].path, False)
    assert found(status=Status.SIGNED) == found(archived=True) == ["new"]


@pytest.mark.usefixtures("three_studies")
def test_a_study_that_was_opened_or_signed_since_the_question_is_not_removed():
    agreed = summary_for_removal(user_folder("studies") / "edited.holter")
    with open_study(agreed.path) as study:
        with pytest.raises(StudyInUse):
            remove_study(agreed)
        study.apply(edits.Sign("Reader"))
    with pytest.raises(HolterError, match="was kept"):
        remove_study(agreed)
    assert "edited" in found()


def test_a_damaged_study_is_archived_and_removed_with_its_rollback_journal():
    folder = user_folder("studies")
    for name in ("lost.holter", "lost.holter-journal"):
        (folder / name).write_bytes(bytes(9))
    set_archived(folder / "lost.holter", True)
    assert [path.name for path in folder.iterdir()] == ["archive"]
    assert len(list((folder / "archive").iterdir())) == 2
    remove_study(summary_for_removal(folder / "archive" / "lost.holter"))
    assert list((folder / "archive").iterdir()) == []
    with pytest.raises(HolterError, match="Cannot remove"):
        summary_for_removal(folder / "archive" / "lost.holter")


def test_a_cancelled_analysis_leaves_no_study(tmp_path):
    def cancel(share):
        if share > 0.1:
            raise Cancelled

    with pytest.raises(Cancelled):
        open_for_review(written_recording(tmp_path, 20_000).path, progress=cancel)
    assert list_studies() == ()


def test_a_source_opened_for_printing_is_never_written(saved):
    before = saved.path.read_bytes()
    open_source(saved.path).apply(edits.SetPatient(Patient("For one print")))
    assert saved.path.read_bytes() == before


@pytest.mark.parametrize("opened", [open_source, open_for_review])
@pytest.mark.parametrize(
    "options", [OpenOptions(("V5",)), OpenOptions(sampling_rate_hz=500), OpenOptions(unit="uV")]
)
def test_study_refuses_to_be_read_in_another_way(saved, opened, options):
    saved.close()
    with pytest.raises(HolterError, match="keeps its recording as it was first read"):
        opened(saved.path, options)
    with open_for_review(saved.path, OpenOptions()) as study:
        assert not study.refusal


@pytest.mark.parametrize("opened", [open_source, open_for_review])
def test_date_order_applies_to_a_diary_that_is_added_to_a_study(saved, opened, tmp_path):
    saved.close()
    (diary := tmp_path / "diary.csv").write_text("01/06/2026 23:59:30,Dizzy\n")
    with pytest.raises(HolterError, match="No time in"):
        opened(saved.path, OpenOptions(day_first=False), diary=diary)
    with opened(saved.path, OpenOptions(day_first=True), diary=diary) as study:
        assert [mark.position for mark in study.review.marks] == [30_000]
