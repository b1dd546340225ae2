import numpy as np
import pytest
import wfdb

from workstation.recording.wfdb.annotations import SYMBOLS, AnnotationTable, Row, decoded

ROWS = [
    Row(0, "N"),
    Row(1023, "+", "(AFIB"),
    Row(1023, "~", subtype=-1),
    Row(2047, "V", "-120 35!"),
    Row(100_000, "="),
    Row(100_000 + 5 * 2**31, "r"),
]


def rows_of(table):
    columns = table.position.tolist(), table.code, table.note, table.subtype.tolist()
    return [Row(p, SYMBOLS[c], n.decode(), s) for p, c, n, s in zip(*columns, strict=True)]


def rows_by_wfdb(path):
    file = wfdb.rdann(str(path.with_suffix("")), path.suffix[1:])
    notes = [note.split("\0")[0] for note in file.aux_note]
    return file.fs, list(map(Row, file.sample.tolist(), file.symbol, notes, file.subtype.tolist()))


@pytest.mark.parametrize(
    "rows", [ROWS, [], [Row(9, symbol) for symbol in SYMBOLS if symbol != " "]]
)
def test_wfdb_and_our_reader_read_back_what_is_written(tmp_path, rows):
    (path := tmp_path / "rec.auto").write_bytes(AnnotationTable.of_rows(rows).encoded(513.6))
    assert rows_by_wfdb(path) == (513.6, rows)
    file = decoded(path.read_bytes())
    assert (file.sampling_rate_hz, rows_of(file.table), file.whole) == (513.6, rows, True)


@pytest.mark.parametrize("name", ["mitdb/207.atr", "cudb/cu02.atr", "edb-hour/e0103.atr"])
def test_reference_labels_read_as_wfdb_reads_them(shared, name):
    path = shared / "ecg" / name
    assert rows_of(decoded(path.read_bytes()).table) == rows_by_wfdb(path)[1]


def test_long_note_is_cut_between_characters():
    table = decoded(AnnotationTable.of_rows([Row(5, '"', "x" + "心" * 200)]).encoded(250)).table
    assert table.note[0].decode() == "x" + "心" * 84


def test_cut_file_is_known_not_to_be_whole():
    content = AnnotationTable.at(np.arange(100, 1000, 100), 1).encoded(250)
    file = decoded(content[:-6])
    assert (len(file.table), file.whole) == (7, False)
