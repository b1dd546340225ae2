from dataclasses import replace

import numpy as np
import pytest

from workstation.analysis import Beats, Episode, EpisodeKind, Label
from workstation.analysis.beats import NO_SHAPE
from workstation.analysis.measurement import (
    LeadCorrection,
    Measurements,
    StSettings,
    interval_series,
    measure,
    st_episodes,
    st_series,
)
from workstation.analysis.measurement.chunk import ChunkReader, measured
from workstation.evaluation.annotations import read_annotations
from workstation.recording import Lead, Signal, Span
from workstation.simulation.heartbeats import BeatKind


def during(series, start_s, stop_s):
    time_s = series.position / series.sampling_rate_hz
    return (time_s > start_s) & (time_s < stop_s)


def test_the_four_episodes_of_e0103_are_found_with_extrema_within_100_uv(real, shared):
    series = real("edb-hour/e0103").st()
    marks = read_annotations(shared / "ecg/edb-hour/e0103.atr", 250).rows
    extrema = [mark for mark in marks if mark.note.startswith("AST1")]
    episodes = st_episodes(series)
    assert len(episodes) == len(extrema) == 4
    for episode, extremum in zip(episodes, extrema, strict=True):
        true_uv = int(extremum.note[4:])
        assert (episode.lead, episode.is_elevation, episode.axis_shift) == (1, True, False)
        assert episode.span.start < extremum.position < episode.span.stop
        assert episode.extremum_uv == pytest.approx(true_uv, abs=100)
        at_mark = series.deviations_at(np.array([extremum.position]))[1, 0]
        assert at_mark == pytest.approx(true_uv, abs=100)


@pytest.mark.parametrize("record", ["mitdb/101", "mitdb/116", "mitdb/209", "qtdb/sele0406"])
@pytest.mark.parametrize("shift_uv", [-300, -100, 50, 200])
def test_a_shift_added_to_real_beats_is_recovered_to_25_uv(real, record, shift_uv):
    case = real(record)
    before = case.st()
    case.shift_st(0, 300, 600, shift_uv, np.median(before.j_point_ms))
    after = case.st()
    error = after.deviation_uv - before.deviation_uv
    error[0, during(after, 300, 600)] -= shift_uv
    assert np.isfinite(error).mean() > 0.9
    assert np.nanmax(np.abs(error[:, ~during(after, 285, 315) & ~during(after, 585, 615)])) < 25


@pytest.mark.parametrize("rate", [128, 250, 360, 513.6, 1000])
def test_st_is_true_at_any_sampling_rate_under_wander_offset_and_hum(simulated, rate):
    case = simulated(420, rate, st_uv=lambda t: np.where((t > 240) & (t < 360), -200, 0))
    turns = 2 * np.pi * case.time_s
    case.samples += 300 + 0.5 * np.sin(0.1 * turns) + 0.05 * np.sin(50 * turns)
    series = case.st()
    assert series.deviation_uv[1, during(series, 255, 345)] == pytest.approx(-200, abs=25)
    assert series.deviation_uv[1, during(series, 0, 225)] == pytest.approx(0, abs=25)


def test_the_level_and_slope_follow_the_measuring_point_without_reading_the_signal(simulated):
    case = simulated()
    found, unread = case.measure(), replace(case.signal, reader=None)
    ramp = np.clip(np.arange(70) * 4 - 60, 0, 200) / 1000  # 1 mV/s from 60 ms after the beat
    for position in case.beats.position:
        case.samples[0, position : position + 140] += np.r_[ramp, ramp[::-1]]
    ramped = case.measure()
    for settings in (StSettings(measuring_ms=60), StSettings(measuring_ms=100, j_shift_ms=10)):
        old, new = (st_series(m, unread, case.beats, (), settings) for m in (found, ramped))
        assert new.measuring_ms - new.j_point_ms == pytest.approx(settings.measuring_ms)
        assert (new.level_uv - old.level_uv)[0] == pytest.approx(new.measuring_ms - 60, abs=8)
        assert (new.slope_uv_s - old.slope_uv_s)[0] == pytest.approx(1000, abs=100)


