import os
import shutil
import sqlite3
import stat
from contextlib import closing, contextmanager
from unittest.mock import Mock

import numpy as np
import pytest

from tests.study.building import everything_found, letters_of, written_recording
from workstation.analysis import Label
from workstation.errors import HolterError
from workstation.study import EditRefused, Status, Study, edits, errors, open_source, open_study
from workstation.study.storage.file import FORMAT_VERSION

RELABEL = edits.Relabel([500], Label.PACED)


def run_sql(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(statement)


@contextmanager
def files_limited_to(size):
    """The system refuses to let a file grow, as on a full disk."""
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def test_an_edit_is_on_disk_before_anyone_hears_of_it(saved):
    on_disk = []
    saved.listen(lambda _: on_disk.append(letters_of(open_source(saved.path))[0]))
    saved.apply(RELABEL)
    saved.undo()
    assert on_disk == ["P", "N"]


def test_a_signature_survives_reopening(saved):
    saved.apply(edits.Sign("Reader"))
    assert open_source(saved.path).review.signature == saved.review.signature


@pytest.mark.skipif(os.name != "posix", reason="modes are POSIX's")
def test_a_study_is_one_file_that_only_its_owner_can_read(saved):
    saved.apply(RELABEL)
    saved.close()
    assert list(saved.path.parent.iterdir()) == [saved.path]
    assert stat.S_IMODE(saved.path.stat().st_mode) == 0o600


def test_a_second_window_is_refused_until_the_first_closes_but_may_read(saved):
    with pytest.raises(errors.StudyInUse, match="another window"):
        open_study(saved.path.parent / ".." / "studies" / saved.path.name)
    with pytest.raises(EditRefused, match="read-only"):
        open_study(saved.path, read_only=True).apply(RELABEL)
    saved.close()
    with pytest.raises(EditRefused, match="closed"):
        saved.apply(RELABEL)
    with open_study(saved.path) as second:
        second.apply(RELABEL)


def test_a_writer_that_the_lock_cannot_see_is_not_overwritten(saved, monkeypatch):
    monkeypatch.setattr("workstation.study.storage.file.EditingLock", lambda _: Mock())
    with open_study(saved.path) as other:
        other.apply(RELABEL)
    with pytest.raises(errors.StudyNotSaved, match="Something else has changed"):
        saved.apply(edits.SetConclusion("Late"))
    assert letters_of(open_source(saved.path))[0] == "P"


def test_a_full_disk_refuses_the_edit_and_loses_nothing(saved):
    saved.apply(RELABEL)
    long = edits.SetConclusion("x" * 200_000)
    with files_limited_to(saved.path.stat().st_size), pytest.raises(errors.StudyNotSaved):
        saved.apply(long)
    assert saved.review.conclusion == ""
    assert open_source(saved.path).audit_trail == saved.audit_trail
    saved.apply(long)
    assert open_source(saved.path).review.conclusion == long.text


def test_a_full_disk_leaves_no_half_written_study(saved, tmp_path):
    with files_limited_to(20_000), pytest.raises(HolterError, match="free space"):
        saved.save_as(tmp_path / "copy" / "record.holter")
    assert list((tmp_path / "copy").iterdir()) == []
    saved.apply(RELABEL)


def test_a_study_that_is_deleted_while_open_can_be_saved_elsewhere(saved, tmp_path):
    saved.apply(RELABEL)
    saved.path.unlink()
    with pytest.raises(errors.StudyNotSaved, match="save the study elsewhere"):
        saved.undo()
    saved.save_as(tmp_path / "rescued.holter")
    saved.undo()
    assert len(open_source(tmp_path / "rescued.holter").audit_trail) == 2


def test_a_study_that_is_deleted_while_open_can_be_saved_in_its_old_place(saved):
    saved.apply(RELABEL)
    saved.path.unlink()
    saved.save_as(saved.path)
    saved.undo()
    assert len(open_source(saved.path).audit_trail) == 2


def test_a_study_in_a_read_only_folder_opens_and_can_be_saved_elsewhere(
    saved, tmp_path, monkeypatch
):
    saved.close()
    folder = saved.path.parent
    # No mode binds the superuser, who runs the tests in a container.
    monkeypatch.setattr(os, "access", lambda path, _mode: path != folder)
    with open_study(saved.path) as study:
        with pytest.raises(EditRefused, match="is read-only; save the study elsewhere"):
            study.apply(RELABEL)
        study.save_as(tmp_path / "copy.holter")
        study.apply(RELABEL)
    assert open_source(saved.path).status is Status.NEW


def test_an_edited_study_is_never_overwritten(saved):
    saved.apply(RELABEL)
    saved.close()
    with pytest.raises(errors.StudyError, match="has been edited and is never overwritten"):
        Study(saved.recording, saved.analysis).save_as(saved.path)
    open_study(saved.path).close()


def test_a_newer_format_is_named_and_left_alone(saved):
    saved.close()
    run_sql(saved.path, f"PRAGMA user_version = {FORMAT_VERSION + 1}")
    before = saved.path.read_bytes()
    with pytest.raises(errors.StudyTooNew, match="update the workstation"):
        open_study(saved.path)
    assert saved.path.read_bytes() == before


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM journal WHERE number = 1",
        "DELETE FROM journal WHERE number = 2",
        "UPDATE journal SET edit = NULL",
        "UPDATE journal SET heading = CAST(replace(heading, 'Undo', 'Redo') AS BLOB)",
        "UPDATE journal SET edit = 'text'",
        "DELETE FROM part WHERE name = 'analysis'",
        "DROP TABLE study",
        "PRAGMA application_id = 7",
    ],
)
def test_a_study_with_a_part_missing_or_altered_is_called_damaged(saved, statement):
    saved.apply(RELABEL)
    saved.undo()
    run_sql(saved.path, statement)
    with pytest.raises(errors.StudyDamaged):
        open_source(saved.path)


