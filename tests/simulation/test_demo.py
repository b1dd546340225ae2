import numpy as np
import pytest

from workstation.recording import open_recording
from workstation.simulation import demo, demo_recording
from workstation.simulation.patient import simulate


@pytest.fixture
def brief_day(monkeypatch):
    monkeypatch.setattr(demo, "DAY_S", 90)


def test_the_written_record_is_the_patient_and_says_that_it_is_simulated(tmp_path):
    recording = open_recording(demo.write_simulated(tmp_path, 150))
    signal, truth = simulate(150)
    assert recording.simulated
    assert recording.warnings == ()
    assert recording.marks == truth.marks != ()
    assert recording.signal.leads == signal.leads
    written = recording.signal.read(0, signal.sample_count)
    np.testing.assert_allclose(written, signal.read(0, signal.sample_count), atol=0.00051)


def test_the_demo_is_written_once(brief_day):
    first, second = [], []
    demo_recording(first.append)
    demo_recording(second.append)
    assert first[-1] == 1
    assert second == []


@pytest.mark.parametrize("suffix", [".hea", ".dat", ".mrk"])
@pytest.mark.parametrize("kept_bytes", [None, 30])
def test_a_damaged_demo_is_written_again(brief_day, suffix, kept_bytes):
    file = demo_recording().path.with_suffix(suffix)
    whole = file.read_bytes()
    if kept_bytes is None:
        file.unlink()
    else:
        file.write_bytes(whole[:kept_bytes])
    demo_recording()
    assert file.read_bytes() == whole
