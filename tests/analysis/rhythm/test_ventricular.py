import numpy as np
import pytest

from workstation.analysis import EpisodeKind
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ as RATE
from workstation.analysis.perception.conditioning import conditioned
from workstation.analysis.rhythm import ventricular_episodes, vf_evidence
from workstation.recording import Span
from workstation.simulation.dipole import STANDARD_LEADS
from workstation.simulation.heartbeats import BeatKind, Heartbeats
from workstation.simulation.overlays import Overlay, OverlayKind
from workstation.simulation.rendering import render

SECONDS = 100
SINUS_S = np.arange(1, SECONDS, 0.8)


def drawn(time_s, kind=BeatKind.SINUS, **options):
    signal = render(Heartbeats.at(time_s, kind), SECONDS, **options)
    return conditioned(signal.read(0, signal.sample_count), signal.sampling_rate_hz)


def arrest(kind=OverlayKind.VENTRICULAR_FIBRILLATION, also=(), **options):
    """From 30 s to 70 s."""
    beating = SINUS_S[(SINUS_S < 29.6) | (SINUS_S > 70.5)]
    return drawn(beating, overlays=[Overlay(kind, 30, 70), *also], **options)


def found_s(ecg, gaps=()):
    episodes = ventricular_episodes(*vf_evidence(ecg), RATE, gaps)
    return [edge / RATE for episode in episodes for edge in (episode.span.start, episode.span.stop)]


@pytest.mark.parametrize(
    "kind", [OverlayKind.VENTRICULAR_FIBRILLATION, OverlayKind.VENTRICULAR_FLUTTER]
)
@pytest.mark.parametrize("leads", [("II",), ("II", "V1", "V5"), STANDARD_LEADS], ids=len)
def test_fibrillation_and_flutter_are_found_to_within_two_seconds(kind, leads):
    assert found_s(arrest(kind, leads=leads)) == pytest.approx([30, 70], abs=2)


def test_an_episode_is_vf_and_sure_of_it():
    (episode,) = ventricular_episodes(*vf_evidence(arrest()), RATE)
    assert episode.kind is EpisodeKind.VENTRICULAR_FIBRILLATION
    assert 0.8 < episode.confidence <= 1


def test_the_order_of_the_leads_changes_nothing():
    ecg = arrest()
    np.testing.assert_allclose(vf_evidence(ecg[::-1])[1], vf_evidence(ecg)[1], atol=1e-3)


@pytest.mark.parametrize("gain", [-1, 0.4, 20])
def test_polarity_and_scale_do_not_matter(gain):
    assert found_s(arrest() * np.float32(gain)) == pytest.approx([30, 70], abs=2)


def test_a_lead_that_is_off_does_not_hide_vf():
    ecg = arrest()
    ecg[0] = 0
    assert found_s(ecg) == pytest.approx([30, 70], abs=2)


def test_vf_lasts_through_a_burst_of_noise():
    ecg = arrest(also=[Overlay(OverlayKind.MOTION_NOISE, 45, 50, size=4)])
    assert found_s(ecg) == pytest.approx([30, 70], abs=2)


def test_waves_like_vf_in_one_lead_are_overruled_by_beats_in_another():
    waves = Overlay(OverlayKind.VENTRICULAR_FIBRILLATION, 30, 70, size=3, leads=(0,))
    assert found_s(drawn(SINUS_S, leads=("II", "V5"), overlays=[waves])) == []


@pytest.mark.parametrize("kind", [OverlayKind.MOTION_NOISE, OverlayKind.MUSCLE_NOISE])
@pytest.mark.parametrize("leads", [("II",), ("II", "V1", "V5")], ids=len)
def test_heavy_noise_is_not_vf(kind, leads):
    assert found_s(drawn(SINUS_S, leads=leads, overlays=[Overlay(kind, 10, 90, size=3)])) == []


@pytest.mark.parametrize("leads", [1, 2])
@pytest.mark.parametrize("step_mv", [0, 0.003, 0.03, 0.3])
def test_drift_with_no_heart_in_it_is_not_vf(leads, step_mv):
    walk = step_mv * np.cumsum(np.random.default_rng(2).normal(size=(leads, 150_000)), axis=1)
    assert found_s(conditioned(walk, 250)) == []


@pytest.mark.parametrize("kind", [BeatKind.VENTRICULAR, BeatKind.VENTRICULAR_2, BeatKind.ATRIAL])
@pytest.mark.parametrize(("bpm", "seconds"), [(130, 40), (180, 40), (180, 4)])
def test_a_monomorphic_tachycardia_is_not_vf(kind, bpm, seconds):
    run_s = np.arange(30.3, 30 + seconds, 60 / bpm)
    time_s = np.sort([*SINUS_S[(SINUS_S < 30) | (31 + seconds < SINUS_S)], *run_s])
    assert found_s(drawn(time_s, np.where(np.isin(time_s, run_s), kind, BeatKind.SINUS))) == []


def test_fibrillating_atria_in_a_long_pause_are_not_vf():
    assert found_s(arrest(OverlayKind.F_WAVES)) == []


def test_an_episode_stops_at_a_gap_but_not_at_a_moment_of_dropout():
    gaps = [Span(40 * RATE, 40 * RATE + 20), Span(50 * RATE, 55 * RATE)]
    edges_s = found_s(arrest(), gaps)
    assert edges_s == pytest.approx([30, 50, 55, 70], abs=2)
    assert edges_s[1] <= 50 < 55 <= edges_s[2]


@pytest.mark.parametrize("samples", [0, 63, 64, 200])
def test_a_scrap_of_signal_has_no_episode(samples):
    assert found_s(np.zeros((2, samples), dtype=np.float32)) == []
