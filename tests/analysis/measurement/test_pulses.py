from dataclasses import replace

import numpy as np
import pytest
from scipy import signal as filters

from tests.language.reading import english_words
from workstation.analysis import Beats, Label
from workstation.analysis.measurement import (
    LeadCorrection,
    Measurements,
    SkewStatus,
    assess_skew,
    corrected_signal,
    find_pulses,
)
from workstation.language import translated
from workstation.recording import Lead, Signal, Span
from workstation.simulation import dipole
from workstation.simulation.heartbeats import BeatKind
from workstation.study.storage.codec import decoded, encoded

NOT_ADVISED = "channel-to-channel time comparison is not advised"


def rectangles(time_s, width_s=0.2, period_s=1.0):
    return ((time_s - 0.4003) % period_s < width_s).astype(np.float32)


def calibrate(case, start_s, stop_s, delay_ms=0, heights=(1, 1), **shape):
    """Replace a stretch of the ECG by pulses, which come late in the second lead."""
    inside = (case.time_s >= start_s) & (case.time_s < stop_s)
    for row, height, late_s in zip(case.samples, heights, (0, delay_ms / 1000), strict=True):
        row[inside] = height * rectangles(case.time_s[inside] - late_s, **shape)
    case.beats = case.beats[~inside[case.beats.position]]
    return case


def pace(case, lead_ms=60, delay=0, heights=(2, -1)):
    spikes = case.beats.position - round(lead_ms * case.rate / 1000)
    case.samples[0, spikes] += heights[0]
    case.samples[1, spikes + delay] += heights[1]
    return spikes


@pytest.mark.parametrize("rate", [128, 250, 360, 1000])
@pytest.mark.parametrize("height", [0.5, -2, 250])
def test_every_spike_is_found_once_and_bridged(simulated, rate, height):
    case = simulated(60, rate)
    clean = case.samples.copy()
    spikes = pace(case, lead_ms=230, heights=(height, height / 2))
    assert case.measure().spikes.tolist() == spikes.tolist()
    bridged = find_pulses(case.samples, rate).removed_from(case.samples)
    assert np.abs(bridged - clean).max() < 0.08


@pytest.mark.parametrize("rate", [128, 250, 500])
def test_a_spike_on_the_foot_of_its_paced_beat_is_found(simulated, rate):
    case = simulated(60, rate, kind=BeatKind.PACED)
    spikes = pace(case, lead_ms=dipole.APICAL.qrs_ms / 2, heights=(0.5, 0))
    assert case.measure().spikes.tolist() == spikes.tolist()


def test_both_chambers_spikes_are_found(simulated):
    case = simulated(60, 500)
    expected = np.sort(np.r_[pace(case, 220), pace(case, 60)])
    assert case.measure().spikes.tolist() == expected.tolist()


def test_spikes_that_track_an_irregular_rhythm_or_do_not_capture_are_kept(simulated):
    case = simulated(60)
    case.beats = case.beats[np.random.default_rng(2).random(len(case.beats)) < 0.5]
    spikes = pace(case)
    assert case.measure().spikes.tolist() == spikes.tolist()
    case = simulated(60)
    spikes = pace(case)
    case.beats = Beats.at([])
    assert case.measure().spikes.tolist() == spikes.tolist()


def test_random_clicks_are_not_a_pacemaker(simulated):
    case = simulated(300)
    case.samples[0, np.random.default_rng(3).integers(0, 75_000, 200)] += 1
    assert len(find_pulses(case.samples, 250).spikes) > 100
    assert not len(case.measure().spikes)


@pytest.mark.parametrize("rate", [200, 250, 360, 500, 1000])
def test_the_narrowest_r_wave_of_the_standards_is_not_a_spike(rate):
    time_s = np.arange(60 * rate) / rate
    triangles = 1.5 * np.maximum(1 - np.abs(time_s % 0.9137 - 0.5) / 0.01, 0)
    assert not len(find_pulses(triangles[None], rate).spikes)


def test_the_blurred_spikes_of_record_102_are_found(real):
    case = real("mitdb/102")
    paced = np.count_nonzero(case.beats.label == Label.PACED)
    assert 0.98 * paced < len(case.measure().spikes) <= paced


@pytest.mark.parametrize(
    "record",
    ["mitdb/108", "mitdb/119", "mitdb/203", "mitdb/207", "svdb/800", "svdb/887", "ltafdb-hour/01"],
)
def test_noisy_records_show_no_pacemaker_calibration_or_skew(real, record):
    found = real(record).measure()
    assert (len(found.spikes), found.calibration, found.skew) == (0, (), ())


