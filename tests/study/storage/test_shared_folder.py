"""Two computers work on one folder. A process with a home of its own stands for the second."""

import os
import sqlite3
import stat
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path, PureWindowsPath

import pytest

from workstation.study import EditRefused, edits, errors, open_source, open_study
from workstation.study.storage.file import sqlite_uri

HOLDING = """
import sys
from workstation.study import edits, open_study
study = open_study(sys.argv[1])
study.apply(edits.SetConclusion("From the other computer"))
print("held", flush=True)
sys.stdin.read()
"""
TAKING_TURNS = """
import sys
from workstation.study import edits, errors, open_study
print("ready", flush=True)
sys.stdin.read()
done = 0
while done < 15:
    try:
        with open_study(sys.argv[1]) as study:
            study.apply(edits.SetConclusion(study.review.conclusion + "x"))
            done += 1
    except errors.StudyInUse:
        pass
"""


@contextmanager
def computer(program, study, home):
    command = [sys.executable, "-c", program, str(study)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env={**os.environ, "HOLTER_HOME": str(home)}, **pipes) as other:
        assert other.stdout.readline()
        yield other


def test_one_computer_edits_and_the_other_reads_until_the_first_is_gone(saved, tmp_path):
    saved.close()
    with computer(HOLDING, saved.path, tmp_path / "other") as other:
        with pytest.raises(errors.StudyInUse, match="this computer or another"):
            open_study(saved.path)
        assert open_source(saved.path).review.conclusion == "From the other computer"
        other.kill()
    with open_study(saved.path) as study:
        study.apply(edits.Sign("Reader"))
    assert list(saved.path.parent.iterdir()) == [saved.path]


def test_two_computers_that_race_for_a_study_lose_no_edit(saved, tmp_path):
    saved.close()
    with (
        computer(TAKING_TURNS, saved.path, tmp_path / "one") as one,
        computer(TAKING_TURNS, saved.path, tmp_path / "two") as two,
    ):
        one.stdin.close()
        two.stdin.close()
    assert (one.returncode, two.returncode) == (0, 0)
    assert open_source(saved.path).review.conclusion == "x" * 30


def test_a_lock_file_that_is_just_being_deleted_does_not_make_a_study_read_only(saved, monkeypatch):
    saved.close()
    touch = Path.touch

    def denied_once(*_, **__):
        monkeypatch.setattr(Path, "touch", touch)
        raise PermissionError

    monkeypatch.setattr(Path, "touch", denied_once)
    with open_study(saved.path) as study:
        study.apply(edits.SetConclusion("Edited"))
    assert open_source(saved.path).review.conclusion == "Edited"


def test_a_folder_that_takes_no_lock_opens_its_study_read_only(saved):
    saved.close()
    saved.path.with_name(f"{saved.path.name}-lock").mkdir()
    with pytest.raises(EditRefused, match="is read-only"):
        open_study(saved.path).apply(edits.SetConclusion("Late"))


@pytest.mark.skipif(os.name != "posix", reason="modes are POSIX's")
@pytest.mark.parametrize(("folder_mode", "mode"), [(0o2770, 0o660), (0o1777, 0o600)])
def test_the_group_that_shares_a_folder_may_edit_its_studies(saved, tmp_path, folder_mode, mode):
    (folder := tmp_path / "ward").mkdir()
    folder.chmod(folder_mode)
    saved.save_as(folder / "a.holter")
    assert [stat.S_IMODE(path.stat().st_mode) for path in folder.iterdir()] == [mode, mode]


@pytest.mark.skipif(os.name != "posix", reason="only there is //tmp/a the file /tmp/a")
def test_sqlite_takes_the_address_of_a_file_on_a_server(saved):
    on_server = PureWindowsPath(f"/{saved.path}")
    assert on_server.drive.startswith("\\\\")
    with closing(sqlite3.connect(f"{sqlite_uri(on_server)}?mode=ro", uri=True)) as database:
        assert database.execute("SELECT entry_count FROM study").fetchall() == [(0,)]


@pytest.mark.skipif(os.name != "nt", reason="only Windows has such paths")
def test_a_study_on_a_server_opens_and_locks_under_each_of_its_names(saved):
    saved.close()
    on_server = Path(rf"\\localhost\{saved.path.drive[0]}$", *saved.path.parts[1:])
    if not on_server.exists():
        pytest.skip("this computer does not share its drive")
    with open_study(on_server) as study:
        study.apply(edits.SetConclusion("Through the share"))
        with pytest.raises(errors.StudyInUse):
            open_study(saved.path)
    assert open_source(saved.path).review.conclusion == "Through the share"
