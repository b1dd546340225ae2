import pytest

from workstation.atomic import written_whole
from workstation.errors import Cancelled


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
