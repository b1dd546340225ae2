"""Page one's words, on beats whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest

from tests.study.building import analysis_of, beats_of, recording_of, study_of
from workstation.analysis import EpisodeKind, Label, analyze
from workstation.recording import Clock, PatientMark, Signal, Span, open_recording
from workstation.simulation.heartbeats import BeatKind, Heartbeats
from workstation.simulation.rendering import render
from workstation.study import Study, edits
from workstation.study.beat_types import BeatType
from workstation.study.findings import RhythmKind
from workstation.study.findings.conduction import bundle_branch_texts, narrow_qrs_text
from workstation.study.findings.ectopy import grade_of
from workstation.study.findings.mechanisms import MOST_EXAMINED, Mechanism
from workstation.study.findings.underlying import UsualInterval
from workstation.study.review import BlockType, KeptMeasurement, MeasurementKind

AF = EpisodeKind.ATRIAL_FIBRILLATION


def rows_of(study):
    key = study.findings.key_findings
    return {row.topic: row.text for row in (*key.rhythm(), *key.arrhythmia())}


def analysed(signal):
    recording = replace(recording_of(1), signal=signal, clock=Clock(signal.sampling_rate_hz))
    return Study(recording, analyze(signal))


def drawn(time_s, kind=BeatKind.SINUS, **more):
    return render(Heartbeats.at(time_s, kind, **more), time_s[-1] + 1)


def test_sinus_rates_leave_out_svt_and_af():
    rr_ms = [1000] * 100 + [750] * 100 + [300] * 100 + [750] * 20 + [400] * 100 + [1000] * 30
    letters = "N" * 200 + "S" * 100 + "N" * 150
    position = beats_of(letters, rr_ms).position
    findings = study_of(letters, rr_ms, [(AF, position[319] + 1, position[419] + 1)]).findings
    sinus, total = findings.sinus, findings.total
    assert (sinus.lowest.bpm, sinus.highest.bpm) == pytest.approx((60, 80))
    assert total.highest.bpm == pytest.approx(200)
    # 99 + 29 intervals of 1 s, and 100 + 19 of 0.75 s, lie between two sinus beats.
    assert sinus.duration_s == pytest.approx(128 + 119 * 0.75)
    assert sinus.mean_bpm == pytest.approx(60 * (128 + 119) / sinus.duration_s)


def test_the_rhythm_that_fills_most_time_is_named_first():
    study = study_of("N" * 200, episodes=[(AF, 0, 150_000)])
    assert study.findings.underlying_rhythm == (
        "Atrial fibrillation (75.0 % of the time), presumed sinus rhythm (24.5 %)"
    )
    assert study_of("P" * 200).findings.underlying_rhythm == "Paced rhythm"


def test_sinus_rhythm_is_only_presumed_until_p_waves_are_measured():
    time_s = np.arange(1, 300, 0.8)
    study = analysed(drawn(time_s, pr_ms=150))
    assert study.findings.underlying_rhythm == "Sinus rhythm"
    usual = study.findings.usual_intervals
    assert (usual.pr.median_ms, usual.qtc.median_ms) == pytest.approx((150, 410), abs=15)
    assert "first-degree" not in rows_of(study)["AV block"]
    assert rows_of(study)["Bundle branch block"].startswith("none")
    junctional = analysed(drawn(time_s, BeatKind.NO_P))
    assert junctional.findings.underlying_rhythm == "Presumed sinus rhythm"


def test_a_long_pr_is_named_until_the_calipers_deny_it():
    study = analysed(drawn(np.arange(1, 300, 1.0), pr_ms=260))
    assert "possible first-degree AV block" in rows_of(study)["AV block"]
    assert "Possible first-degree AV block" in study.findings.draft_summary
    study.apply(edits.KeepMeasurement(KeptMeasurement(MeasurementKind.PR, Span(500, 545), 0)))
    assert "first-degree" not in rows_of(study)["AV block"]
    assert "by calipers PR 180 ms" in rows_of(study)["Intervals"]


def test_page_one_never_denies_a_block_that_nothing_has_sought():
    rows = rows_of(study_of("N" * 60))
    assert rows["AV block"].startswith("none marked; only the 30 longest")
    assert rows["Bundle branch block"] == "not assessed"


def test_the_operators_block_has_its_degree_type_and_side():
    study = study_of("N" * 100)
    second = RhythmKind.SECOND_DEGREE_BLOCK
    study.apply(edits.SetRhythm(Span(10_000, 30_000), second, block_type=BlockType.MOBITZ_I))
    study.apply(edits.SetRhythm(Span(50_000, 60_000), second))
    study.apply(edits.SetBeatType(study.review.beats.position[:25], BeatType(2)))
    rows = rows_of(study)
    assert "second-degree AV block (Mobitz I, type not stated): 2 episodes" in rows["AV block"]
    assert rows["Bundle branch block"] == "left bundle branch block in 25 beats (25.0 %)"
    study.apply(edits.SetRhythm(Span(50_000, 60_000), second, block_type=BlockType.TWO_TO_ONE))
    assert "(Mobitz I, 2:1)" in rows_of(study)["AV block"]


def test_the_longest_rr_is_given_under_two_seconds():
    rows = rows_of(study_of("N" * 40, [1000] * 20 + [1640] + [1000] * 19))
    assert rows["Longest RR"] == "1.64 s at 00:00:19"
    assert rows["Pauses ≥2 s"] == "none found"


@pytest.mark.parametrize(
    ("letters", "episodes", "mechanism"),
    [
        ("N" * 40, [(AF, 5000, 35_000)], Mechanism.IN_AF),
        ("N" * 40, [(AF, 5000, 19_600)], Mechanism.AFTER_TACHYCARDIA),
        ("N" * 40, [(AF, 5000, 22_600)], Mechanism.AFTER_TACHYCARDIA),
        ("N" * 40, [(EpisodeKind.COMPLETE_BLOCK, 19_000, 23_000)], Mechanism.AV_BLOCK),
        ("N" * 19 + "V" + "N" * 20, [], Mechanism.AFTER_ECTOPY),
        ("N" * 40, [], Mechanism.UNDETERMINED),
    ],
)
def test_a_pause_takes_its_mechanism_from_the_rhythm_around_it(letters, episodes, mechanism):
    findings = study_of(letters, [1000] * 20 + [3000] + [1000] * 19, episodes).findings
    assert [findings.mechanism_of(pause) for pause in findings.pauses] == [mechanism]


def with_a_beat_left_out(rr_s, blocked):
    time_s = np.arange(1, 60, rr_s)
    signal = drawn(np.delete(time_s, 30))
    samples_mv = signal.read(0, signal.sample_count)
    if blocked:  # the P wave of an earlier beat, where the missing beat's belongs
        p_mv = samples_mv[:, round(250 * time_s[20]) - 65 :][:, :45]
        samples_mv[:, round(250 * time_s[30]) - 65 :][:, :45] += p_mv - p_mv[:, :1]
    return analysed(Signal.from_array(samples_mv, 250))


def test_possible_block_waits_in_the_queue_until_it_is_rejected_or_marked():
    study = with_a_beat_left_out(0.85, blocked=True)
    (event,) = study.findings.blocked_p_waves
    assert event in [item.event for item in study.findings.queue]
    assert "includes the possible AV block" in rows_of(study)["Sinus rate"]
    study.apply(edits.Reject(event))
    assert (study.findings.urgent, rows_of(study)["AV block"][:11]) == ((), "none marked")
    study.undo()
    study.apply(
        edits.SetRhythm(event.span, RhythmKind.SECOND_DEGREE_BLOCK, block_type=BlockType.MOBITZ_I)
    )
    assert (study.findings.urgent, study.findings.blocked_p_waves) == ((), ())


@pytest.mark.parametrize(
    ("blocked", "why"), [(True, Mechanism.BLOCKED_P), (False, Mechanism.SINUS)]
)
def test_p_waves_tell_av_block_from_a_sinus_pause(blocked, why):
    study = with_a_beat_left_out(1.1, blocked)
    assert [study.findings.mechanism_of(pause) for pause in study.findings.pauses] == [why]
    assert [one.criterion for one in study.findings.urgent] == ["p_wave_without_qrs"] * blocked
    assert ("possible second-degree AV block" in rows_of(study)["AV block"]) is blocked


def test_of_many_pauses_page_one_says_how_many_were_examined():
    study = study_of("N" * 400, [1000, 1000, 1000, 2500] * 100)
    assert f"; of the {MOST_EXAMINED} longest, " in rows_of(study)["Pauses ≥2 s"]
    assert study.findings.mechanism_of(study.findings.pauses[-1]) is Mechanism.NOT_EXAMINED


def test_ectopy_is_graded_by_the_share_that_is_printed():
    grades = [grade_of(percent) for percent in (0.01, 0.94, 0.96, 5.04, 5.06, 60)]
    assert grades == ["rare", "rare", "occasional", "occasional", "frequent", "frequent"]


def test_v_shapes_are_counted_without_the_rare_ones():
    beats = beats_of("NV" * 300)
    beats.template[1::2] = [2] * 200 + [3] * 98 + [4, 5]
    study = Study(recording_of(601_000), analysis_of(beats))
    assert [shape.name for shape in study.findings.ventricular_shapes] == ["V2", "V3"]
    assert "in 2 shapes (and 2 beats in rare ones)" in rows_of(study)["Ventricular ectopy"]


def test_svt_has_its_longest_its_fastest_and_its_duration_apart_from_slow_runs():
    runs = (("S" * 11, 500), ("S" * 4, 300), ("S" * 30, 800))
    letters = "".join("N" * 10 + run for run, _ in runs) + "NN"
    rr_ms = [ms for run, own in runs for ms in [1000] * 10 + [own] * len(run)] + [1000] * 2
    study = study_of(letters, rr_ms)
    assert rows_of(study)["SVT"] == (
        "2 runs, 5.9 s in all; the longest 11 beats at 120 bpm, 5.0 s, at 00:00:10; "
        "the fastest 4 beats at 200 bpm, 0.9 s, at 00:00:25"
    )
    assert "the longest slow run 30 beats at 75 bpm" in rows_of(study)["Supraventricular ectopy"]


def test_svt_across_the_hour_is_shared_between_the_hours():
    study = study_of("N" * 3590 + "S" * 41 + "N" * 10, {"S": 500})
    assert [hour.supraventricular.tachycardia_s for hour in study.findings.hours] == [10, 10]
    assert study.findings.total.supraventricular.tachycardia_s == 20


def test_af_has_its_burden_longest_episode_and_rates():
    rr_ms = [1000] * 60 + [500] * 120 + [1000] * 60 + [750] * 40 + [1000] * 30
    study = study_of("N" * 310, rr_ms, [(AF, 59_500, 119_501), (AF, 179_500, 209_501)])
    assert rows_of(study)["Atrial fibrillation"] == (
        "37.5 % of the analysed time; 2 episodes, the longest 1 min from 00:00:59; "
        "mean 107 bpm, from 80 to 120"
    )


def test_the_conclusion_says_what_each_symptom_fell_on():
    study = study_of("N" * 60 + "V" * 8 + "N" * 120, {"V": 400})
    marks = [(66_000, "Dizzy"), (150_000, "Tired"), (170_000, "Went to bed")]
    study.apply(edits.AddMarks(tuple(PatientMark(*mark) for mark in marks)))
    draft = study.findings.draft_summary
    assert "“Dizzy” at 00:01:06: VT of 8 beats at 150 bpm, otherwise presumed sinus" in draft
    assert "“Tired” at 00:02:30: presumed sinus rhythm, no ectopy; mean 60 bpm." in draft
    assert "bed" not in draft


def test_of_many_marks_the_one_on_a_vt_is_never_left_out():
    study = study_of("N" * 1900 + "V" * 8 + "N" * 20, {"V": 400})
    study.apply(edits.AddMarks(tuple(PatientMark(50_000 * n + 5000) for n in range(39))))
    *shown, others = study.findings.key_findings.symptoms()
    assert [row.serious for row in shown] == [False] * 7 + [True]
    assert others.text.startswith("31 more marks")


def test_variability_from_a_small_part_of_the_recording_gives_no_number():
    study = study_of("N" * 60 + "P" * 540)
    assert study.findings.hrv.sdnn_ms is not None
    assert rows_of(study)["Variability"].startswith("not representative")
    study.apply(edits.Relabel(study.review.beats.position, Label.NORMAL))
    assert rows_of(study)["Variability"].startswith("SDNN")


def test_the_longest_rr_is_in_the_queue_and_rejecting_it_gives_the_next():
    study = study_of("N" * 40, [1000] * 10 + [1900] + [1000] * 9 + [1300] + [1000] * 19)
    (event,) = (item.event for item in study.findings.queue if item.title == "Longest RR")
    study.apply(edits.Reject(event))
    assert rows_of(study)["Longest RR"] == "1.30 s at 00:00:20"


def test_findings_outlast_the_recordings_file_and_say_what_was_not_searched(saved):
    for path in saved.recording.files:
        path.unlink()
    saved.apply(edits.Relabel(saved.review.beats.position, Label.NORMAL))
    assert saved.findings.events
    assert "could not be read" in rows_of(saved)["AV block"]


def test_time_that_is_not_sinus_rhythm_is_never_hidden_behind_that_name():
    assert study_of("NNNSSSSSSS" * 30, {"S": 800}).findings.underlying_rhythm.startswith(
        "Slow supraventricular runs (5"
    )
    brief_runs = study_of(
        ("N" * 25 + "VVV" + "N" * 25 + "SSS") * 2 + "N" * 40, {"V": 300, "S": 300}
    )
    assert brief_runs.findings.underlying_rhythm == "Presumed sinus rhythm (94.0 % of the time)"


@pytest.mark.parametrize("seed", range(5))
def test_sinus_extremes_lie_within_those_of_the_whole_recording(seed):
    random = np.random.default_rng(seed)
    letters = "".join("N" * random.integers(12, 20) + "PPP" for _ in range(30))
    findings = study_of(letters, random.integers(700, 1100, len(letters))).findings
    sinus, total = findings.sinus, findings.total
    assert total.lowest.bpm <= sinus.lowest.bpm < sinus.highest.bpm <= total.highest.bpm


def test_seconds_left_over_beside_af_give_no_sinus_rate():
    assert "Sinus rate" not in rows_of(study_of("N" * 600, episodes=[(AF, 20_000, 600_000)]))


@pytest.mark.parametrize(
    ("qrs_ms", "start"), [(100, "none"), (116, "not ruled out"), (124, "possible")]
)
def test_a_qrs_near_the_limit_does_not_deny_bundle_branch_block(qrs_ms, start):
    qrs = UsualInterval(qrs_ms, np.full(10, qrs_ms))
    texts = [*bundle_branch_texts(study_of("NNN").findings, qrs), narrow_qrs_text(qrs)]
    assert texts[0].startswith(start)


def test_the_highest_sinus_rate_is_in_the_queue_and_can_be_rejected():
    rr_ms = [1000] * 60 + [500] * 40 + [1000] * 60 + [300] * 60 + [1000] * 20
    study = study_of("N" * 160 + "S" * 60 + "N" * 20, rr_ms)
    (event,) = (item.event for item in study.findings.queue if item.title == "Highest sinus rate")
    assert event.detail.startswith("120 bpm")
    study.apply(edits.Reject(event))
    assert study.findings.sinus.highest.bpm < 120


@pytest.mark.parametrize("shifts_axis", [False, True])
def test_page_one_says_if_the_greatest_st_episode_may_be_a_change_of_posture(
    shared, analysed, shifts_axis
):
    findings = Study(open_recording(shared / "ecg/mitdb/203"), analysed("mitdb/203")).findings
    findings.st_episodes = tuple(replace(e, axis_shift=shifts_axis) for e in findings.st_episodes)
    (row,) = (row for row in findings.key_findings.arrhythmia() if row.topic == "ST episodes")
    assert "the greatest" in row.text
    assert ("posture" in row.text) == ("posture" in findings.draft_summary) == shifts_axis