@pytest.mark.parametrize("rate", [128, 250, 1000])
@pytest.mark.parametrize("width_s", [0.1, 0.2, 0.5])
def test_calibration_pulses_are_measured_in_each_lead(simulated, rate, width_s):
    case = calibrate(simulated(60, rate), 20, 30, heights=(0.8, -1.3), width_s=width_s)
    case.samples += np.random.default_rng(4).normal(0, 0.005, case.samples.shape)
    found = case.measure()
    assert [lead.height_mv for lead in found.calibration] == pytest.approx([0.8, 1.3], rel=0.01)
    assert found.calibration[0].gain == pytest.approx(1.25, rel=0.01)
    assert found.calibration[0].pulse_count == 10
    (span,) = found.calibration_spans
    assert (span.start / rate, span.stop / rate) == pytest.approx((20, 30), abs=0.5)
    assert assess_skew(found, case.signal).skew_ms < 1
    bridged = find_pulses(case.samples, rate).removed_from(case.samples)
    assert np.ptp(bridged[0, 21 * rate : 29 * rate]) < 0.1


def test_a_tape_recorders_droop_and_slow_edges_do_not_change_the_height(simulated):
    case = calibrate(simulated(60, 360), 0, 60)
    band = filters.butter(1, (0.1, 40), "bandpass", fs=360, output="sos")
    case.samples = filters.sosfilt(band, case.samples)
    assert case.measure().calibration[0].height_mv == pytest.approx(1, abs=0.04)


def test_the_pulses_of_a_real_tape_are_found(real):
    case = real("ltafdb-hour/10")
    found = case.measure()
    assert assess_skew(found, case.signal).skew_ms < 1000 / 128
    pulsing = Span(1400, 4100)
    assert sum(span.overlap(pulsing) for span in found.calibration_spans) > 0.8 * pulsing.length
    settled = case.samples[:, 3000:4050]  # the pulses grow while the tape gathers speed
    low, high = np.percentile(settled, [25, 75], axis=1)
    heights = [np.median(lead.height_mv) for lead in find_pulses(settled, 128).calibration_by_lead]
    assert heights == pytest.approx((high - low).tolist(), abs=0.03)


def test_pulses_laid_over_the_ecg_do_not_hide_it(simulated):
    case = simulated(30)
    case.samples += rectangles(case.time_s, 0.1)
    pulses = find_pulses(case.samples, 250)
    assert len(pulses.calibration_by_lead[0]) > 10
    assert all(span.length < 250 for span in pulses.calibration_spans)


def test_a_lone_pulse_of_the_standards_size_is_enough(simulated):
    assert calibrate(simulated(30), 10, 11, delay_ms=40).skew().skew_ms == pytest.approx(40, abs=4)


def test_pulses_in_one_lead_leave_the_other_to_be_analysed(simulated):
    case = simulated(30)
    case.samples[0] = rectangles(case.time_s)
    pulses = find_pulses(case.samples, 250)
    assert pulses.calibration_spans == ()
    assert np.array_equal(pulses.removed_from(case.samples), [0 * case.time_s, case.samples[1]])


@pytest.mark.parametrize("rate_bpm", [140, 200, 280])
def test_a_tachycardia_that_saturates_the_amplifier_is_not_calibration(rate_bpm):
    wave = np.clip(30 * np.sin(2 * np.pi * rate_bpm / 60 * np.arange(5000) / 250), -2.5, 2.5)
    assert find_pulses(wave[None], 250).calibration_spans == ()


@pytest.mark.parametrize("rate", [128, 250, 1000])
def test_regular_flat_topped_ventricular_beats_are_not_calibration(rate):
    beats = np.interp(np.arange(20 * rate) / rate % 1.0, [0.3, 0.325, 0.4, 0.425], [0, 1, 1, 0])
    assert not len(find_pulses(beats[None], rate).calibration_by_lead[0])


def test_pulses_and_spikes_across_a_chunks_edge_count_once(simulated):
    case = calibrate(simulated(1260), 1195, 1205)
    found = case.measure()
    assert (found.calibration[0].pulse_count, len(found.calibration_spans)) == (10, 1)
    case = simulated(1260)
    assert len(pace(case)) == len(case.measure().spikes)


@pytest.mark.parametrize("rate", [128, 360, 1000])
@pytest.mark.parametrize("delay_ms", [0, 9, -31, 45, 150])
def test_skew_is_measured_to_one_sample_from_pulses_anywhere(simulated, rate, delay_ms):
    skew = calibrate(simulated(60, rate), 40, 48, delay_ms).skew()
    assert skew.status is SkewStatus.MEASURED
    assert skew.pairs[0].skew_ms == pytest.approx(delay_ms, abs=1000 / rate)
    assert (skew.warning is not None) == (abs(delay_ms) > 20)


