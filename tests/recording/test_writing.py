"""Both writers, read back by wfdb or edfio and by our own readers."""

from dataclasses import replace
from datetime import date, time

import edfio
import numpy as np
import pytest
import wfdb

from tests.recording.files import ecg_mv, gaps, whole
from workstation.errors import Cancelled
from workstation.recording import Clock, Lead, Patient, PatientMark, Signal, open_recording
from workstation.recording.edf.writing import write_edf
from workstation.recording.wfdb.writing import record_files, write_wfdb

writers = pytest.mark.parametrize(("name", "write"), [("x.hea", write_wfdb), ("x.edf", write_edf)])


def by_reference(path):
    if path.suffix == ".edf":
        signals = edfio.read_edf(path).signals
        recorded = signals[0].digital != -32768  # the last data record is filled up with this
        return signals[0].sampling_frequency, np.array([one.data[recorded] for one in signals])
    record = wfdb.rdrecord(str(path.with_suffix("")))
    return record.fs, record.p_signal.T


@writers
@pytest.mark.parametrize(
    ("rate_hz", "samples", "offset_mv"), [(360, 360 * 400, 0), (513.6, 2568, -300), (250, 2625, 0)]
)
def test_samples_and_rate_come_back_exactly(tmp_path, name, write, rate_hz, samples, offset_mv):
    mv = ecg_mv(samples) + offset_mv
    write(tmp_path / name, Signal.from_array(mv, rate_hz), Clock(rate_hz))
    recording = open_recording(tmp_path / name)
    ours = recording.signal.sampling_rate_hz, whole(recording)
    for read_hz, read_mv in (ours, by_reference(tmp_path / name)):
        assert read_hz == pytest.approx(rate_hz, rel=1e-12)
        np.testing.assert_allclose(read_mv, mv, atol=6e-5)
    assert (recording.warnings, recording.clock.start_text) == ((), None)


@writers
def test_gaps_marks_start_and_warnings_survive(tmp_path, name, write):
    mv = ecg_mv()
    mv[:, 500:760] = mv[1, 900:990] = np.nan
    signal = replace(Signal.from_array(mv, 250), leads=(Lead("II"), Lead("Odd", calibrated=False)))
    clock = Clock(250, time(23, 59, 58, 250000), date(2026, 3, 14))
    marks = (PatientMark(0, "Start"), *(PatientMark(1000 + n, "心悸") for n in range(20)))
    write(tmp_path / name, signal, clock, marks=marks, simulated=True)
    recording = open_recording(tmp_path / name)
    np.testing.assert_allclose(whole(recording), mv, atol=1e-6)
    assert gaps(recording) == [(500, 760)]
    assert (recording.clock, recording.marks, recording.simulated) == (clock, marks, True)
    assert recording.signal.leads == signal.leads


@writers
def test_cancelled_write_leaves_nothing_and_spares_the_old_file(tmp_path, name, write):
    def cancel(share):
        if share > 0.9:
            raise Cancelled

    (tmp_path / name).write_text("old")
    with pytest.raises(Cancelled):
        write(tmp_path / name, Signal.from_array(ecg_mv(), 250), Clock(250), progress=cancel)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


def test_wfdb_reads_a_record_named_in_chinese(tmp_path):
    for number, name in enumerate(("患者 甲.hea", "患者 乙.hea")):
        write_wfdb(tmp_path / name, Signal.from_array(ecg_mv() + number, 250), counts_per_mv=200)
    header, *_ = record_files(tmp_path / "患者 甲.hea")
    np.testing.assert_allclose(by_reference(header)[1], ecg_mv(), atol=1e-6)


def test_record_does_not_inherit_the_marks_of_the_one_it_replaces(tmp_path):
    signal = Signal.from_array(ecg_mv(), 250)
    write_wfdb(tmp_path / "x.hea", signal, marks=[PatientMark(5, "Old")])
    write_wfdb(tmp_path / "x.hea", signal)
    assert open_recording(tmp_path / "x.hea").marks == ()


def test_edfio_reads_the_patient_the_notes_and_where_the_signal_ends(tmp_path):
    patient = Patient("Zoë van Test", "A 17", date(1970, 5, 2), "F")
    clock = Clock(360, time(8, 30), date(2026, 3, 14))
    signal = Signal.from_array(ecg_mv(1801), 360)
    write_edf(tmp_path / "x.edf", signal, clock, patient=patient, marks=[PatientMark(720, "仰卧")])
    file = edfio.read_edf(tmp_path / "x.edf")
    assert (file.patient.name, file.patient.code) == ("Zoe_van_Test", "A_17")
    assert (file.patient.birthdate, file.startdate) == (date(1970, 5, 2), date(2026, 3, 14))
    assert [(round(note.onset, 3), note.text) for note in file.annotations] == [
        (2, "仰卧"),
        (5.003, "No signal recorded"),
    ]


@pytest.mark.parametrize(
    ("rate_hz", "leads", "samples", "record_s"),
    [
        (360, 2, 650_000, 1),
        (250, 3, 2625, 1),
        (513.6, 1, 7001, 5),
        (1000, 12, 95_573, 1),
        (10_000, 12, 30_001, 0.2556),
    ],
)
def test_edf_records_are_whole_seconds_unless_those_pass_61440_bytes(
    tmp_path, rate_hz, leads, samples, record_s
):
    path = tmp_path / "x.edf"
    write_edf(path, Signal.from_array(ecg_mv(samples, leads), rate_hz), Clock(rate_hz))
    file = edfio.read_edf(path)
    assert file.data_record_duration == record_s
    assert (path.stat().st_size - file.bytes_in_header_record) / file.num_data_records <= 61_440
    read = open_recording(path).signal
    assert (read.sampling_rate_hz, read.sample_count, read.find_gaps()) == (rate_hz, samples, ())


def test_many_notes_do_not_swell_an_edf_record_past_61440_bytes(tmp_path):
    marks = [PatientMark(n, f"{n} {'心' * 100}") for n in range(900)]
    write_edf(tmp_path / "x.edf", Signal.from_array(ecg_mv(1000), 500), Clock(500), marks=marks)
    file = edfio.read_edf(tmp_path / "x.edf")
    assert (tmp_path / "x.edf").stat().st_size / file.num_data_records <= 61_440
    assert open_recording(tmp_path / "x.edf").marks == tuple(marks)
