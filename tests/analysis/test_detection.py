import numpy as np
import pytest

from tests.analysis.known_truth import (
    RATE_HZ,
    analysis_of,
    bumps,
    letters,
    missed_and_false,
    samples_of,
    steady,
)
from workstation.analysis import AnalysisSettings, analyze
from workstation.errors import Cancelled, HolterError
from workstation.recording import Signal, Span
from workstation.simulation.overlays import Overlay, OverlayKind

TWELVE = ("I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")
TIMES = steady(0.3, 59.7)


def test_beats_are_found_from_the_first_second_to_the_last():
    analysis = analysis_of(samples_of(TIMES, 60))
    assert missed_and_false(analysis, TIMES) == (0, 0)
    assert set(letters(analysis)) == {"N"}
    assert analysis.episodes == ()


def test_intervals_are_true_to_a_sample():
    position = analysis_of(samples_of(TIMES, 60)).beats.position
    assert np.abs(np.diff(position) - np.diff(TIMES) * RATE_HZ).max() < 1.5


@pytest.mark.parametrize("bpm", [20, 30, 120, 200, 250, 300])
def test_any_heart_rate_is_followed(bpm):
    times = steady(1, 59.5, bpm)
    analysis = analysis_of(samples_of(times, 60, pr_ms=160 if bpm < 200 else 110))
    assert missed_and_false(analysis, times) == (0, 0)


@pytest.mark.parametrize("rate_hz", [100, 128, 129.77, 257, 1000, 10_000])
def test_any_sampling_rate_serves(rate_hz):
    analysis = analysis_of(samples_of(TIMES, 60, sampling_rate_hz=rate_hz), rate_hz)
    assert missed_and_false(analysis, TIMES, rate_hz) == (0, 0)
    assert set(letters(analysis)) == {"N"}


@pytest.mark.parametrize("leads", [("II",), ("V1",), ("aVL",), ("aVR", "III"), TWELVE])
def test_any_leads_serve(leads):
    analysis = analysis_of(samples_of(TIMES, 60, leads=leads))
    assert missed_and_false(analysis, TIMES) == (0, 0)
    assert set(letters(analysis)) == {"N"}


@pytest.mark.parametrize("qrs_mv", [0.15, 5])
@pytest.mark.parametrize("offset_mv", [0, -300, 300])
def test_small_and_large_complexes_are_found_on_any_offset(qrs_mv, offset_mv):
    samples = samples_of(TIMES, 60, leads=("II",))
    samples *= qrs_mv / np.ptp(samples[:, 30:120])
    assert missed_and_false(analysis_of(samples + offset_mv), TIMES) == (0, 0)


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_mains_hum_as_large_as_the_qrs_changes_nothing(mains_hz):
    samples = samples_of(TIMES, 60)
    hum = np.sin(2 * np.pi * mains_hz * np.arange(samples.shape[1]) / RATE_HZ)
    assert missed_and_false(analysis_of(samples + hum), TIMES) == (0, 0)


def test_a_t_wave_taller_than_the_qrs_is_no_beat():
    samples = bumps(TIMES, 60, 0.012) + 1.2 * bumps(TIMES + 0.26, 60, 0.04)
    assert missed_and_false(analysis_of(samples), TIMES) == (0, 0)


@pytest.mark.parametrize("fault", ["missing", "flat", "railed", "loose", "noise"])
def test_losing_one_lead_loses_no_beats(fault):
    loose = [Overlay(OverlayKind.LOOSE_LEAD, 20, 40, leads=(0,))] if fault == "loose" else []
    samples = samples_of(TIMES, 60, leads=("II", "V1"), overlays=loose)
    lost = samples[0, 20 * RATE_HZ : 40 * RATE_HZ]
    noise = np.random.default_rng(1).normal(0, 2, len(lost))
    lost[:] = {"missing": np.nan, "flat": 0, "railed": 5, "loose": lost, "noise": noise}[fault]
    analysis = analysis_of(samples)
    assert missed_and_false(analysis, TIMES) == (0, 0)
    assert set(letters(analysis)) == {"N"}
    assert analysis.episodes == ()
    first, second = (sum(s.length for s in lead) / RATE_HZ for lead in analysis.unreadable_by_lead)
    assert (first, second) == (pytest.approx(20, abs=3), 0)


def test_a_lead_that_was_not_chosen_is_not_analysed():
    samples = np.vstack([bumps(steady(0.7, 60, 100), 60, 0.012), samples_of(TIMES, 60)[0]])
    analysis = analyze(Signal.from_array(samples, RATE_HZ), AnalysisSettings(leads=(1,)))
    assert missed_and_false(analysis, TIMES) == (0, 0)
    assert analysis.unreadable_by_lead == ((Span(0, 60 * RATE_HZ),), ())


@pytest.mark.parametrize("leads", [(3,), (-1,)])
def test_a_lead_that_does_not_exist_is_refused(leads):
    with pytest.raises(HolterError, match="choose 1 to 3 of its 3"):
        analyze(Signal.from_array(samples_of(TIMES, 5), RATE_HZ), AnalysisSettings(leads))


@pytest.mark.parametrize(("seconds", "beats"), [(0, 0), (0.01, 0), (0.8, 1), (3.3, 4)])
def test_the_shortest_recordings_are_analysed(seconds, beats):
    samples = samples_of(TIMES, 5)[:, : round(seconds * RATE_HZ)]
    assert len(analysis_of(samples).beats) == beats


def test_progress_rises_to_one_and_can_cancel():
    signal, shares = Signal.from_array(samples_of(TIMES, 60), RATE_HZ), []
    analyze(signal, progress=shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1

    def cancel(_share):
        raise Cancelled

    with pytest.raises(Cancelled):
        analyze(signal, progress=cancel)
