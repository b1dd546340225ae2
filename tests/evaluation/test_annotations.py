import numpy as np
import pytest
import wfdb

from workstation.errors import HolterError
from workstation.evaluation.annotations import read_annotations


@pytest.mark.parametrize("record", ["mitdb/207", "cudb/cu09", "edb-labels/e0103"])
def test_labels_are_read_as_the_wfdb_package_reads_them(shared, record):
    theirs = wfdb.rdann(str(shared / "ecg" / record), "atr")
    ours = read_annotations(shared / "ecg" / f"{record}.atr", theirs.fs).rows
    assert [row.position for row in ours] == theirs.sample.tolist()
    assert [row.symbol for row in ours] == theirs.symbol
    assert [row.note for row in ours] == [note.split("\0")[0] for note in theirs.aux_note]


def test_a_file_at_another_time_resolution_is_brought_to_the_records_rate(tmp_path):
    wfdb.wrann("a", "test", np.array([1000, 2500]), ["N", "V"], fs=1000, write_dir=str(tmp_path))
    rows = read_annotations(tmp_path / "a.test", 360).rows
    assert [(row.position, row.symbol) for row in rows] == [(360, "N"), (900, "V")]


@pytest.mark.parametrize("kept", [0, 1000, 1001])
def test_a_file_cut_short_is_refused(shared, tmp_path, kept):
    path = tmp_path / "100.atr"
    path.write_bytes((shared / "ecg" / "mitdb" / "100.atr").read_bytes()[:kept])
    with pytest.raises(HolterError, match=r"100\.atr is not a whole"):
        read_annotations(path, 360)
