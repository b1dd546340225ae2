import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import date, time

import numpy as np
import pytest
import wfdb

from tests.recording.files import ecg_mv, gaps, names, patched, raw_wfdb, wfdb_record, whole
from workstation.recording import OpenOptions, PatientMark, RecordingError, open_recording

COUNTS = np.rint(ecg_mv() * 200)
TWO_LEADS = "rec.dat 16 200 16 0\nrec.dat 16 200 16 0\n"


def reference(header, **options):
    return wfdb.rdrecord(str(header.with_suffix("")), **options).p_signal.T


def assert_every_window_is(recording, expected):
    assert recording.signal.sample_count == expected.shape[1]
    for start, stop in [(0, expected.shape[1]), (1, 2), (2, 9), (7, 501), (500, expected.shape[1])]:
        window = recording.signal.read(start, stop)
        np.testing.assert_allclose(window, expected[:, start:stop], rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("leads", [1, 2, 3])
@pytest.mark.parametrize(
    ("fmt", "bytes_each"),
    [
        (8, 1),
        (16, 2),
        (24, 3),
        (32, 4),
        (61, 2),
        (80, 1),
        (160, 2),
        (212, 1.5),
        (310, 4 / 3),
        (311, 4 / 3),
    ],
)
def test_any_bytes_in_any_format_read_as_wfdb_reads_them(tmp_path, fmt, bytes_each, leads):
    content = np.random.default_rng(fmt).integers(
        0, 256, round(6000 * leads * bytes_each), np.uint8
    )
    if fmt == 311:
        content[3::4] &= 0x3F  # the format leaves two bits unused
    (tmp_path / "rec.dat").write_bytes(b"prefix" + content.tobytes())
    lines = [f"rec.dat {fmt}+6 150(12)/mV 12 0 {7 * lead}\n" for lead in range(leads)]
    (header := tmp_path / "rec.hea").write_text(f"rec {leads} 250 5999\n" + "".join(lines))
    assert_every_window_is(open_recording(header), reference(header))


@pytest.mark.parametrize("fmt", ["16", "24", "32", "80", "212", "508", "516", "524"])
def test_missing_samples_are_gaps_in_every_format(tmp_path, fmt):
    mv = ecg_mv() / 2.5
    mv[:, 300:400] = mv[0, 900:950] = np.nan
    recording = open_recording(header := wfdb_record(tmp_path, mv, fmt=fmt))
    assert_every_window_is(recording, reference(header))
    assert (gaps(recording), recording.warnings) == ([(300, 400)], ())


def test_differences_are_summed_from_the_start_however_far_in_a_window_lies(tmp_path):
    steps = np.random.default_rng(1).integers(-3, 4, (400_000, 2), np.int8)
    steps.tofile(tmp_path / "rec.dat")
    (tmp_path / "rec.hea").write_text("rec 2 250\nrec.dat 8 200 8 0 5\nrec.dat 8 200 8 0 -5\n")
    window = open_recording(tmp_path / "rec").signal.read(393_000, 394_000)
    expected = (steps.cumsum(axis=0) + np.array([5, -5]))[393_000:394_000].T / 200
    np.testing.assert_allclose(window, expected, rtol=1e-6)


@pytest.mark.parametrize("record", ["mitdb/100", "cudb/cu02", "cpsc2021/data_0_1", "svdb/820"])
def test_database_records_read_as_wfdb_reads_them(shared, record):
    recording = open_recording(shared / "ecg" / record)
    assert_every_window_is(recording, reference(recording.path))
    assert recording.warnings == ()


def test_threads_read_the_same_windows_as_one_does(tmp_path):
    signal = open_recording(wfdb_record(tmp_path, ecg_mv(20_000), fmt="212")).signal
    starts = range(0, 19_000, 97)
    with ThreadPoolExecutor(8) as pool:
        windows = list(pool.map(lambda start: signal.read(start, start + 999), starts))
    np.testing.assert_array_equal(windows, [signal.read(start, start + 999) for start in starts])


def test_reading_imports_neither_wfdb_nor_pandas(tmp_path):
    script = (
        "import sys; from workstation.recording import open_recording;"
        "open_recording(sys.argv[1]).signal.read(0, 9);"
        "print({'wfdb', 'pandas'} & set(sys.modules))"
    )
    header = wfdb_record(tmp_path, ecg_mv())
    assert subprocess.check_output([sys.executable, "-c", script, header]).strip() == b"set()"


def test_declared_skew_is_corrected_and_told(tmp_path):
    header = raw_wfdb(tmp_path, "rec 2 250 2000\nrec.dat 16 200\nrec.dat 16:5 200\n", COUNTS)
    recording = open_recording(header)
    assert_every_window_is(recording, reference(header))
    np.testing.assert_allclose(whole(recording)[1, :-5], COUNTS[1, 5:] / 200, atol=1e-6)
    assert "20.0 ms" in recording.warnings[0]


def test_multi_rate_record_is_read_at_its_fastest_lead_without_averaging(tmp_path):
    fast, slow, pressure = COUNTS[0], COUNTS[1, ::2], np.full(500, 90)
    header = raw_wfdb(
        tmp_path,
        "rec 3 62.5 500\nrec.dat 16x4 200 16 0 0 {} 0 II\nrec.dat 16 1/mmHg 16 0 0 0 0 ABP\n"
        "rec.dat 16x2 200 16 0 0 {} 0 V\n".format(*(int(x.sum()) for x in (fast, slow))),
        [*fast.reshape(-1, 4).T, pressure, *slow.reshape(-1, 2).T],
    )
    recording = open_recording(header)
    assert (recording.signal.sampling_rate_hz, names(recording)) == (250, ["II", "V"])
    between = np.interp(np.arange(2000) / 2, np.arange(1000), slow)
    assert_every_window_is(recording, np.array([fast, between]) / 200)
    assert recording.warnings == ()


def test_segments_join_and_a_null_one_is_a_gap(tmp_path):
    wfdb_record(tmp_path, ecg_mv(600), "a")
    wfdb_record(tmp_path, -ecg_mv(700), "b", fmt="212", gains=[400, 100])
    (header := tmp_path / "rec.hea").write_text("rec/3 2 250 1400 10:00:00\na 600\n~ 100\nb 700\n")
    recording = open_recording(header)
    parts = reference(tmp_path / "a.hea"), np.full((2, 100), np.nan), reference(tmp_path / "b.hea")
    assert_every_window_is(recording, np.hstack(parts))
    assert {file.name for file in recording.files} == {
        "rec.hea",
        "a.hea",
        "a.dat",
        "b.hea",
        "b.dat",
    }


def test_segments_of_a_variable_layout_are_matched_by_name_and_unit(tmp_path):
    mv = ecg_mv(600)
    wfdb_record(tmp_path, mv, "a", leads=["V", "II"])
    wfdb_record(tmp_path, mv[:1] * 1000, "b", leads=["II"], units=["uV"], gains=[0.2])
    (tmp_path / "layout.hea").write_text(
        "layout 3 250 0\n~ 0 1/mV 16 0 0 0 0 II\n~ 0 1/NU 16 0 0 0 0 PLETH\n~ 0 1/mV 16 0 0 0 0 V\n"
    )
    (tmp_path / "rec.hea").write_text("rec/3 3 250 1200\nlayout 0\na 600\nb 600\n")
    recording = open_recording(tmp_path / "rec")
    assert names(recording) == ["II", "V"]
    assert_every_window_is(recording, np.hstack([mv[::-1], [mv[0], np.full(600, np.nan)]]))


def test_lost_or_cut_segment_keeps_its_place_in_time(tmp_path):
    for name in "ac":
        wfdb_record(tmp_path, ecg_mv(600), name)
    (tmp_path / "a.dat").write_bytes((tmp_path / "a.dat").read_bytes()[:2000])
    (tmp_path / "rec.hea").write_text("rec/3 2 250 1800\na 600\nb 600\nc 600\n")
    recording = open_recording(tmp_path / "rec")
    assert (recording.signal.sample_count, gaps(recording)) == (1800, [(500, 1200)])
    assert ["missing" in recording.warnings[0], "cut short" in recording.warnings[1]] == [
        True,
        True,
    ]


@pytest.mark.parametrize("first_line", ["rec 2 250", "rec 2 250 0", "rec 2 250/1000(0) 2000"])
def test_length_comes_from_the_file_where_the_header_has_none(tmp_path, first_line):
    recording = open_recording(raw_wfdb(tmp_path, f"{first_line}\n{TWO_LEADS}", COUNTS))
    assert (recording.signal.sample_count, recording.warnings) == (2000, ())


@pytest.mark.parametrize(
    ("start", "start_time", "start_date", "warns"),
    [
        ("9:30:00 31/01/2003", time(9, 30), date(2003, 1, 31), False),
        ("13:5:0.25 1/2/2003", time(13, 5, 0, 250000), date(2003, 2, 1), False),
        ("09:30:00 2003-01-31", time(9, 30), date(2003, 1, 31), False),
        ("09:30:00 01/31/03", time(9, 30), date(2003, 1, 31), False),
        ("05-Feb-2020 11:39:16", time(11, 39, 16), date(2020, 2, 5), False),
        ("35:10", time(0, 35, 10), None, False),
        ("0:0:0 0/0/0", None, None, False),
        ("00:00:00.000 00/00/0000", None, None, False),
        ("0:0:0 1/6/2026", time(), date(2026, 6, 1), False),
        ("09:30:00 0/0/0", time(9, 30), None, True),
        ("09:30:00 31/02/2003", time(9, 30), None, True),
        ("25:61:00 soon", None, None, True),
    ],
)
def test_odd_start_never_blocks_the_ecg(tmp_path, start, start_time, start_date, warns):
    recording = open_recording(raw_wfdb(tmp_path, f"rec 2 250 2000 {start}\n{TWO_LEADS}", COUNTS))
    assert (recording.clock.start_time, recording.clock.start_date) == (start_time, start_date)
    assert bool(recording.warnings) == warns


@pytest.mark.parametrize("gain", ["", " 0", " 0/mV 12 0"])
def test_gain_of_zero_or_none_is_uncalibrated_until_a_unit_is_given(tmp_path, gain):
    header = raw_wfdb(tmp_path, f"rec 1 250 2000\nrec.dat 16{gain}\n", COUNTS[:1])
    assert not open_recording(header).signal.leads[0].calibrated
    given = open_recording(header, OpenOptions(unit="2.5uV"))
    assert given.signal.leads[0].calibrated
    np.testing.assert_allclose(whole(given), COUNTS[:1] * 0.0025, atol=1e-6)


def test_lost_side_channel_does_not_block_the_ecg(tmp_path):
    text = "rec 2 250 2000\nrec.dat 16 200\nlost.dat 999 1/mmHg 16 0 0 0 0 ABP\n"
    assert len(open_recording(raw_wfdb(tmp_path, text, COUNTS[:1])).signal.leads) == 1


@pytest.mark.parametrize("fmt", ["16", "212", "516"])
def test_cut_file_opens_as_far_as_it_goes(tmp_path, fmt):
    mv = ecg_mv(30_000)
    header = wfdb_record(tmp_path, mv, fmt=fmt)
    content = header.with_suffix(".dat").read_bytes()
    header.with_suffix(".dat").write_bytes(content[: len(content) // 2 + 1])
    recording = open_recording(header)
    held = recording.signal.sample_count
    assert 8000 < held <= 15_000
    np.testing.assert_allclose(whole(recording), mv[:, :held], atol=1e-6)
    assert [f"({held} " in w and "(30000)" in w for w in recording.warnings] == [True]


def test_wrong_checksum_warns_but_not_at_a_glance(tmp_path):
    header = wfdb_record(tmp_path, ecg_mv())
    patched(header.with_suffix(".dat"), 402, b"\x55")
    assert "checksum of V1 " in open_recording(header).warnings[0]
    glance = open_recording(header, glance=True)
    assert (glance.warnings, glance.completed().warnings) == ((), open_recording(header).warnings)


@pytest.mark.parametrize(
    "name",
    ["../rec.dat", "sub/../../rec.dat", "..\\rec.dat", "{}/rec.dat", "s3://b/rec.dat", "C:rec.dat"],
)
@pytest.mark.parametrize("text", ["rec 1 250\n{} 16 200\n", "rec/1 1 250\n{} 2000\n"])
def test_header_cannot_lead_out_of_its_folder(tmp_path, name, text):
    raw_wfdb(tmp_path, "rec 1 250\nrec.dat 16 200\n", COUNTS[:1])
    (tmp_path / "inner").mkdir()
    (header := tmp_path / "inner" / "rec.hea").write_text(text.format(name.format(tmp_path)))
    with pytest.raises(RecordingError, match="outside its own folder"):
        open_recording(header)


@pytest.mark.parametrize("inner_name", ["患者 1", "rec"])
def test_record_may_have_a_name_with_spaces_or_be_renamed(tmp_path, inner_name):
    text = f"{inner_name} 1 250 2000\n{inner_name}.dat 16 200\n"
    raw_wfdb(tmp_path, text, COUNTS[:1], name="患者 1")
    recording = open_recording(tmp_path / "患者 1")
    assert (recording.signal.sample_count, len(recording.warnings)) == (2000, inner_name == "rec")


def test_comment_marks_a_simulation_and_mrk_file_gives_patient_marks(tmp_path):
    header = wfdb_record(tmp_path, ecg_mv(), comments=["Simulated recording: no real patient"])
    wfdb.wrann("rec", "mrk", np.array([500]), ['"'], aux_note=["Dizzy"], write_dir=str(tmp_path))
    recording = open_recording(header)
    assert (recording.simulated, recording.marks) == (True, (PatientMark(500, "Dizzy"),))
    header.with_suffix(".mrk").write_bytes(b"\xff\xff\xff")
    assert "rec.mrk is damaged" in open_recording(header).warnings[0]


@pytest.mark.parametrize(("checksum", "warns"), [(0, False), (1, True)])
def test_a_checksum_of_zero_was_never_computed(tmp_path, checksum, warns):
    header = f"rec 1 250 2000\nrec.dat 16 200/mV 16 0 0 {checksum} 0 II\n"
    assert bool(open_recording(raw_wfdb(tmp_path, header, COUNTS[:1])).warnings) == warns
