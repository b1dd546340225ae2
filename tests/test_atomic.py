import errno
import os

import pytest

from workstation.atomic import folder_written_whole, require_writable, written_whole
from workstation.errors import Cancelled, HolterError


def test_a_target_may_be_named_by_a_string(tmp_path):
    with written_whole(str(tmp_path / "new" / "a.txt")) as draft:
        draft.write_text("whole")
    assert (tmp_path / "new" / "a.txt").read_text() == "whole"


def test_a_failed_write_leaves_the_earlier_file_and_no_draft(tmp_path):
    def write_half():
        with written_whole(target) as draft:
            draft.write_text("half")
            raise Cancelled

    (target := tmp_path / "a.txt").write_text("earlier")
    with pytest.raises(Cancelled):
        write_half()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_a_study_that_arrives_during_the_writing_is_kept(tmp_path):
    with pytest.raises(HolterError, match="is a study"), written_whole(tmp_path / "a.pdf"):
        (tmp_path / "a.pdf").write_bytes(b"SQLite format 3\0")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"SQLite format 3\0"]


def test_a_draft_is_an_ordinary_file_beside_its_target(tmp_path):
    """One from a private folder would keep that folder's access list on Windows."""
    (tmp_path / "plain").touch()
    with written_whole(tmp_path / "a.pdf") as draft:
        assert draft.parent == tmp_path
    with folder_written_whole(tmp_path) as drafts:
        assert drafts.stat().st_mode == made_folder(tmp_path / "folder").stat().st_mode
    assert (tmp_path / "a.pdf").stat().st_mode == (tmp_path / "plain").stat().st_mode


def made_folder(path):
    path.mkdir()
    return path


def test_a_folder_that_denies_writing_is_tried_once(tmp_path, monkeypatch):
    tries = []

    def deny(path, *_):
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied", str(path))

    monkeypatch.setattr(os, "open", deny)
    with pytest.raises(HolterError, match="choose a writable folder"):
        require_writable(tmp_path)
    assert len(tries) == 1


@pytest.mark.skipif(os.name != "nt", reason="only Windows keeps an open file from being replaced")
def test_a_target_that_another_program_has_open_is_to_be_closed(tmp_path):
    (target := tmp_path / "a.pdf").write_bytes(b"%PDF old")
    refusal = pytest.raises(HolterError, match="close it in the program that has it open")
    with target.open("rb"), refusal, written_whole(target) as draft:
        draft.write_bytes(b"%PDF new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"%PDF old"]


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such files")
def test_a_pipe_or_a_device_is_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(HolterError, match="a device"), written_whole(tmp_path / "pipe"):
        pass
    assert (tmp_path / "pipe").is_fifo()
