import gzip
import tracemalloc

import numpy as np
import pytest

from tests.recording.files import (
    ecg_mv,
    edf_file,
    edf_signal,
    ishne_file,
    patched,
    raw_wfdb,
    text_file,
    wfdb_record,
    whole,
)
from workstation.recording import OpenOptions, RecordingError, open_recording

MV = ecg_mv(leads=1)


@pytest.fixture
def each_format(tmp_path):
    (folder := tmp_path / "心电 记录").mkdir()
    rows = (f"{n / 250},{value}" for n, value in enumerate(MV[0]))
    return {
        "WFDB": wfdb_record(folder, MV),
        "ISHNE": ishne_file(folder / "a.ecg", MV),
        "EDF": edf_file(folder / "a.edf", [edf_signal(MV[0])]),
        "Text": text_file(folder, "time (s),ecg (mV)", rows),
    }


def allocated_by(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("suffix", [".edf", ".txt", ""])
def test_format_is_known_by_content_and_not_by_name(each_format, suffix):
    for number, (name, path) in enumerate(each_format.items()):
        recording = open_recording(path.rename(path.with_name(f"患者 {number}{suffix}")))
        assert recording.format == name
        np.testing.assert_allclose(whole(recording), MV, atol=1e-6)


def test_wfdb_record_opens_by_any_of_its_names(each_format):
    header = each_format["WFDB"]
    assert {open_recording(header.with_suffix(s)).path for s in ("", ".hea", ".dat")} == {header}


def test_rate_given_for_a_file_that_states_its_own_is_not_used_silently(each_format):
    recording = open_recording(each_format["EDF"], OpenOptions(sampling_rate_hz=130))
    assert (recording.signal.sampling_rate_hz, "not 130 Hz" in recording.warnings[0]) == (250, True)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7\n1 0 obj", "a PDF document"),
        (b"PK\x03\x04" + bytes(40), "workbook"),
        (gzip.compress(b"1\n2\n"), "compressed"),
        (b'<?xml version="1.0"?>\n<a>1</a>', "XML"),
        (b'{"ecg": [1, 2]}', "JSON"),
        (b"Dear colleague,\nplease find the ECG attached.\n", "without a column of samples"),
        (np.random.default_rng(1).bytes(5000), "not in a format"),
        (bytes(5000), "not in a format"),
        (b"ISHNE1.0" + bytes(90), "ends after 98"),
        (b"0       " + b" " * 100, "ends within its header"),
        (b"rec 0 250 0\n", "without any signal"),
        (b"rec 1 250 900\nlost.dat 16\n", '"lost.dat", which is missing'),
    ],
    ids=range(13),
)
def test_foreign_file_gets_one_sentence_with_its_name_and_the_cause(tmp_path, content, cause):
    (path := tmp_path / "file.ecg").write_bytes(content)
    with pytest.raises(RecordingError, match=cause) as refusal:
        open_recording(path)
    assert str(refusal.value).startswith(str(path))
    assert "\n" not in str(refusal.value)


def test_folder_or_missing_file_is_said_to_be_so(tmp_path):
    with pytest.raises(RecordingError, match="is a folder"):
        open_recording(tmp_path)
    with pytest.raises(RecordingError, match="Cannot find"):
        open_recording(tmp_path / "nothing")


def test_file_that_goes_away_while_open_is_a_clear_failure(each_format):
    signal = open_recording(each_format["ISHNE"]).signal
    each_format["ISHNE"].write_bytes(b"")
    with pytest.raises(RecordingError, match="shorter"):
        signal.read(0, 10)
    each_format["ISHNE"].unlink()
    with pytest.raises(RecordingError, match="Cannot read"):
        signal.read(0, 10)


@pytest.mark.parametrize(
    ("header", "limit"),
    [
        ("rec 1 10001\nrec.dat 16", "10,000 Hz"),
        ("rec 1 250\nrec.dat 16x999999", "10,000 Hz"),
        ("rec 1 99\nrec.dat 16", "100 Hz"),
        ("rec 513 250\nrec.dat 16", "limit of 512"),
        ("rec 999999999999 250\nrec.dat 16", "limit of 512"),
        ("rec/2 1 250\none 2000\n~ 999999999999999", "31 days"),
    ],
)
def test_input_beyond_a_limit_is_refused_by_naming_it(tmp_path, header, limit):
    wfdb_record(tmp_path, MV, "one")
    with pytest.raises(RecordingError, match=limit):
        open_recording(raw_wfdb(tmp_path, header, MV))


def test_limits_hold_for_the_other_formats(each_format, tmp_path):
    with each_format["ISHNE"].open("r+b") as file:
        file.truncate(522 + 2 * 250 * 86_400 * 32)
    wide = text_file(tmp_path, "", [",".join(["0.5"] * 600)] * 50)
    for path, limit in (
        (each_format["ISHNE"], "31 days"),
        (patched(each_format["EDF"], 252, b"9999"), "limit of 512"),
        (wide, "limit of 512"),
    ):
        with pytest.raises(RecordingError, match=limit):
            open_recording(path)


def test_no_memory_is_allocated_on_a_headers_word(each_format, tmp_path):
    claims = [
        raw_wfdb(tmp_path, "rec 1 250 999999999999\nrec.dat 16:99999999999 200\n", MV),
        patched(each_format["EDF"], 236, b"99999999"),
        patched(each_format["ISHNE"], 10, b"\xff\xff\xff\x7f" * 2),
    ]
    assert allocated_by(lambda: [whole(open_recording(path)) for path in claims]) < 1 << 20


def test_a_fortnight_shows_any_strip_without_being_read(each_format):
    def strips():
        for path in each_format.values():
            signal = open_recording(path, glance=True).signal
            assert signal.duration_s > 14 * 86_400 - 9
            assert np.isfinite(signal.read(signal.sample_count - 2500, signal.sample_count)).all()

    del each_format["Text"]
    each_format["WFDB"].write_text("rec 1 250\nrec.dat 16 200\n")
    for path in (each_format["WFDB"].with_suffix(".dat"), each_format["ISHNE"], each_format["EDF"]):
        with path.open("r+b") as file:
            file.truncate(2 * 250 * 86_400 * 14)
    assert allocated_by(strips) < 1 << 20
