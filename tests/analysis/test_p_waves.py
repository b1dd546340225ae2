import numpy as np
import pytest

from tests.analysis.known_truth import RATE_HZ, samples_of, steady
from workstation.analysis.p_waves import find_p_waves
from workstation.recording import Signal, Span
from workstation.simulation import dipole
from workstation.simulation.heartbeats import BeatKind
from workstation.simulation.overlays import Overlay, OverlayKind

DURATION_S = 30
BEATS_S = steady(1, 29.5)


def peaks_s(beats_s, pr_ms=160):
    return beats_s - (dipole.NARROW.qrs_ms / 2 + pr_ms - dipole.P_WAVE_MS / 2) / 1000


def marks_s(samples_mv, rate_hz=RATE_HZ):
    signal = Signal.from_array(samples_mv, rate_hz)
    return find_p_waves(signal, Span(0, signal.sample_count)) / rate_hz


def near(times_s):
    return pytest.approx(times_s, abs=0.03)


def p_waves_alone(beats_s):
    with_p, without = (
        samples_of(beats_s, DURATION_S, kind) for kind in (BeatKind.SINUS, BeatKind.NO_P)
    )
    return with_p - without


@pytest.mark.parametrize("rate_hz", [100, 128, 199.8, 257, 360, 1000])
@pytest.mark.parametrize("leads", [("II",), ("II", "V1", "V5"), ("II", "V1", "V5") * 4])
def test_each_sinus_beat_has_one_mark(rate_hz, leads):
    samples_mv = samples_of(BEATS_S, DURATION_S, sampling_rate_hz=rate_hz, leads=leads)
    assert marks_s(samples_mv, rate_hz) == near(peaks_s(BEATS_S))


@pytest.mark.parametrize(("bpm", "pr_ms"), [(40, 160), (120, 140), (60, 320)])
def test_the_mark_follows_the_wave(bpm, pr_ms):
    beats_s = steady(1, 29.5, bpm)
    assert marks_s(samples_of(beats_s, DURATION_S, pr_ms=pr_ms)) == near(peaks_s(beats_s, pr_ms))


@pytest.mark.parametrize(
    "conducted", [np.s_[::2], np.s_[::3], np.r_[:10, 31:34]], ids=["2:1", "3:1", "standstill"]
)
def test_blocked_p_waves_are_marked(conducted):
    ventricles = samples_of(BEATS_S[conducted], DURATION_S, BeatKind.NO_P)
    assert marks_s(ventricles + p_waves_alone(BEATS_S)) == near(peaks_s(BEATS_S))


def test_in_complete_block_most_p_waves_are_marked_and_nothing_else():
    ventricles = samples_of(steady(1.3, 29.5, 38), DURATION_S, BeatKind.NO_P)
    found_s = marks_s(ventricles + p_waves_alone(BEATS_S))
    assert np.abs(found_s[:, None] - peaks_s(BEATS_S)).min(axis=1).max() < 0.03
    assert len(found_s) > 0.75 * len(BEATS_S)


def test_a_sinus_pause_has_no_mark():
    beats_s = np.delete(BEATS_S, [10, 20, 21, 22])
    assert marks_s(samples_of(beats_s, DURATION_S)) == near(peaks_s(beats_s))


@pytest.mark.parametrize("kind", [BeatKind.NO_P, BeatKind.VENTRICULAR, BeatKind.PACED])
def test_beats_without_p_waves_have_no_marks(kind):
    assert not len(marks_s(samples_of(BEATS_S, DURATION_S, kind)))


def test_fibrillation_has_no_marks():
    beats_s = np.cumsum(np.random.default_rng(1).uniform(0.4, 1.1, 38))
    waves = [Overlay(OverlayKind.F_WAVES, 0, DURATION_S)]
    assert not len(marks_s(samples_of(beats_s, DURATION_S, BeatKind.NO_P, overlays=waves)))


@pytest.mark.parametrize("level_mv", [np.nan, 0, 3])
def test_a_dead_lead_has_no_marks_and_hides_none(level_mv):
    samples_mv = samples_of(BEATS_S, DURATION_S)
    samples_mv[1] = level_mv
    assert marks_s(samples_mv) == near(peaks_s(BEATS_S))
    assert not len(marks_s(samples_mv[1:2]))


def test_nothing_is_marked_in_a_gap_or_just_after_it():
    samples_mv = samples_of(BEATS_S, DURATION_S)
    start, stop = np.round((BEATS_S[[10, 13]] + [0.1, -0.4]) * RATE_HZ).astype(int)
    samples_mv[:, start:stop] = samples_mv[:, ::500] = np.nan
    assert marks_s(samples_mv) == near(peaks_s(np.delete(BEATS_S, [11, 12, 13])))


@pytest.mark.parametrize("rate_hz", [128, 257, 360])
def test_the_marks_are_the_same_wherever_the_span_begins(rate_hz):
    noise = [Overlay(OverlayKind.MUSCLE_NOISE, 0, DURATION_S)]
    samples_mv = samples_of(BEATS_S, DURATION_S, sampling_rate_hz=rate_hz, overlays=noise)
    signal = Signal.from_array(samples_mv, rate_hz)
    whole = find_p_waves(signal, Span(-5000, signal.sample_count + 5000)).tolist()
    assert len(whole) > 10
    for start in [*whole, *(mark + 1 for mark in whole)]:
        for stop in (start, start + 1, start + 5 * rate_hz):
            expected = [mark for mark in whole if start <= mark < stop]
            assert find_p_waves(signal, Span(start, stop)).tolist() == expected
