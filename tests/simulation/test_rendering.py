import numpy as np

from workstation.analysis import Label
from workstation.simulation.heartbeats import BeatKind, Heartbeats
from workstation.simulation.rendering import SAMPLING_RATE_HZ as RATE
from workstation.simulation.rendering import render


def lead_ii(heartbeats):
    return render(heartbeats, 4, noise=0).read(0, 4 * RATE)[0]


def test_a_lone_p_wave_is_a_sinus_p_wave_at_its_time():
    without = lead_ii(Heartbeats.at([1.0], BeatKind.NO_P))
    conducted = lead_ii(Heartbeats.at([1.0])) - without
    lone = lead_ii(Heartbeats.at([1.0], BeatKind.NO_P, lone_p_s=[3.0])) - without
    assert abs(lone.argmax() - 3 * RATE) <= 3
    np.testing.assert_allclose(lone.max(), conducted.max(), rtol=0.02)


def test_a_junctional_beat_is_narrow_has_no_p_wave_and_counts_as_s():
    junctional = Heartbeats.at([1.0], BeatKind.JUNCTIONAL)
    np.testing.assert_array_equal(lead_ii(junctional), lead_ii(Heartbeats.at([1.0], BeatKind.NO_P)))
    assert junctional.as_beats(RATE).label.tolist() == [Label.SUPRAVENTRICULAR]
