from dataclasses import replace

import numpy as np
import pytest

from workstation.analysis import Beats, Label
from workstation.analysis.measurement import Measurements, st_episodes, st_series
from workstation.simulation.heartbeats import BeatKind
from workstation.study.storage.codec import decoded, encoded


def in_block(simulated, *stretches_s):
    """Wide beats in these stretches, all labelled normal and of one template."""

    def kind(time_s):
        wide = np.searchsorted(np.ravel(stretches_s), time_s) % 2
        return np.where(wide, BeatKind.VENTRICULAR, BeatKind.SINUS)

    case = simulated(1200, kind=kind)
    case.beats = Beats.at(case.beats.position)
    return case


def with_one_baseline(case):
    """The episodes of a study of format 1, which stores no patterns."""
    found = case.measure()
    columns = {k: v for k, v in vars(found.st).items() if k not in ("conduction", "start")}
    stored = decoded(encoded({"st": columns}), Measurements)
    return st_episodes(st_series(stored, case.signal, case.beats, ()))


def seconds(episodes):
    return [(e.lead, e.span.start / 250, e.span.stop / 250) for e in episodes]


@pytest.mark.parametrize("record", ["mitdb/207", "mitdb/230"])
def test_a_change_of_conduction_is_no_st_episode(real, analysed, record):
    """207 has left and right bundle branch block by turns, and 230 intermittent pre-excitation."""
    analysis, signal = analysed(record), real(record).signal
    series = st_series(analysis.measurements, signal, analysis.beats, analysis.episodes)
    assert series.measured_s(0) > 1200
    assert st_episodes(series) == ()


def test_a_study_that_stores_no_patterns_keeps_its_one_baseline(simulated):
    case = in_block(simulated, (300, 600))
    assert st_episodes(case.st()) == ()
    assert [start for _, start, _ in seconds(with_one_baseline(case))] == [300, 300]


def test_a_pattern_that_returns_has_its_old_baseline(simulated):
    case = in_block(simulated, (240, 480), (840, 1020))
    case.shift_st(0, 480, 750, -200)
    case.shift_st(1, 840, 1020, 200, j_point_ms=80)
    assert seconds(st_episodes(case.st())) == [(0, 480, 750), (1, 840, 1020)]


def test_an_episode_does_not_reach_across_a_change_of_conduction(simulated):
    case = in_block(simulated, (240, 480), (840, 1020))
    case.shift_st(0, 750, 930, -200, j_point_ms=60)
    assert seconds(st_episodes(case.st())) == [(0, 750, 840), (0, 840, 930)]


def test_the_printed_baseline_is_that_of_the_commonest_pattern(simulated):
    wide_first = in_block(simulated, (0, 300)).st()
    assert wide_first.baseline_uv == pytest.approx(simulated().st().baseline_uv, abs=15)


@pytest.mark.parametrize("mixing", [[[0.5, 0], [0, 1.5]], [[-0.6, 0], [0, 1]], [[1, -0.7], [0, 1]]])
def test_a_shift_that_begins_with_a_change_of_posture_is_kept(real, mixing):
    case = real("qtdb/sele0406")
    case.samples[:, 450 * 250 :] = np.array(mixing) @ case.samples[:, 450 * 250 :]
    case.shift_st(1, 450, 750, -300)
    series = case.st()
    assert len(set(series.conduction)) == 1
    assert (1, 450, 750) in seconds(st_episodes(series))


def test_a_qrs_that_widens_by_degrees_keeps_its_pattern(simulated):
    case, wide = simulated(1200), simulated(1200, kind=BeatKind.VENTRICULAR)
    share = np.interp(case.time_s, [300, 900], [0, 1])
    case.samples = ((1 - share) * case.samples + share * wide.samples).astype(np.float32)
    series = case.st()
    assert np.ptp(series.j_point_ms - series.isoelectric_ms) > 30
    assert len(set(series.conduction)) == 1


def test_ischaemia_that_redraws_the_qrs_keeps_its_episode(real):
    """The cardiologists put its extremum at 753 s."""
    episodes = seconds(st_episodes(real("qtdb/sele0116").st()))
    assert any(lead == 1 and start < 753 < stop for lead, start, stop in episodes)
    assert any(lead == 1 and start < 850 < stop for lead, start, stop in episodes)


def test_paced_beats_make_no_episode_though_their_st_moves(real):
    case = real("mitdb/102")
    paced = case.beats.label == Label.PACED
    series = case.st()
    assert np.isnan(series.deviations_at(case.beats.position[paced][200:])).all()
    assert st_episodes(series) == ()
    case.beats = replace(case.beats, label=np.where(paced, Label.NORMAL, case.beats.label))
    assert st_episodes(case.st())
