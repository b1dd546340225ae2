import numpy as np
import pytest

from tests.analysis.known_truth import (
    RATE_HZ,
    analysis_of,
    bumps,
    missed_and_false,
    samples_of,
    seconds_in,
    steady,
)
from workstation.analysis import EpisodeKind
from workstation.recording import Span
from workstation.simulation.overlays import Overlay, OverlayKind

UNREADABLE, DOUBTFUL = EpisodeKind.UNREADABLE, EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS


def standstill(seconds, **options):
    times = np.concatenate([steady(0.5, 30), steady(30 + seconds, 59.5 + seconds)])
    return times, samples_of(times, 60 + seconds, **options)


def part(samples, start_s, stop_s):
    return samples[:, round(start_s * RATE_HZ) : round(stop_s * RATE_HZ)]


@pytest.mark.parametrize("seconds", [5, 30, 120])
@pytest.mark.parametrize("p_mv", [0, 0.12, 0.25])
@pytest.mark.parametrize("leads", [("II",), ("II", "V1", "V5")])
def test_an_asystole_is_a_pause_with_or_without_p_waves(seconds, p_mv, leads):
    times, samples = standstill(seconds, leads=leads)
    samples += p_mv * bumps(steady(30.3, 29.6 + seconds), 60 + seconds, 0.022)
    analysis = analysis_of(samples)
    assert missed_and_false(analysis, times) == (0, 0)
    assert analysis.episodes == ()


def test_an_asystole_longer_than_a_chunk_is_neither_filled_nor_hidden():
    times, samples = standstill(1700, leads=("II",))
    samples += 0.15 * bumps(steady(30.3, 1729), 1760, 0.022)
    analysis = analysis_of(samples)
    assert missed_and_false(analysis, times) == (0, 0)
    assert seconds_in(analysis, DOUBTFUL) == pytest.approx(1700, abs=2)


def test_an_asystole_that_never_ends_is_put_to_a_person():
    analysis = analysis_of(samples_of(steady(0.5, 30), 60))
    assert seconds_in(analysis, DOUBTFUL) == pytest.approx(30, abs=1.5)


def test_the_time_before_the_electrodes_are_on_is_no_asystole():
    samples = samples_of(steady(30.5, 60), 60)
    part(samples, 27, 30)[:] = 6
    analysis = analysis_of(samples)
    assert [episode.kind for episode in analysis.episodes] == [UNREADABLE]
    assert seconds_in(analysis, UNREADABLE) == pytest.approx(30, abs=1)


def test_a_burst_of_noise_does_not_hide_the_asystole_around_it():
    times, samples = standstill(30)
    burst = part(samples, 43, 47)
    burst += np.random.default_rng(1).normal(0, 1.5, burst.shape)
    analysis = analysis_of(samples)
    assert missed_and_false(analysis, times) == (0, 0)
    assert seconds_in(analysis, DOUBTFUL) == pytest.approx(30, abs=1.5)


def test_a_pause_in_a_generated_signal_is_not_taken_for_a_lead_off():
    times = np.concatenate([steady(0.5, 30), steady(35, 60)])
    analysis = analysis_of(np.round(bumps(times, 60, 0.012), 3))
    assert missed_and_false(analysis, times) == (0, 0)
    assert seconds_in(analysis, UNREADABLE) == 0


@pytest.mark.parametrize("fault", ["missing", "constant", "railed", "noise"])
@pytest.mark.parametrize("seconds", [3, 30])
def test_positive_evidence_makes_time_unreadable_and_no_pause(fault, seconds):
    times, samples = standstill(seconds + 0.6)
    lost = part(samples, 30.1, 30.1 + seconds)
    noise = np.random.default_rng(1).normal(0, 2, lost.shape)
    lost[:] = {"missing": np.nan, "constant": 0.1, "railed": -5, "noise": noise}[fault]
    analysis = analysis_of(samples)
    assert missed_and_false(analysis, times) == (0, 0)
    assert [episode.kind for episode in analysis.episodes] == [UNREADABLE]
    assert seconds_in(analysis, UNREADABLE) == pytest.approx(seconds + 0.5, abs=1)


def test_a_gap_keeps_its_exact_place_and_is_unreadable():
    samples = samples_of(steady(0.5, 60), 60)
    samples[:, 5000:5003] = np.nan
    analysis = analysis_of(samples)
    assert analysis.gaps == (Span(5000, 5003),)
    assert [(e.kind, e.span) for e in analysis.episodes] == [(UNREADABLE, Span(5000, 5003))]


@pytest.mark.parametrize("kind", ["flat", "hum", "hiss", "noise", "drift"])
def test_a_recording_with_no_heart_in_it_is_unreadable_throughout(kind):
    noise = np.random.default_rng(2).normal(size=(2, 600 * RATE_HZ))
    hum = np.sin(2 * np.pi * 50.02 * np.arange(noise.shape[1]) / RATE_HZ) + 0.003 * noise
    drift = 0.03 * np.cumsum(noise, axis=1)
    samples = {"flat": 0 * hum, "hum": hum, "hiss": 0.01 * noise, "noise": noise, "drift": drift}
    analysis = analysis_of(samples[kind])
    assert len(analysis.beats) == 0
    assert seconds_in(analysis, UNREADABLE) == 600


@pytest.mark.parametrize(
    ("kind", "meaning"), [(OverlayKind.CALIBRATION, UNREADABLE), (OverlayKind.LOOSE_LEAD, DOUBTFUL)]
)
def test_calibration_pulses_and_loose_leads_are_neither_beats_nor_a_pause(kind, meaning):
    times = steady(20.6, 60)
    analysis = analysis_of(samples_of(times, 60, overlays=[Overlay(kind, 0, 20)]))
    assert missed_and_false(analysis, times) == (0, 0)
    assert seconds_in(analysis, UNREADABLE, DOUBTFUL) == pytest.approx(20, abs=1)
    assert seconds_in(analysis, meaning) > 17


def test_a_stretch_of_nothing_but_hum_is_put_to_a_person():
    times, samples = standstill(20)
    part(samples, 30, 49.5)[:] += np.sin(2 * np.pi * 50 * np.arange(4875) / RATE_HZ)
    analysis = analysis_of(samples)
    assert missed_and_false(analysis, times) == (0, 0)
    assert seconds_in(analysis, DOUBTFUL) == pytest.approx(20, abs=1)
