import numpy as np
import pytest

from workstation.simulation.standard_signals import STANDARD_SIGNALS, catalogue, waveforms


def samples(signal, part):
    span = signal.span(part)
    return signal.signal.read(span.start, span.stop)


@pytest.mark.parametrize("signal", STANDARD_SIGNALS, ids=lambda signal: signal.name)
def test_a_signal_fits_its_sixteen_bits_and_is_the_same_in_any_window(signal):
    stop = min(signal.signal.sample_count, 1_500_000)
    whole = signal.signal.read(0, stop)
    assert np.nanmax(np.abs(whole)) * signal.counts_per_mv < 32_767
    assert np.array_equal(signal.signal.read(777, 9001), whole[:, 777:9001])


def test_the_largest_triangle_slews_at_125_mv_per_second_on_300_mv():
    lead = samples(catalogue.DYNAMIC_RANGE, catalogue.IEC_SWINGS[-1].name(-300))[0]
    assert (lead.min(), lead.max()) == (-305, -295)
    assert np.abs(np.diff(lead)) * 500 == pytest.approx(125, abs=0.1)


def test_the_triangles_quicken_from_60_to_70_a_minute_over_two_minutes():
    times_s = waveforms.quickening_beats_s(120, 60, 70)
    assert 60 / np.diff(times_s)[[0, -1]] == pytest.approx([60, 70], abs=0.1)
    assert len(times_s) == 130


@pytest.mark.parametrize("pacing", catalogue.IEC_MARKED + catalogue.EC38_MARKED)
def test_every_pacemaker_pulse_has_its_height_and_width(pacing):
    lead = samples(catalogue.PACEMAKER_MARKS, pacing.name)[0]
    lead -= waveforms.sine(pacing.sine_mv, 10)(np.arange(len(lead)) / 10_000)
    high = np.isclose(lead, pacing.pulse_mv, atol=0.01)
    assert high.sum() == len(pacing.times_s) * round(10 * pacing.pulse_ms)


def test_the_qrs_has_seven_eighths_of_its_amplitude_above_the_baseline():
    qrs = waveforms.qrs_train(3, 0.12, 30)(np.arange(0, 2, 1e-4))
    assert (qrs.max(), qrs.min()) == pytest.approx((2.625, -0.375), abs=0.01)
    assert np.count_nonzero(qrs) == pytest.approx(1200, abs=2)