def test_the_isoelectric_point_is_a_setting(simulated):
    case = simulated()
    on_pr, on_p_wave = (case.st(settings=StSettings(isoelectric_ms=ms)) for ms in (20, 80))
    assert np.all(on_pr.level_uv[0] - on_p_wave.level_uv[0] > 20)


def test_the_point_moves_closer_above_120_bpm(simulated):
    series = simulated(rr_s=0.45).st()
    assert series.measuring_ms - series.j_point_ms == pytest.approx(60)


def test_ectopic_and_noisy_beats_do_not_move_the_level(simulated):
    clean = simulated().st()
    case = simulated(kind=lambda t: np.where(np.arange(len(t)) % 3, 0, BeatKind.VENTRICULAR))
    for position in case.beats.position[1::12]:
        case.samples[:, position + 15 : position + 50] += 2
    assert case.st().level_uv == pytest.approx(clean.level_uv, abs=20)


def test_heavy_noise_gives_no_figure(simulated):
    case = simulated()
    case.samples[0] += np.random.default_rng(1).normal(0, 0.5, case.samples.shape[1])
    assert case.st().measured_leads == (1,)


def test_a_flat_or_unreadable_lead_gives_no_figure(simulated):
    case = simulated()
    case.samples[1] = 0.3
    found = case.measure(unreadable=((Span(0, 60 * 250),), ()))
    series = st_series(found, case.signal, case.beats, ())
    assert (series.measured_s(0), series.measured_s(1)) == (60, 0)


def test_an_uncalibrated_lead_gets_no_st_until_its_gain_is_given(simulated):
    case = simulated()
    true = case.st()
    case.samples[0] /= 2
    signal = replace(case.signal, leads=(Lead("II", calibrated=False), Lead("V5")))
    found = case.measure()
    assert st_series(found, signal, case.beats, ()).measured_leads == (1,)
    corrected = st_series(found, signal, case.beats, (), corrections=[LeadCorrection(gain=2)])
    assert corrected.level_uv == pytest.approx(true.level_uv, abs=10)


@pytest.mark.parametrize(
    ("shift_uv", "seconds", "settings", "count"),
    [
        (-150, 90, StSettings(), 1),
        (150, 60, StSettings(), 1),
        (-70, 90, StSettings(), 0),
        (-150, 45, StSettings(), 0),
        (-150, 45, StSettings(min_duration_s=30), 1),
        (-150, 90, StSettings(depression_uv=200), 0),
        (150, 90, StSettings(depression_uv=200), 1),
    ],
)
def test_an_episode_needs_its_depth_and_its_duration(simulated, shift_uv, seconds, settings, count):
    case = simulated(420)
    case.shift_st(0, 240, 240 + seconds, shift_uv)
    episodes = st_episodes(case.st(), settings)
    assert [(e.lead, e.span) for e in episodes] == [(0, Span(60_000, 60_000 + seconds * 250))][
        :count
    ]
    assert [e.extremum_uv for e in episodes] == pytest.approx([shift_uv] * count, abs=25)


def test_a_short_recovery_does_not_end_an_episode_but_a_gap_does(simulated):
    case = simulated(540)
    case.shift_st(0, 240, 330, -200)
    case.shift_st(0, 360, 450, -200)
    assert len(st_episodes(case.st())) == 1
    assert len(st_episodes(case.st(), StSettings(separation_s=30))) == 2
    gap = Span(340 * 250, 342 * 250)
    series = case.st([Episode(EpisodeKind.UNREADABLE, gap)])
    assert [episode.span.overlap(gap) for episode in st_episodes(series)] == [0, 0]
    assert np.isnan(series.deviations_at(np.array([gap.start]))).all()


def test_the_baseline_is_the_opening_or_the_whole_recording(simulated):
    case = simulated(600)
    case.shift_st(0, 0, 180, -200)
    assert st_episodes(case.st())[0].is_elevation
    assert not st_episodes(case.st(settings=StSettings(baseline_minutes=0)))[0].is_elevation


