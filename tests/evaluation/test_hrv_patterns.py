from dataclasses import replace

import numpy as np
import pytest

from tests.evaluation.databases import hrv_patterns
from workstation.evaluation import hrv_patterns as patterns
from workstation.evaluation.hrv_patterns import SINE_PATTERNS, pulse_signal, pulse_times_s


def measured(result):
    return {reading.index.key: reading.measured for reading in result.readings}


def test_pattern_1_is_a_train_of_1_mv_100_ms_triangles_at_a_permitted_rate():
    signal, apexes_s = pulse_signal(60, start_s=100), pulse_times_s(100, 60)
    lead = signal.read(0, signal.sample_count)[0]
    assert 55 <= len(apexes_s) <= 75
    assert lead[np.rint(apexes_s * 250).astype(int)] == pytest.approx(1, abs=0.041)
    assert lead.sum() / 250 == pytest.approx(len(apexes_s) * 0.1 / 2, rel=0.02)


def test_every_triangle_of_pattern_1_counts_as_a_beat_and_the_worst_trial_is_the_noise_floor():
    result = hrv_patterns()[0]
    assert result.beats_counted == result.beats_given > 5000
    assert result.passed
    for reading in result.readings[1:]:
        assert len(reading.trials) == 3
        assert reading.measured == max(reading.trials)
    # No worse than the example of Table 201.106.
    assert measured(result)["sdnn_ms"] < 4.8
    assert measured(result)["rmssd_ms"] < 6.1


def test_beat_times_are_rounded_to_the_millisecond_without_drifting():
    times_s = replace(SINE_PATTERNS[0], mean_s=0.8004, swing_s=0).beat_times_s(800)
    assert times_s * 1000 == pytest.approx(np.rint(np.arange(1000) * 800.4), abs=1e-6)


@pytest.mark.parametrize(
    ("number", "table"),
    [
        (2, (24.75, 0, 24.75, 29.77, 0, 0, 0, 612.5)),
        (3, (49.50, 0, 49.50, 31.25, 0, 0, 2450, 0)),
        (4, (197.99, 0, 197.99, 125.87, 81.87, 39200, 0, 0)),
        (5, (98.99, 97.87, 14.00, 0.28, 0, 0, 0, 0)),
    ],
)
def test_patterns_2_to_5_meet_tables_aa_11_and_aa_14(number, table):
    result = hrv_patterns()[number - 1]
    found, power_ms2 = measured(result), {2: 612.5, 3: 2450, 4: 39200, 5: 9800}[number]
    for key, value in zip(("sdnn", "sdann", "asdnn", "rmssd"), table, strict=False):
        assert found[f"{key}_ms"] == pytest.approx(value, rel=0.04, abs=1), key
    assert found["pnn50_percent"] == pytest.approx(table[4], rel=0.04)
    for key, value in zip(("vlf_ms2", "lf_ms2", "hf_ms2"), table[5:], strict=True):
        assert found[key] == pytest.approx(value, abs=0.04 * value or 0.01 * power_ms2), key
    assert result.passed


@pytest.mark.parametrize(
    "fault", [{"sdnn_ms": 208.0}, {"hf_ms2": 400.0}, {"rmssd_ms": None}, {"nn_count": 9}]
)
def test_a_wrong_or_absent_index_fails_its_pattern(monkeypatch, fault):
    true = patterns.hrv_of_beat_times
    monkeypatch.setattr(
        patterns,
        "hrv_of_beat_times",
        lambda *given, **named: replace(true(*given, **named), **fault),
    )
    assert not patterns.run_sine_pattern(SINE_PATTERNS[2]).passed
