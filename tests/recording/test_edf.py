from datetime import date, time

import edfio
import numpy as np
import pytest

from tests.recording.files import ecg_mv, edf_file, edf_signal, gaps, names, patched, whole
from workstation.recording import OpenOptions, Patient, PatientMark, RecordingError, open_recording

MV = ecg_mv(5000)


def discontinuous(path, onsets):
    """Records of one second at these onsets, which are given as text."""
    padding = [edfio.EdfAnnotation(0, None, "x" * 20)]
    edf_file(path, [edf_signal(ecg_mv(250 * len(onsets))[0])], annotations=padding)
    size = (path.stat().st_size - 768) // len(onsets)
    for number, onset in enumerate(onsets):
        note = f"+{onset}\x14\x14".encode().ljust(size - 500, b"\0")
        patched(path, 768 + number * size + 500, note)
    return patched(path, 192, b"EDF+D")


@pytest.fixture
def beside_breathing(tmp_path):
    signals = [edf_signal(np.arange(200) % 9, "Resp", "mV", 10), edf_signal(MV[0])]
    return edf_file(tmp_path / "a.edf", signals)


def test_details_of_edf_plus_are_read(tmp_path):
    patient = edfio.Patient(code="A17", sex="M", birthdate=date(1951, 8, 2), name="Jan_de_Vries")
    path = edf_file(
        tmp_path / "a.edf",
        [edf_signal(MV[0] * 1000, unit="uV", reach=32000)],
        patient=patient,
        recording=edfio.Recording(startdate=date(2026, 3, 14)),
        starttime=time(8, 30, 0, 500000),
        annotations=[edfio.EdfAnnotation(2, 5, "Dizzy")],
    )
    recording = open_recording(path)
    assert recording.patient == Patient("Jan de Vries", "A17", date(1951, 8, 2), "M")
    assert recording.clock.start_text == "2026-03-14T08:30:00.500000"
    assert recording.marks == (PatientMark(500, "Dizzy"),)
    np.testing.assert_allclose(whole(recording), MV[:1], atol=1e-6)


def test_gaps_are_found_wherever_they_lie(tmp_path):
    lateness = np.cumsum(np.random.default_rng(3).choice([0, 0.004, 3.5], 200, p=[0.8, 0.1, 0.1]))
    onsets = np.arange(200) + lateness - lateness[0]
    recording = open_recording(discontinuous(tmp_path / "a.edf", [f"{s:.3f}" for s in onsets]))
    expected = np.full(recording.signal.sample_count, np.nan)
    for onset, values in zip(onsets, ecg_mv(50_000)[0].reshape(200, -1), strict=True):
        expected[round(onset * 250) :][:250] = values
    for start in range(0, len(expected) - 700, 613):
        window = recording.signal.read(start, start + 700)[0]
        np.testing.assert_allclose(window, expected[start : start + 700], atol=1e-6)
    assert sum(stop - start for start, stop in gaps(recording)) == np.isnan(expected).sum()


def test_onsets_that_are_rounded_or_damaged_make_no_gap(tmp_path):
    recording = open_recording(discontinuous(tmp_path / "a.edf", [0, 1.001, "?", 2.999, 9]))
    assert gaps(recording) == [(1000, 2250)]


def test_gap_cannot_stretch_a_file_beyond_the_limit(tmp_path):
    with pytest.raises(RecordingError, match="31 days"):
        open_recording(discontinuous(tmp_path / "a.edf", [0, 1, 99_999_999_999]))


@pytest.mark.parametrize(
    ("offset", "content"),
    [
        (8, "Müller".encode("latin-1")),
        (168, b"xx/yy/zz"),
        (184, b"999     "),
        (236, b"-1      "),
        (244, b"1,000\0\0\0"),
        (256 + 96 * 2 + 8, b"mV\0\xff"),
        (256 + 104 * 2, b"160     "),  # the side channel's range is empty
        (256 + 120 * 2, b"junk    "),
        (256 + 216 * 2, b"?       "),
    ],
)
def test_broken_field_or_side_channel_does_not_block_the_ecg(beside_breathing, offset, content):
    recording = open_recording(patched(beside_breathing, offset, content))
    assert names(recording) == ["ECG"]
    np.testing.assert_allclose(whole(recording), MV[:1], atol=1e-6)


@pytest.mark.parametrize("unit", [b"\xb5V", "µV".encode(), "μV".encode(), b"UV", b"\xa6\xccV"])
def test_microvolts_are_known_in_any_encoding(beside_breathing, unit):
    recording = open_recording(patched(beside_breathing, 256 + 96 * 2 + 8, unit))
    np.testing.assert_allclose(whole(recording), MV[:1] / 1000, atol=1e-9)
    assert "not the size of an ECG" in recording.warnings[0]


def test_ecg_with_a_broken_range_is_uncalibrated(beside_breathing):
    recording = open_recording(patched(beside_breathing, 256 + 104 * 2 + 8, b"160     "))
    assert not recording.signal.leads[0].calibrated


def test_cut_file_opens_as_far_as_it_goes(beside_breathing):
    beside_breathing.write_bytes(beside_breathing.read_bytes()[:-1000])
    recording = open_recording(beside_breathing)
    assert recording.signal.duration_s == 18
    assert "holds 18 s" in recording.warnings[0]
    assert "declares 20 s" in recording.warnings[0]


def test_user_overrules_the_choice_of_leads(tmp_path):
    path = edf_file(tmp_path / "a.edf", [edf_signal(MV[0]), edf_signal(MV[1], "EMG chin")])
    recording = open_recording(path, OpenOptions(channels=("emg CHIN", "1")))
    assert names(recording) == ["EMG chin", "ECG"]
    np.testing.assert_allclose(whole(recording), MV[::-1], atol=1e-6)


@pytest.mark.parametrize(
    ("values", "presses_s"),
    [
        ([0] * 4 + [1, 1] + [0] * 9 + [7] + [0] * 4, [4, 15]),
        ([1] * 4 + [0] + [1] * 15, [4]),
        ([0] * 2 + [1] * 3 + [2] * 15, [2, 5]),
        ([5] * 20, []),
    ],
)
def test_marker_channel_may_pulse_either_way_or_count(tmp_path, values, presses_s):
    path = edf_file(tmp_path / "a.edf", [edf_signal(MV[0]), edf_signal(values, "Event", "", 1)])
    assert [mark.position / 250 for mark in open_recording(path).marks] == presses_s


def test_restless_marker_channel_gives_a_warning_and_no_marks(tmp_path):
    path = edf_file(tmp_path / "a.edf", [edf_signal(MV[0]), edf_signal(MV[1], "Marker", "")])
    recording = open_recording(path)
    assert (recording.marks, "too often" in recording.warnings[0]) == ((), True)
