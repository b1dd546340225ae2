import numpy as np
import pytest

from workstation.recording import Signal
from workstation.study.display import DisplayFilter, decimated, filtered

ST_FILTERS = [choice for choice in DisplayFilter if choice.keeps_st]


def shown(wave, duration_s, rate_hz=500, choice=DisplayFilter.DIAGNOSTIC):
    time_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    signal = Signal.from_array(wave(time_s), rate_hz)
    return filtered(signal, 0, signal.sample_count, choice)[0]


def response(hertz, choice=DisplayFilter.DIAGNOSTIC, offset_mv=0, rate_hz=500):
    output = shown(lambda t: offset_mv + np.sin(2 * np.pi * hertz * t), 80, rate_hz, choice)
    return np.sqrt(2) * output[20 * rate_hz : 60 * rate_hz].std()


@pytest.mark.parametrize("offset_mv", [-300, 0, 300])
def test_default_passes_0_05_to_60_hz_whatever_the_offset(offset_mv):
    assert 0.85 < response(0.05, offset_mv=offset_mv) < 1
    for hertz in (0.67, 1, 5, 10, 20, 40, 55, 60):
        assert response(hertz, offset_mv=offset_mv) == pytest.approx(1, abs=0.005)


@pytest.mark.parametrize("choice", ST_FILTERS)
@pytest.mark.parametrize("offset_mv", [-300, 300])
def test_3_mv_pulse_leaves_the_baseline_level(choice, offset_mv):
    output = shown(lambda t: offset_mv + 3.0 * ((t >= 20) & (t < 20.1)), 40, choice=choice)
    before, after = output[:9950], output[10100:]
    assert abs(after[0] - before[-1]) < 0.01
    assert np.abs(np.diff(after[::50])).max() / 0.1 < 0.05
    assert (output.max() - before[-1]) / 3 < 1.1
    assert abs(before[0]) < 0.001


@pytest.mark.parametrize("choice", ST_FILTERS)
def test_st_level_stays_true_at_a_slow_rate(choice):
    def beats(t):
        phase = t % 1.5
        return 2 * np.exp(-(((phase - 0.5) / 0.015) ** 2)) - 0.2 * ((phase > 0.55) & (phase < 0.8))

    output = shown(beats, 60, choice=choice)
    assert output[15320] - output[15200] == pytest.approx(-0.2, abs=0.005)


@pytest.mark.parametrize("rate_hz", [128, 250, 1000])
@pytest.mark.parametrize(
    ("choice", "low_hz", "high_hz"),
    [(DisplayFilter.MONITOR, 0.5, 40), (DisplayFilter.STRONG, 1, 25)],
)
def test_a_filter_has_the_corners_that_its_title_names(choice, low_hz, high_hz, rate_hz):
    assert f"{low_hz}–{high_hz} Hz, not for ST" in choice.title
    for hertz in (low_hz, high_hz):
        assert response(hertz, choice, rate_hz=rate_hz) == pytest.approx(0.72, abs=0.04)


def test_muscle_filter_keeps_40_hz_and_removes_mains_hum():
    assert response(40, DisplayFilter.MUSCLE) > 0.7
    assert max(response(hertz, DisplayFilter.MUSCLE) for hertz in (50, 60)) < 0.01


@pytest.mark.parametrize("choice", DisplayFilter)
def test_no_filter_delays_a_peak(choice):
    assert shown(lambda t: np.exp(-(((t - 5) / 0.01) ** 2)), 10, choice=choice).argmax() == 2500


@pytest.mark.parametrize("choice", DisplayFilter)
def test_a_sample_is_the_same_in_any_window(choice):
    signal = Signal.from_array(
        np.random.default_rng(0).normal(size=(2, 30_000)).cumsum(1) / 50, 250
    )
    whole = filtered(signal, 0, 30_000, choice)
    np.testing.assert_allclose(filtered(signal, 9000, 9100, choice), whole[:, 9000:9100], atol=1e-4)


@pytest.mark.parametrize("choice", DisplayFilter)
def test_a_gap_keeps_its_place_and_does_not_ring(choice):
    output = shown(lambda t: np.where((t >= 10) & (t < 50), np.nan, 300.0), 60, 100, choice)
    assert np.flatnonzero(np.isnan(output)).tolist() == list(range(1000, 5000))
    assert np.nanmax(np.abs(output)) < 0.001


def test_decimation_keeps_every_peak_in_order_of_time():
    samples = np.zeros(1003)
    samples[[7, 9, 500, 1002]] = [2, -3, 4, 5]
    samples[600:700] = np.nan
    indices, values = decimated(samples, 20)
    assert (np.diff(indices) >= 0).all()
    assert {(7, 2), (9, -3), (500, 4), (1002, 5)} <= set(zip(indices, values, strict=True))
    assert np.isnan(values).sum() == 10
