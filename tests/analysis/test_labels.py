import numpy as np
import pytest

from tests.analysis.known_truth import RATE_HZ, analysis_of, letters, samples_of
from workstation.analysis import EpisodeKind
from workstation.analysis.beats import NO_SHAPE
from workstation.simulation.heartbeats import BeatKind
from workstation.simulation.overlays import Overlay, OverlayKind

KINDS = {
    "N": BeatKind.SINUS,
    "S": BeatKind.ATRIAL,
    "V": BeatKind.VENTRICULAR,
    "W": BeatKind.VENTRICULAR_2,
    "P": BeatKind.PACED,
}


def played(pattern, sinus_s=0.9, ectopic_s=0.52, **options):
    """The beat times and samples for a string of letters."""
    intervals = []
    for last, letter in zip("N" + pattern, pattern, strict=False):
        pause = {"V": 1.35, "W": 1.35, "S": 1.15}.get(last, 1)
        intervals.append(sinus_s * pause if letter in "NP" else ectopic_s)
    times = np.cumsum(intervals * np.random.default_rng(1).normal(1, 0.012, len(pattern)))
    kinds = [KINDS[letter] for letter in pattern]
    return times, samples_of(times, times[-1] + 0.6, kinds, **options)


SINUS = "N" * 30


@pytest.mark.parametrize(
    ("pattern", "ectopic_s"),
    [
        pytest.param((SINUS + "V" + SINUS + "S") * 2 + SINUS, 0.55, id="singles"),
        pytest.param(SINUS + "NV" * 40 + SINUS, 0.5, id="ventricular bigeminy"),
        pytest.param(SINUS + "NS" * 40 + SINUS, 0.6, id="atrial bigeminy"),
        pytest.param(SINUS + "VV" + SINUS + "V" * 12 + SINUS, 0.36, id="couplet and VT"),
        pytest.param("NNVVVVV" * 30 + "N", 0.5, id="the commonest beat is ventricular"),
        pytest.param(SINUS + "S" * 12 + SINUS, 0.4, id="short SVT"),
        pytest.param(SINUS * 2 + "S" * 200 + SINUS * 2, 0.38, id="sustained SVT"),
        pytest.param(SINUS * 2 + "S" * 4000 + SINUS * 2, 0.38, id="SVT longer than a chunk"),
        pytest.param(SINUS * 2 + "V" * 3500 + SINUS * 2, 0.42, id="VT longer than a chunk"),
    ],
)
def test_ectopic_beats_are_labelled(pattern, ectopic_s):
    assert letters(analysis_of(played(pattern, ectopic_s=ectopic_s)[1])) == pattern


@pytest.mark.parametrize("ectopic_s", [0.27, 0.33])
def test_a_fast_vt_that_dwarfs_the_normal_beats_is_vt_or_flutter_and_never_noise(ectopic_s):
    times, samples = played(SINUS * 4 + "V" * 40 + SINUS * 2, ectopic_s=ectopic_s)
    samples[:, round((times[120] - 0.1) * RATE_HZ) : round((times[160] - 0.3) * RATE_HZ)] *= 4
    analysis = analysis_of(samples)
    found = letters(analysis).count("V"), [episode.kind for episode in analysis.episodes]
    assert found in [(40, []), (0, [EpisodeKind.VENTRICULAR_FIBRILLATION])]


def test_a_sinus_tachycardia_that_comes_and_goes_gradually_is_normal():
    intervals = np.interp(np.arange(500), [60, 110, 380, 460], [0.9, 0.38, 0.38, 0.9])
    times = np.cumsum(intervals)
    assert set(letters(analysis_of(samples_of(times, times[-1] + 0.6)))) == {"N"}


def test_an_early_beat_in_atrial_fibrillation_is_not_supraventricular():
    times = np.cumsum(0.3 + np.random.default_rng(1).gamma(4, 0.1, 300))
    waves = [Overlay(OverlayKind.F_WAVES, 0, 300)]
    analysis = analysis_of(samples_of(times, times[-1] + 0.6, BeatKind.NO_P, overlays=waves))
    assert [episode.kind for episode in analysis.episodes] == [EpisodeKind.ATRIAL_FIBRILLATION]
    assert set(letters(analysis)) == {"N"}


def test_beats_that_follow_a_spike_are_paced_and_the_spike_is_no_beat():
    pattern = SINUS + "P" * 30 + SINUS
    times, samples = played(pattern, sampling_rate_hz=1000)
    for time_s in times[30:60]:
        samples[:, round((time_s - 0.085) * 1000) + np.arange(2)] += 4
    assert letters(analysis_of(samples, 1000)) == pattern


def test_each_shape_is_one_template_and_noisy_beats_are_kept_apart():
    pattern = "NNNNVNNNNSNNNNVNNNNWN" * 12
    times, samples = played(pattern)
    noisy = slice(round(times[105] * RATE_HZ) - 40, round(times[106] * RATE_HZ) + 40)
    samples[:, noisy] += np.random.default_rng(1).normal(0, 0.45, samples[:, noisy].shape)
    expected = [{"V": 2, "W": 3}.get(letter, 1) for letter in pattern]
    expected[105:107] = [NO_SHAPE] * 2
    beats = analysis_of(samples).beats
    assert beats.template.tolist() == expected
    assert beats.confidence[105:107].max() < np.median(beats.confidence)


def test_a_change_of_posture_makes_no_ectopic_beats_and_no_new_template():
    _, samples = played("N" * 300)
    turn = np.array([[1.15, 0.1, 0], [0, 0.85, 0.1], [-0.1, 0, 0.9]])
    samples[:, 30_000:] = turn @ samples[:, 30_000:]
    analysis = analysis_of(samples)
    assert set(letters(analysis)) == {"N"}
    assert set(analysis.beats.template) == {1}