def test_damage_anywhere_is_noticed_or_harmless(saved, tmp_path):
    saved.apply(RELABEL)
    sound, expected = saved.path.read_bytes(), everything_found(saved)
    random, path, refusals = np.random.default_rng(0), tmp_path / "damaged.holter", 0
    for trial, at in enumerate(random.choice(np.flatnonzero(np.frombuffer(sound, np.uint8)), 200)):
        damaged = sound[:at] + (random.bytes(1) + sound[at + 1 :] if trial % 10 else b"")
        path.write_bytes(damaged)
        try:
            assert everything_found(open_source(path)) == expected
        except errors.StudyError:
            refusals += 1
        assert path.read_bytes() == damaged
    assert refusals > 150


@pytest.mark.parametrize("content", [b"", b"not a database at all, though it has the name"])
def test_a_foreign_file_is_no_study(tmp_path, content):
    (path := tmp_path / "x.holter").write_bytes(content)
    with pytest.raises(errors.StudyDamaged, match="is not a study"):
        open_study(path)


def test_a_missing_study_is_named_and_not_created(tmp_path):
    with pytest.raises(errors.StudyError, match="Cannot find the study"):
        open_study(tmp_path / "absent.holter")
    assert list(tmp_path.iterdir()) == []


def test_a_study_is_known_by_its_content_under_any_name(saved, tmp_path):
    saved.save_as(path := tmp_path / f"心电 100%{'?' * (os.name != 'nt')}#.bak")  # Windows bars ?
    assert open_source(path).path == path


def test_a_moved_recording_is_located_once(saved, tmp_path):
    saved.close()
    (tmp_path / "recordings").rename(tmp_path / "archive")
    with pytest.raises(errors.RecordingMoved, match="no longer at"):
        open_study(saved.path)
    open_study(saved.path, recording_path=tmp_path / "archive" / "record.hea").close()
    assert open_source(saved.path).recording.path.parent.name == "archive"


def test_a_study_moved_together_with_its_recording_finds_it(saved, tmp_path):
    for name in ("recordings", "studies"):
        shutil.move(tmp_path / name, tmp_path / "disc" / name)
    study = open_source(tmp_path / "disc" / "studies" / "record.holter")
    assert study.recording.path.resolve() == tmp_path / "disc" / "recordings" / "record.hea"


def test_one_changed_sample_is_detected_even_under_the_old_date(saved, tmp_path):
    samples = tmp_path / "recordings" / "record.dat"
    before = samples.stat()
    with samples.open("r+b") as file:
        file.seek(123_456)
        file.write(b"\1")
    os.utime(samples, ns=(before.st_atime_ns, before.st_mtime_ns))
    with pytest.raises(errors.RecordingChanged, match="changed since"):
        open_source(saved.path)


def test_another_recording_is_not_accepted_as_the_moved_one(saved, tmp_path):
    saved.close()
    other = written_recording(tmp_path / "other", 100_000)
    with pytest.raises(errors.RecordingChanged):
        open_study(saved.path, recording_path=other.path)
    open_study(saved.path).close()


def test_a_namesake_in_the_old_place_does_not_hide_the_recording_beside_the_study(saved, tmp_path):
    for file in saved.recording.files:
        shutil.copy(file, saved.path.parent)
    written_recording(tmp_path / "recordings", 100_000)
    assert open_source(saved.path).recording.path.parent == saved.path.parent


def test_a_header_moved_without_its_samples_can_be_located_again(saved, tmp_path):
    (tmp_path / "recordings" / "record.dat").unlink()
    with pytest.raises(errors.RecordingMoved, match=r"record\.dat"):
        open_source(saved.path)