@pytest.mark.parametrize(
    ("ramp_s", "qrs_gain", "flagged"), [(0, 0.6, True), (0, 1, False), (150, 0.6, False)]
)
def test_only_an_abrupt_onset_with_a_new_qrs_axis_is_flagged(simulated, ramp_s, qrs_gain, flagged):
    course = [247, 247.1 + ramp_s], [0, 1]
    case = simulated(600, st_uv=lambda t: -250 * np.interp(t, *course))
    case.samples[0] *= 1 + (qrs_gain - 1) * np.interp(case.time_s, *course)
    assert [e.axis_shift for e in st_episodes(case.st()) if e.lead == 1] == [flagged]


def test_figures_follow_the_operators_labels(simulated):
    case = simulated()
    normal, wrong = case.beats, Beats.at(case.beats.position, Label.VENTRICULAR)
    assert st_series(case.measure(), case.signal, wrong, ()).measured_leads == ()
    case.beats = wrong
    assert case.st().measured_leads == ()
    assert st_series(case.measure(), case.signal, normal, ()).measured_s(0) == 120


@pytest.mark.parametrize("shift", [-10, 10])
def test_an_average_is_judged_by_its_own_beat_wherever_the_label_lies(simulated, shift):
    case = simulated(rr_s=0.7)
    positions, odd = case.beats.position, np.arange(len(case.beats)) % 2

    def measured_s(averaged, others):
        labels = Beats.at(positions + shift, np.where(odd, others, averaged))
        return st_series(measurements, case.signal, labels, ()).measured_s(0)

    case.beats = Beats.at(positions, np.where(odd, Label.VENTRICULAR, Label.NORMAL))
    measurements = case.measure()
    assert measured_s(Label.NORMAL, Label.VENTRICULAR) == 120
    assert measured_s(Label.VENTRICULAR, Label.NORMAL) == 0


def test_st_counts_as_measured_only_where_it_has_a_figure(simulated):
    series = simulated().st([Episode(EpisodeKind.UNREADABLE, Span(7500, 15_000))])
    parts = [Span(start, start + 7500) for start in range(0, 30_000, 7500)]
    assert [series.was_measured_in(span) for span in parts] == [True, False, True, True]


def test_the_result_does_not_depend_on_the_workers(real):
    case = real("mitdb/102")
    assert case.measure(workers=1) == case.measure(workers=3) != Measurements()


@pytest.mark.parametrize("positions", [[], [5], [0, 100, 499]])
@pytest.mark.parametrize("value", [0, np.nan])
def test_a_recording_with_nothing_to_measure_gives_no_figures(positions, value):
    signal, beats = Signal.from_array(np.full((2, 500), value), 250), Beats.at(positions)
    found = measure(signal, beats, ((), ()))
    series = st_series(found, signal, beats, ())
    assert (series.measured_leads, st_episodes(series)) == ((), ())
    assert np.isnan(series.deviations_at(beats.position)).all()
    assert not len(interval_series(found, beats, ()).qt_ms)


def test_fourteen_days_of_twelve_leads_are_kept_in_under_64_mb(simulated):
    case = simulated()
    samples = np.tile(case.samples, (6, 1))
    signal = Signal.from_array(samples, 250)
    signal = replace(
        signal,
        sample_count=14 * 86_400 * 250,
        reader=lambda start, stop: samples[:, np.arange(start, stop) % samples.shape[1]],
    )
    st = measured(ChunkReader(signal, case.beats, ((),) * 12).read(0)).st
    epochs = signal.sample_count / st.epoch_samples
    assert epochs * (st.waveform_mv[0].nbytes + st.error_mv[0].nbytes + 32) < 64e6


def test_the_engines_own_beats_give_the_four_episodes_of_e0103(real, analysed):
    analysis, signal = analysed("edb-hour/e0103"), real("edb-hour/e0103").signal
    episodes = st_episodes(
        st_series(analysis.measurements, signal, analysis.beats, analysis.episodes)
    )
    assert [e.extremum_uv for e in episodes] == pytest.approx([200, 150, 150, 200], abs=100)


def test_the_pool_of_odd_beats_is_not_averaged(simulated):
    case = simulated()
    case.beats = Beats.at(case.beats.position, template=NO_SHAPE)
    assert case.st().measured_leads == ()
