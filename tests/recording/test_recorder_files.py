"""Every row of the table of real recorders' files."""

import edfio
import numpy as np
import pytest
import wfdb

from tests.recording.files import gaps, names, whole
from workstation.recording import DetailsNeeded, OpenOptions, RecordingError, open_recording
from workstation.recording.labels import LETTERS, read_labels

TWELVE = ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"]


@pytest.fixture
def opened(shared):
    return lambda pattern, **options: open_recording(
        next((shared / "formats").glob(pattern)), OpenOptions(**options)
    )


@pytest.mark.parametrize(
    ("pattern", "given_hz", "rate_hz", "leads", "seconds", "start"),
    [
        ("ishne/1-300m.ecg", None, 200, ["X", "Y", "Z"], 1500, "2008-11-05T05:09:00"),
        ("ishne/ECG_P28.01.ecg", None, 1000, TWELVE, 95.573, "2000-01-01T07:00:00"),
        ("edf/cortrium*", None, 256, ["ECG1", "ECG2", "ECG3"], 1022.58, "2020-06-29T15:13:51"),
        ("edf/faros*", None, 500, ["ECG"], 78, "2018-10-12T16:54:12"),
        ("edf/supine*", None, 1000, ["ECG"], 60, "2020-03-16T19:15:24"),
        ("edf/edfPlusD.edf", None, 200, ["ECG"], 20, "2009-12-10T12:44:02"),
        ("edf/bdfPlusC.bdf", None, 200, ["ECG"], 20, "2009-12-10T12:45:54"),
        ("edf/test_utf8*", None, 200, ["ECG"], 10, "2009-12-10T12:44:02"),
        ("text/polar_h10*", 130, 130, ["ECG"], 60.95, None),
        ("text/polar_sensor*", None, 130, ["ecg"], 60.1, "2026-06-17T01:06:17.723000"),
        ("text/opensignals*", None, 1000, ["A2"], 22.35, "2016-06-11T07:03:47"),
        ("text/hrvtool*", None, 256, ["Var2"], 19.61, None),
        ("text/physiobank*", 360, 360, ["MLII"], 10, None),
        ("wfdb/315.hea", None, 360, ["ECG"], 1574.42, None),
    ],
)
def test_file_has_its_true_values(opened, pattern, given_hz, rate_hz, leads, seconds, start):
    recording = opened(pattern, sampling_rate_hz=given_hz)
    assert recording.signal.sampling_rate_hz == rate_hz
    assert names(recording) == leads
    assert recording.signal.duration_s == pytest.approx(seconds, abs=0.005)
    assert recording.clock.start_text == start


@pytest.mark.parametrize(
    "pattern", ["cortrium*", "faros*", "supine*", "bdfPlusC.bdf", "test_utf8*"]
)
def test_edf_samples_equal_those_of_edfio(opened, pattern):
    recording = opened(f"edf/{pattern}")
    read = edfio.read_bdf if recording.format.startswith("BDF") else edfio.read_edf
    signals = [read(recording.path).get_signal(name) for name in names(recording)]
    expected = [s.data / {"uV": 1000, "mV": 1}[s.physical_dimension] for s in signals]
    np.testing.assert_allclose(whole(recording), expected, rtol=1e-6, atol=1e-6)


def test_cut_ishne_file_warns_of_both_lengths_and_of_its_crc(opened):
    length, crc = opened("ishne/1-300m.ecg").warnings
    assert "300000" in length
    assert "8056200" in length
    assert "CRC" in crc


def test_well_formed_ishne_file_has_no_warning_and_none_is_no_name(opened):
    recording = opened("ishne/ECG_P28.01.ecg")
    assert (recording.warnings, recording.patient.name) == ((), "")
    one, two, _, avr = whole(recording)[:4]
    assert np.corrcoef(avr, -(one + two))[0, 1] > 0.95


@pytest.mark.parametrize(
    ("name", "counts"), [("1-300m", {"N": 1223, "S": 4}), ("ECG_P28.01", {"N": 87, "X": 10})]
)
def test_ishne_labels_have_their_true_counts(opened, name, counts):
    recording = opened(f"ishne/{name}.ecg")
    labels = read_labels(recording.path.with_suffix(".ann"), recording)
    assert {
        LETTERS[n]: count for n, count in enumerate(np.bincount(labels.letter)) if count
    } == counts


def test_gaps_of_edf_plus_d_keep_their_place(opened):
    recording = opened("edf/edfPlusD.edf")
    assert gaps(recording) == [(200, 400), (600, 800), (2000, 2400), (2600, 3000), (3200, 3800)]
    samples = whole(recording)[0]
    stored = edfio.read_edf(recording.path).get_signal("ECG").data / 1000
    np.testing.assert_allclose(samples[np.isfinite(samples)], stored, atol=1e-6)


def test_notes_and_marker_channels_become_patient_marks(opened):
    def marks(pattern):
        recording = opened(pattern)
        return [(round(recording.clock.seconds(m.position)), m.text) for m in recording.marks]

    assert (2, "仰卧") in marks("edf/test_utf8*")
    assert marks("edf/faros*") == [(72, "Marker")]
    assert [at_s for at_s, _ in marks("edf/cortrium*")] == [275, 279, 282, 534]


def test_file_without_ecg_lists_its_channels(opened):
    with pytest.raises(DetailsNeeded, match=r"no ECG .*EEG Fpz-Cz.*Event marker.*--leads"):
        opened("edf/short_psg.edf")


@pytest.mark.parametrize("pattern", ["text/polar_h10*", "text/physiobank*"])
def test_rate_is_asked_for_and_never_guessed(opened, pattern):
    with pytest.raises(DetailsNeeded, match=r"--rate.*--unit"):
        opened(pattern)


def test_bare_column_is_read_in_the_unit_given(opened):
    recording = opened("text/polar_h10*", sampling_rate_hz=130, unit="uV")
    assert recording.signal.leads[0].calibrated
    np.testing.assert_allclose(whole(recording)[0, :3], [0.413, -0.357, -0.425], rtol=1e-6)


@pytest.mark.parametrize("pattern", ["text/opensignals*", "text/hrvtool*"])
def test_file_without_a_unit_opens_uncalibrated_at_the_size_of_an_ecg(opened, pattern):
    recording = opened(pattern)
    assert not recording.signal.leads[0].calibrated
    assert 0.15 < np.ptp(whole(recording)) < 12


def test_gaps_in_timestamps_keep_their_length(opened):
    assert [stop - start for start, stop in gaps(opened("text/polar_sensor*"))] == [2600, 2600]


def test_record_one_sample_short_opens_with_both_lengths(opened):
    recording = opened("wfdb/315.hea")
    assert "566790" in recording.warnings[0]
    assert "566791" in recording.warnings[0]
    expected = wfdb.rdrecord(recording.path.with_suffix("").as_posix(), sampto=566790).p_signal
    np.testing.assert_allclose(whole(recording), expected.T, atol=1e-6)


def test_wfdb_annotation_file_is_not_taken_for_ishne(opened):
    with pytest.raises(RecordingError, match="is a WFDB annotation file"):
        opened("wfdb/nsr001.ecg")
