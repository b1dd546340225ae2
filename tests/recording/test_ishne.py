import struct
from datetime import date

import numpy as np
import pytest

from tests.recording.files import ecg_mv, gaps, ishne_file, names, patched, whole
from workstation.recording import Patient, open_recording


@pytest.mark.parametrize("count", [2000, 6000])
def test_count_may_be_per_lead_or_of_all_leads(tmp_path, count):
    mv = ecg_mv(leads=3)
    recording = open_recording(ishne_file(tmp_path / "a.ecg", mv, count=count, free=b"vendor!"))
    np.testing.assert_allclose(whole(recording), mv, atol=1e-6)
    assert (names(recording), recording.warnings) == (["II", "V1", "V5"], ())
    assert recording.clock.start_text == "2026-03-14T08:30:15"


def test_lead_fault_is_a_gap_and_no_voltage(tmp_path):
    mv = ecg_mv()
    mv[:, 100:200] = np.nan
    assert gaps(open_recording(ishne_file(tmp_path / "a.ecg", mv))) == [(100, 200)]


def test_patient_details_are_read_in_any_script(tmp_path):
    fields = {28: "伟".encode(), 68: "欧阳".encode("gbk"), 108: b"A17   ", 128: b"\2\0"}
    fields[132] = struct.pack("<3h", 2, 5, 1970)
    recording = open_recording(ishne_file(tmp_path / "a.ecg", ecg_mv(), fields=fields))
    assert recording.patient == Patient("伟 欧阳", "A17", date(1970, 5, 2), "F")


@pytest.mark.parametrize("born", [(-9, -9, -9), (0, 0, 0), (1, 1, 2030)])
def test_dummy_birth_date_is_left_out(tmp_path, born):
    path = ishne_file(tmp_path / "a.ecg", ecg_mv(), fields={132: struct.pack("<3h", *born)})
    assert open_recording(path).patient.birth_date is None


def test_lead_without_resolution_is_uncalibrated_and_repeated_names_are_told_apart(tmp_path):
    fields = {158: struct.pack("<2h", 1, 1), 208: struct.pack("<h", -9)}
    leads = open_recording(ishne_file(tmp_path / "a.ecg", ecg_mv(), fields=fields)).signal.leads
    assert [(lead.name, lead.calibrated) for lead in leads] == [("ECG 1", True), ("ECG 2", False)]


def test_wrong_crc_warns(tmp_path):
    path = patched(ishne_file(tmp_path / "a.ecg", ecg_mv()), 300, b"changed")
    assert "(CRC) is wrong" in open_recording(path).warnings[0]


def test_incomplete_last_frame_is_dropped(tmp_path):
    path = ishne_file(tmp_path / "a.ecg", ecg_mv())
    path.write_bytes(path.read_bytes()[:-1])
    recording = open_recording(path)
    assert recording.signal.sample_count == 1999
    assert "cut short" in recording.warnings[0]
