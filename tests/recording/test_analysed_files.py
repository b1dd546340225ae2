"""What the engine makes of recorders' files, and of one ECG in every format."""

import edfio
import numpy as np

from tests.recording import files
from workstation.analysis import analyze
from workstation.recording import open_recording
from workstation.recording.labels import read_labels
from workstation.study import open_source
from workstation.study.findings import EventKind


def test_one_ecg_gives_the_same_beats_in_every_format(shared, tmp_path):
    mv = open_recording(shared / "ecg" / "mitdb" / "106").signal.read(36_000, 57_600)
    mv = np.rint(mv.astype(float) * 200) / 200
    edf, bdf = (
        [files.edf_signal(row, f"ECG{n}", rate_hz=360, kind=kind) for n, row in enumerate(mv)]
        for kind in (edfio.EdfSignal, edfio.BdfSignal)
    )
    rows = (f"{n / 0.36:.0f};{a * 1000:.0f};{b * 1000:.0f}" for n, (a, b) in enumerate(mv.T))
    paths = [
        files.wfdb_record(tmp_path, mv, rate_hz=360, fmt="212"),
        files.ishne_file(tmp_path / "a.ecg", mv, 360),
        files.edf_file(tmp_path / "a.edf", edf),
        files.edf_file(tmp_path / "a.bdf", bdf, edfio.Bdf),
        files.text_file(tmp_path, "ms;II (µV);V1 (µV)", rows),
    ]
    found = [analyze(open_recording(path).signal).beats for path in paths]
    assert len(found[0]) > 55
    for beats in found[1:]:
        np.testing.assert_array_equal(beats.position, found[0].position)
        np.testing.assert_array_equal(beats.label, found[0].label)


def test_beats_of_the_ishne_holter_agree_with_its_labels_outside_their_holes(shared):
    recording = open_recording(shared / "formats" / "ishne" / "1-300m.ecg")
    labelled = read_labels(recording.path.with_suffix(".ann"), recording).position
    found = analyze(recording.signal).beats.position
    window, hole = recording.clock.position(0.15), recording.clock.position(2)
    matched = np.abs(found[:, None] - labelled) <= window
    edges = np.array([0, *labelled, recording.signal.sample_count])
    in_hole = (np.diff(edges) > hole)[np.searchsorted(labelled, found)]
    assert matched.any(axis=0).mean() >= 0.995
    assert matched.any(axis=1)[matched.any(axis=1) | ~in_hole].mean() >= 0.995


def test_hum_and_movement_yield_no_finding_but_unreadable(shared):
    findings = open_source(shared / "formats" / "edf" / "faros_testfile_read.EDF").findings
    assert findings.total.beats == 0
    assert {event.kind for event in findings.events} == {
        EventKind.UNREADABLE,
        EventKind.PATIENT_MARK,
    }
