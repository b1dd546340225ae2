"""What should not matter changes almost nothing, on real records."""

import numpy as np
import pytest
from scipy.signal import resample_poly

from tests.analysis.known_truth import analysis_of, nearest
from workstation.analysis import analyze
from workstation.analysis.perception import chunks
from workstation.recording import open_recording

RATE_HZ = 360


@pytest.fixture(params=["mitdb/106", "mitdb/223"])
def record(request, shared, analysed):
    return open_recording(shared / "ecg" / request.param).signal, analysed(request.param)


def share_changed(beats, other, rate_hz=RATE_HZ):
    """Of the beats: lost, gained, moved or relabelled."""
    times, other_times = beats.position / RATE_HZ, other.position / rate_hz
    rows = nearest(times, other_times)
    same = (np.abs(other_times[rows] - times) < 0.05) & (other.label[rows] == beats.label)
    return 1 - same.sum() / max(len(beats), len(other))


@pytest.mark.parametrize(
    ("change", "rate_hz", "allowed"),
    [
        pytest.param(lambda x: x[::-1], 360, 0.001, id="swapped"),
        pytest.param(lambda x: x * [[-1], [1]], 360, 0.001, id="inverted"),
        pytest.param(lambda x: x * [[3], [0.5]], 360, 0.005, id="rescaled"),
        pytest.param(lambda x: resample_poly(x, 16, 45, axis=1), 128, 0.005, id="at 128 Hz"),
        pytest.param(lambda x: resample_poly(x, 25, 9, axis=1), 1000, 0.005, id="at 1000 Hz"),
    ],
)
def test_another_recorder_gives_the_same_beats(record, change, rate_hz, allowed):
    signal, analysis = record
    other = analysis_of(change(signal.read(0, signal.sample_count)), rate_hz)
    assert share_changed(analysis.beats, other.beats, rate_hz) <= allowed


def test_moving_the_chunk_boundaries_changes_almost_nothing(record, monkeypatch):
    signal, analysis = record
    monkeypatch.setattr(chunks, "CHUNK_S", 440)
    other = analyze(signal)
    for one, two in ((analysis.beats, other.beats), (other.beats, analysis.beats)):
        sure = one.position[one.confidence > 0.5]
        assert np.abs(two.position[nearest(sure, two.position)] - sure).max() < 0.1 * RATE_HZ
        assert np.diff(one.position).min() > 0.15 * RATE_HZ
    assert share_changed(analysis.beats, other.beats) <= 0.01


def test_the_number_of_workers_changes_nothing(record):
    signal, analysis = record
    assert analyze(signal, workers=1) == analysis == analyze(signal, workers=3)
