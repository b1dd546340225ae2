import re

import numpy as np
import pytest

from workstation.analysis import Label
from workstation.simulation.overlays import CALIBRATION_WIDTH_S
from workstation.simulation.patient import LOOSE_LEAD, ST_DEPRESSION_UV, simulate
from workstation.simulation.rendering import SAMPLING_RATE_HZ as RATE
from workstation.simulation.script import DAY_S, SHORT_S, Feature

II, V1, V5 = range(3)


@pytest.fixture(scope="module", params=[SHORT_S, DAY_S], ids=["short", "day"])
def patient(request):
    return simulate(request.param)


def beats_in(truth, span):
    return truth.beats[truth.beats.rows_between(span.start, span.stop + 1)]


def letters(beats):
    return "".join(Label(label).letter for label in beats.label)


def average_beat(signal, positions):
    """From 300 ms before the middle of the QRS to 300 ms after."""
    return np.mean([signal.read(at - 75, at + 75) for at in positions], axis=0)


def test_every_feature_is_shown(patient):
    assert {feature for feature, _ in patient[1].events} == set(Feature)


def test_a_window_is_the_same_however_it_is_read(patient):
    signal, truth = patient
    for _, span in truth.events:
        start = max(span.start - 1000, 0)
        whole = signal.read(start, start + 3000)
        pieces = [signal.read(start + a, start + b) for a, b in ((0, 1), (1, 1237), (1237, 3000))]
        np.testing.assert_allclose(np.hstack(pieces), whole, atol=1e-6)


def test_the_seed_alone_decides_the_patient():
    (first, truth), (again, same), (other, another) = (simulate(60, seed) for seed in (1, 1, 2))
    assert truth == same != another
    assert np.array_equal(first.read(0, 15_000), again.read(0, 15_000))
    assert not np.array_equal(first.read(0, 15_000), other.read(0, 15_000))


def test_a_brief_recording_has_no_truth_beyond_its_end():
    signal, truth = simulate(70)
    assert signal.sample_count == 70 * RATE
    assert truth.beats.position[-1] < signal.sample_count
    assert max(span.stop for _, span in truth.events) == signal.sample_count


@pytest.mark.parametrize(
    ("feature", "pattern"),
    [
        (Feature.COUPLET, "VV"),
        (Feature.VT, "V{8}"),
        (Feature.SVT, "S{16,}"),
        (Feature.BIGEMINY, "V(NV){9,}"),
        (Feature.TRIGEMINY, "V(NNV){6,}"),
        (Feature.AF, "N+"),
    ],
)
def test_each_arrhythmia_has_its_pattern_of_beats(patient, feature, pattern):
    truth = patient[1]
    for span in truth.spans(feature):
        assert re.fullmatch(pattern, letters(beats_in(truth, span)))


def test_stray_ectopics_form_no_pattern_outside_the_script(patient):
    text = letters(patient[1].beats)
    assert [len(run) for run in re.findall("V{2,}", text)] == [2, 2, 8, 2]
    assert len(re.findall("S{2,}", text)) == 1
    assert len(re.findall("V(?:NV)+", text)) == len(re.findall("V(?:NNV)+", text)) == 1


def test_the_scripted_pause_is_the_only_interval_over_two_seconds(patient):
    truth = patient[1]
    (row,) = np.flatnonzero(np.diff(truth.beats.position) > 2 * RATE)
    (pause,) = truth.spans(Feature.PAUSE)
    assert (pause.start, pause.stop) == tuple(truth.beats.position[row : row + 2])
    assert pause.length / RATE == pytest.approx(3.2, abs=0.005)


def test_the_heart_is_slower_by_night():
    hourly_bpm = np.bincount(simulate()[1].beats.position // (3600 * RATE)) / 60
    assert hourly_bpm[16:22].max() < 65 < 68 < hourly_bpm[:12].min()


def test_calibration_pulses_are_one_millivolt_in_every_lead(patient):
    signal, truth = patient
    (span,) = truth.spans(Feature.CALIBRATION)
    samples = signal.read(span.start, span.stop)
    assert set(np.unique(samples)) == {0.0, 1.0}
    assert (samples.sum(axis=1) == 8 * CALIBRATION_WIDTH_S * RATE).all()


def test_fibrillation_is_irregular_and_has_no_p_wave(patient):
    signal, truth = patient
    (span,) = truth.spans(Feature.AF)
    during = beats_in(truth, span).position[:150]
    sinus = truth.beats.position[truth.beats.position < span.start][-30:]
    assert np.std(np.diff(during)) > 0.2 * np.mean(np.diff(during))
    late = during[1:][np.diff(during) > 0.65 * RATE]
    p_mv = [np.ptp(average_beat(signal, beats)[II, 15:55]) for beats in (sinus, late)]
    assert p_mv[0] > 0.1 > 0.04 > p_mv[1]


def test_the_st_episode_is_as_deep_as_declared(patient):
    signal, truth = patient
    (span,) = truth.spans(Feature.ST_DEPRESSION)
    normal = truth.beats.position[truth.beats.label == Label.NORMAL]

    def level_uv(near):
        beat = average_beat(signal, normal[np.argsort(np.abs(normal - near))[:60]])[V5]
        return 1000 * (beat[75 + 26] - beat[75 - 15])  # J + 60 ms against the PR segment

    shift_uv = level_uv((span.start + span.stop) // 2) - level_uv(span.start - 20 * RATE)
    assert shift_uv == pytest.approx(ST_DEPRESSION_UV, abs=25)


def test_only_the_loose_lead_goes_flat(patient):
    signal, truth = patient
    (span,) = truth.spans(Feature.LOOSE_LEAD)
    swing_mv = np.ptp(signal.read(span.start + 10 * RATE, span.start + 20 * RATE), axis=1)
    assert (swing_mv < 0.05).tolist() == [lead == LOOSE_LEAD for lead in range(3)]
