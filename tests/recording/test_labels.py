import numpy as np
import pytest
import wfdb

from tests.recording.files import clocked, ishne_labels, raw_wfdb
from workstation.recording import RecordingError, Span, open_recording
from workstation.recording.labels import LETTERS, read_labels


def beats(labels):
    return [(int(at), LETTERS[n]) for at, n in zip(labels.position, labels.letter, strict=True)]


def written(folder, rows, **fields):
    positions, symbols, notes, subtypes = zip(*((*row, "", 0)[:4] for row in rows), strict=True)
    subtypes = np.array([subtype or 0 for subtype in subtypes])
    arguments = {"subtype": subtypes, "aux_note": list(notes), "write_dir": str(folder)}
    wfdb.wrann("rec", "atr", np.array(positions), list(symbols), **arguments, **fields)
    return folder / "rec.atr"


def test_wfdb_symbols_fall_into_the_standards_classes(tmp_path):
    rows = [(100 * n + 9, symbol) for n, symbol in enumerate("LjeEF/f?|tx")]
    labels = read_labels(written(tmp_path, rows), clocked(tmp_path))
    assert "".join(letter for _, letter in beats(labels)) == "NSSVFPPQX"
    assert not labels.has_rhythms


def test_rhythms_vf_and_shutdown_become_stretches(tmp_path):
    rows = [(10, "+", "(AFIB"), (50, "N"), (90, "+", "(N"), (200, "["), (300, "]")]
    rows += [(400, "~", "", -1), (500, "~"), (600, "~", "", 1), (900, "+", "(AFL")]
    recording = clocked(tmp_path)
    assert set(read_labels(written(tmp_path, rows), recording).stretches) == {
        ("af", Span(10, 90)),
        ("vf", Span(200, 300)),
        ("unreadable", Span(400, 500)),
        ("flutter", Span(900, recording.signal.sample_count)),
    }


@pytest.mark.parametrize(("fields", "position"), [({}, 400), ({"fs": 1000}, 25)])
def test_positions_count_in_frames_unless_the_file_declares_a_rate(tmp_path, fields, position):
    recording = open_recording(raw_wfdb(tmp_path, "rec 1 62.5\nrec.dat 16x4 200", [[0] * 2000]))
    labels = read_labels(written(tmp_path, [(100, "V")], **fields), recording)
    assert beats(labels) == [(position, "V")]


def test_ishne_distances_are_unsigned_and_a_filler_is_no_beat(tmp_path):
    entries = [("N", 40_000), ("!", 65_535), ("V", 5), ("C", 100), ("U", 100)]
    labels = read_labels(ishne_labels(tmp_path / "a.ann", entries, 100, 7), clocked(tmp_path))
    assert beats(labels) == [(40_007, "N"), (105_547, "V"), (105_647, "X"), (105_747, "Q")]


def test_file_that_is_not_this_recordings_labels_is_refused(tmp_path):
    recording = clocked(tmp_path, hours=1)
    with pytest.raises(RecordingError, match="neither a WFDB nor an ISHNE"):
        read_labels(recording.path, recording)
    with pytest.raises(RecordingError, match="labels no beat within"):
        read_labels(written(tmp_path, [(999_999, "N")]), recording)