@pytest.mark.parametrize(("delay_ms", "warned"), [(19, False), (20, True)])
def test_skew_of_20_ms_or_more_warns_with_its_value(simulated, delay_ms, warned):
    warning = calibrate(simulated(20, 1000), 0, 10, delay_ms).skew().warning
    expected = f"Channel skew of 20.0 ms between ECG 1 and ECG 2: {NOT_ADVISED}."
    assert warning == (expected if warned else None)


def test_the_worst_of_several_trains_is_reported(simulated):
    case = calibrate(calibrate(simulated(90), 0, 20), 70, 75, delay_ms=32)
    assert case.skew().skew_ms == pytest.approx(32)


def test_skew_comes_from_spikes_only_without_pulses(simulated):
    case = simulated(60)
    pace(case, lead_ms=100, delay=7)
    assert case.skew().summary == "28.0 ms, from pacemaker spikes"
    assert calibrate(case, 0, 10, delay_ms=8).skew().summary == "8.0 ms, from calibration pulses"


def test_smeared_onsets_give_no_skew(real):
    assert real("mitdb/217").skew().status is SkewStatus.NOT_MEASURED


def test_with_nothing_to_measure_from_skew_is_not_zero(simulated):
    skew = simulated().skew()
    assert (skew.skew_ms, skew.summary, skew.warning) == (None, "not measured", None)


def test_qrs_timing_alone_raises_no_skew_warning(simulated):
    case = simulated()
    case.samples[1] = np.roll(case.samples[1], 28)
    skew = case.skew()
    assert (skew.status, skew.warning, case.measure().skew) == (SkewStatus.NOT_MEASURED, None, ())


def test_a_stored_lag_from_qrs_timing_is_read_and_ignored(simulated):
    lag = {"first": 0, "second": 1, "source": "QRS timing", "least_ms": 112.0, "most_ms": 112.0}
    stored = decoded(encoded({"skew": [lag]}), Measurements)
    assert stored.skew[0].most_ms == 112
    skew = assess_skew(stored, simulated(10).signal)
    assert (skew.summary, skew.warning, skew.corrections_ms) == ("not measured", None, (0, 0))


def test_a_declared_delay_is_added(simulated):
    case = simulated(30)
    signal = replace(case.signal, leads=(Lead("II"), Lead("V5", declared_skew_ms=10)))
    assert assess_skew(case.measure(), signal).status is SkewStatus.DECLARED
    skew = assess_skew(calibrate(case, 0, 10, 12).measure(), signal)
    assert skew.skew_ms == pytest.approx(22)
    assert NOT_ADVISED in skew.warning


def test_skew_is_told_in_the_readers_language_with_every_clause(foreign, simulated):
    case = calibrate(simulated(30), 0, 10, delay_ms=-40)
    signal = replace(case.signal, leads=(Lead("II"), Lead("V5", declared_skew_ms=10)))
    skew = assess_skew(case.measure(), signal, [LeadCorrection(delay_ms=4), LeadCorrection()])
    assert skew.summary.count("; ") == 2
    assert not english_words(translated(skew.summary) + translated(skew.warning))
    assert {"ru": "26,0 мс", "zh": "26.0 ms"}[foreign] in translated(skew.warning)


def test_the_offered_correction_cancels_the_skew_and_is_disclosed(simulated):
    case = calibrate(simulated(30), 0, 10, delay_ms=-40)
    corrections = [LeadCorrection(delay_ms=ms) for ms in case.skew().corrections_ms]
    skew = case.skew(corrections=corrections)
    assert (skew.skew_ms, skew.warning) == (0, None)
    assert "operator moved ECG 1 by -40.0 ms" in skew.summary
    assert np.array_equal(*corrected_signal(case.signal, corrections).read(0, 2000))


def test_a_known_skew_does_not_widen_the_qrs(simulated):
    case = calibrate(simulated(180), 0, 10)
    true = case.intervals().qrs_ms
    case.samples[1] = np.roll(case.samples[1], 10)
    assert case.intervals().qrs_ms == pytest.approx(true, abs=4)


def test_a_gain_scales_a_lead_and_makes_it_calibrated():
    signal = replace(Signal.from_array(np.ones((1, 9)), 250), leads=(Lead("II", False),))
    corrected = corrected_signal(signal, [LeadCorrection(gain=1.25)])
    assert corrected.leads[0].calibrated
    assert corrected.read(0, 9) == pytest.approx(1.25)
