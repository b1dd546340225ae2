import numpy as np
import pytest

from workstation.recording import Span
from workstation.study import lanes
from workstation.study.text_bands import SharedBand, spread, widest_allowed

USUAL = np.array([[-0.5, 1.0], [-1.0, 0.3]])
OFFERED = (10, 5, 2, 1, 0.5)


def test_every_trace_lies_in_its_own_lane_at_the_fitting_gains():
    random = np.random.default_rng(1)
    for _ in range(300):
        count, room_mm = random.integers(1, 5), random.uniform(30, 90)
        reach, usual = np.sort(random.uniform(-6, 6, (2, count, 2)))
        gains = lanes.fitting_gains(reach, room_mm, OFFERED, 5)
        stacked = lanes.stacked_lanes(reach, usual, gains, room_mm, 5)
        assert [0, *(lane.bottom_mm for lane in stacked)] == pytest.approx(
            [*(lane.top_mm for lane in stacked), room_mm]
        )
        for lane, (lowest, highest) in zip(stacked, reach, strict=True):
            assert lane.top_mm < lane.baseline_mm - highest * lane.gain_mm_mv
            assert lane.baseline_mm - lowest * lane.gain_mm_mv < lane.bottom_mm


def test_lanes_hold_still_while_the_traces_fit_them():
    first, second = (lanes.stacked_lanes(USUAL * size, USUAL, 10, 40) for size in (0.4, 1.1))
    for one, other in zip(first, second, strict=True):
        assert vars(one) == pytest.approx(vars(other))


def test_noise_in_one_lead_leaves_the_gain_of_the_other():
    assert lanes.fitting_gains(np.array([[-0.5, 1], [-6, 6]]), 45, OFFERED) == [10, 2]


def test_a_trace_too_tall_for_any_lane_leaves_the_other_whole_and_its_own_ecg_in_sight():
    quiet, wild = lanes.stacked_lanes(np.array([[-0.5, 1], [-1, 90]]), USUAL, 10, 40)
    assert quiet.top_mm < quiet.baseline_mm - 10 < quiet.baseline_mm + 5 < quiet.bottom_mm
    assert wild.top_mm < wild.baseline_mm < wild.baseline_mm + 10 < wild.bottom_mm


def test_spikes_artefact_and_gaps_have_no_say_in_the_reach():
    samples_mv = np.zeros((2, 1000))
    samples_mv[0, [100, 300, 500, 700]], samples_mv[1] = (200, 9, 1.5, np.nan), np.nan
    counted = lanes.counted_samples(Span(1000, 2000), 250, np.array([1101]), [Span(1250, 1350)])
    assert lanes.reach_mv(samples_mv, counted).tolist() == [[0, 1.5], [0, 0]]


def test_crowded_notes_keep_their_order_and_stay_apart_within_the_band():
    assert spread([90, 10, 85, -5], [20, 10, 20, 10], 0, 100) == [80, 10, 60, 0]
    assert widest_allowed([10, 500, 80], 100) == 45


def test_a_note_goes_between_letters_and_hides_some_only_if_it_must():
    band = SharedBand(np.array([5.0, 15, 70]), 2, 0, 100)
    assert 17 <= band.place(30, 0, 70) <= 38
    assert band.letters_shown.all()
    assert band.place(20, 60, 60) == 60
    assert band.letters_shown.tolist() == [True, True, False]
    assert band.place(40, 0, 60) is None
