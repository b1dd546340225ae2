import numpy as np
import pytest
import wfdb
from scipy import ndimage, signal

from workstation.analysis.perception.stimuli import PERHAPS, SURELY, stimulus_log_odds

RATE = 360


def excerpt(shared, record, symbol):
    """Five minutes of a training record, and its beats of one kind."""
    path = str(shared / "ecg" / "mitdb" / record)
    samples = wfdb.rdrecord(path, sampto=300 * RATE, return_res=32).p_signal.T
    notes = wfdb.rdann(path, "atr", sampto=300 * RATE)
    return samples, notes.sample[np.array(notes.symbol) == symbol].astype(float)


def log_odds_of(samples, beats, rate=RATE):
    return stimulus_log_odds(samples, rate, beats, np.zeros(len(beats), dtype=int))[0]


def with_blips(samples, at, size_mv):
    """Spikes as a tape leaves them, some 9 ms wide."""
    blips = np.zeros(samples.shape[1])
    blips[at.astype(int)] = 1
    blips = ndimage.gaussian_filter1d(blips, 0.0035 * RATE)
    return samples + size_mv * blips / blips.max()


@pytest.mark.parametrize("record", ["102", "107"])
@pytest.mark.parametrize("leads", [[0], [1], [1, 0], [0, 1, 0]], ids=str)
@pytest.mark.parametrize("gain", [1, -0.2])
def test_spikes_blurred_by_tape_are_sure_in_any_leads(shared, record, leads, gain):
    samples, beats = excerpt(shared, record, "/")
    assert log_odds_of(gain * samples[leads], beats) > SURELY


@pytest.mark.parametrize("rate", [200, 250, 500, 1000])
def test_the_sampling_rate_does_not_matter(shared, rate):
    samples, beats = excerpt(shared, "102", "/")
    resampled = signal.resample_poly(samples, rate, RATE, axis=1)
    assert log_odds_of(resampled, beats * rate / RATE, rate) > SURELY


@pytest.mark.parametrize(
    ("record", "symbol"), [("109", "L"), ("124", "R"), ("208", "V"), ("208", "F"), ("230", "N")]
)
def test_wide_beats_are_not_paced(shared, record, symbol):
    assert log_odds_of(*excerpt(shared, record, symbol)) < PERHAPS


def test_a_paced_shape_without_its_spike_is_not_sure(shared):
    samples, beats = excerpt(shared, "102", "/")
    rounded = ndimage.gaussian_filter1d(ndimage.median_filter(samples, (1, 19)), 0.005 * RATE)
    assert log_odds_of(rounded, beats) < SURELY


def test_a_small_spike_counts_for_the_cluster_whose_qrs_it_starts(shared):
    samples, beats = excerpt(shared, "109", "L")
    cluster = np.arange(len(beats)) % 3
    samples = with_blips(samples, beats[cluster == 1] - 0.08 * RATE, 0.15)
    samples = with_blips(samples, beats[cluster == 2] - 0.19 * RATE, 1)
    unpaced, ventricular, atrial = stimulus_log_odds(samples, RATE, beats, cluster)
    assert ventricular > SURELY
    assert max(unpaced, atrial) < PERHAPS


def test_missing_samples_are_left_out(shared):
    samples, beats = excerpt(shared, "102", "/")
    samples[0] = samples[1, ::1000] = np.nan
    assert log_odds_of(samples, beats) > SURELY


def test_a_cluster_that_cannot_be_seen_is_not_paced():
    samples = np.full((2, 10 * RATE), np.nan)
    log_odds = stimulus_log_odds(samples, RATE, np.array([3.0, 900.0]), np.array([0, 2]))
    assert (log_odds < PERHAPS).tolist() == [True] * 3
    assert log_odds_of(np.zeros((1, 20)), np.array([10.0])) < PERHAPS
