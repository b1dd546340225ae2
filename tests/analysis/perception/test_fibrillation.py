import numpy as np
import pytest
import wfdb

from workstation.analysis.perception.conditioning import WORKING_RATE_HZ as RATE
from workstation.analysis.perception.conditioning import conditioned
from workstation.analysis.perception.fibrillation import Trace, vf_evidence
from workstation.simulation.dipole import STANDARD_LEADS
from workstation.simulation.heartbeats import BeatKind, Heartbeats
from workstation.simulation.overlays import Overlay, OverlayKind
from workstation.simulation.rendering import render

SECONDS = 60
SINUS_S = np.arange(1, SECONDS, 0.8)


def drawn(time_s, kind=BeatKind.SINUS, **options):
    signal = render(Heartbeats.at(time_s, kind), SECONDS, **options)
    return conditioned(signal.read(0, signal.sample_count), signal.sampling_rate_hz)


def arrest(*kinds, **options):
    """From 20 s to 40 s."""
    beating = SINUS_S[(SINUS_S < 19.6) | (SINUS_S > 40.5)]
    return drawn(beating, overlays=[Overlay(kind, 20, 40) for kind in kinds], **options)


def recorded(shared, name, start_s, stop_s):
    record = wfdb.rdrecord(str(shared / "ecg" / name), return_res=32)
    rate = round(record.fs)
    return conditioned(record.p_signal[start_s * rate : stop_s * rate].T, rate)


def share(trace, ecg, start_s=0, stop_s=np.inf):
    """Of the steps in that time, those in which this trace is the likeliest."""
    centres, log_probability = vf_evidence(ecg)
    within = (centres > start_s * RATE) & (centres < stop_s * RATE)
    return np.mean(log_probability[within].argmax(axis=1) == trace)


@pytest.mark.parametrize(
    "kind", [OverlayKind.VENTRICULAR_FIBRILLATION, OverlayKind.VENTRICULAR_FLUTTER]
)
@pytest.mark.parametrize("leads", [("II",), ("II", "V1", "V5"), STANDARD_LEADS], ids=len)
def test_fibrillation_and_flutter_are_marked_to_within_a_second(kind, leads):
    ecg = arrest(kind, leads=leads)
    assert share(Trace.VF, ecg, 21, 39) == 1
    assert share(Trace.BEATS, ecg, 0, 19) == share(Trace.BEATS, ecg, 41) == 1


@pytest.mark.parametrize(
    "spoil",
    [
        lambda ecg: ecg[:1],
        lambda ecg: -20 * ecg,
        lambda ecg: ecg * 0.07 / ecg.std(),
        lambda ecg: ecg.clip(-ecg.std(), ecg.std()),
        lambda ecg: ecg * [[0], [1]],
        lambda ecg: ecg + np.random.default_rng(1).normal(0, 0.5 * ecg.std(), ecg.shape),
    ],
    ids=["one lead", "inverted and large", "fine", "clipped", "a lead off", "noisy"],
)
def test_the_vf_of_a_patient_set_aside_is_found(shared, spoil):
    assert share(Trace.VF, spoil(recorded(shared, "vfdb/430", 780, 830))) > 0.8


def test_each_step_has_probabilities_whatever_the_order_of_the_leads():
    ecg = arrest(OverlayKind.VENTRICULAR_FIBRILLATION)
    _, log_probability = vf_evidence(ecg)
    np.testing.assert_allclose(np.exp(log_probability).sum(axis=1), 1, atol=1e-5)
    np.testing.assert_allclose(vf_evidence(ecg[::-1])[1], log_probability, atol=1e-3)


def test_beats_in_one_lead_overrule_waves_like_vf_in_another():
    waves = Overlay(OverlayKind.VENTRICULAR_FIBRILLATION, 20, 40, size=3, leads=(0,))
    assert share(Trace.BEATS, drawn(SINUS_S, leads=("II", "V5"), overlays=[waves])) == 1


@pytest.mark.parametrize(
    ("kind", "bpm"), [(BeatKind.VENTRICULAR, 180), (BeatKind.NO_P, 220), (BeatKind.NO_P, 300)]
)
def test_a_monomorphic_tachycardia_is_beats(kind, bpm):
    assert share(Trace.BEATS, drawn(np.arange(0.5, SECONDS, 60 / bpm), kind, leads=("II",))) > 0.95


@pytest.mark.parametrize("kind", [OverlayKind.MOTION_NOISE, OverlayKind.MUSCLE_NOISE])
def test_beats_in_heavy_noise_are_beats(kind):
    ecg = drawn(SINUS_S, leads=("II",), overlays=[Overlay(kind, 5, 55, size=3)])
    assert share(Trace.BEATS, ecg) > 0.95


@pytest.mark.parametrize("rate", [128, 250, 1000])
@pytest.mark.parametrize("size_mv", [0.2, 5])
@pytest.mark.parametrize("leads", [1, 3])
def test_white_noise_is_noise(rate, size_mv, leads):
    white = np.random.default_rng(1).normal(0, size_mv, (leads, SECONDS * rate))
    assert share(Trace.NOISE, conditioned(white, rate)) > 0.95


def test_the_drift_of_a_loose_electrode_is_noise():
    walk = np.cumsum(np.random.default_rng(2).normal(0, 0.03, (1, SECONDS * 250)), axis=1)
    assert share(Trace.NOISE, conditioned(walk, 250)) > 0.95


@pytest.mark.parametrize("kinds", [(), (OverlayKind.F_WAVES,)], ids=len)
def test_a_standstill_is_flat_even_if_the_atria_fibrillate(kinds):
    assert share(Trace.FLAT, arrest(*kinds), 22, 38) > 0.9


@pytest.mark.parametrize(("samples", "steps"), [(0, 0), (63, 0), (64, 1), (200, 3)])
def test_a_scrap_of_signal_gives_whole_steps(samples, steps):
    centres, log_probability = vf_evidence(np.zeros((2, samples), dtype=np.float32))
    assert (len(centres), log_probability.shape) == (steps, (steps, len(Trace)))
