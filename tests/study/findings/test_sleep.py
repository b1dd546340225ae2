from datetime import time

import numpy as np
import pytest

from tests.study.building import study_of
from workstation.recording import PatientMark
from workstation.study import edits

HOUR_MS = 3_600_000


def day(*diary, start=time(20), hours=16, **settings):
    """Beats at 60 bpm. The diary's entries are (hours from the start, text)."""
    study = study_of("N" * (3600 * hours), start=start, **settings)
    study.apply(edits.AddMarks(tuple(PatientMark(int(h * HOUR_MS), text) for h, text in diary)))
    return study


def sleeps_of(study):
    spans = [(p.periods[0].span, p.source.value) for p in study.findings.sleep.phases if p.asleep]
    return [(span.start / HOUR_MS, span.stop / HOUR_MS, source) for span, source in spans]


def test_each_period_has_its_rates_ectopy_variability_and_index():
    awake, asleep = [750] * 14_400, [980, 1020] * 14_400  # 20:00 to 23:00, and on to 07:00
    letters = list("N" * (len(awake) + len(asleep) + 4800))
    letters[100], letters[20_000], letters[30_000] = "S", "V", "V"
    sleep = study_of("".join(letters), awake + asleep + [750] * 4800, start=time(20)).findings.sleep
    assert [phase.asleep for phase in sleep.phases] == [False, True, False]
    assert (sleep.awake.analysed_s, sleep.asleep.analysed_s) == pytest.approx(
        (14_400, 28_800), abs=1
    )
    assert (sleep.awake.mean_bpm, sleep.asleep.mean_bpm) == pytest.approx((80, 60), abs=0.01)
    assert sleep.circadian_index == sleep.indices[1] == pytest.approx(4 / 3, abs=0.001)
    assert (sleep.asleep.sdnn_ms, sleep.asleep.rmssd_ms) == pytest.approx((20, 40), abs=0.1)
    assert (sleep.awake.counts["s_beats"], sleep.asleep.counts["v_beats"]) == (1, 2)
    assert sleep.awake.counts["beats"] + sleep.asleep.counts["beats"] == len(letters)


def test_a_periods_variability_is_that_of_the_whole_where_they_are_the_same():
    rr_ms = np.random.default_rng(1).integers(900, 1100, 4000)
    findings = study_of("N" * 4000, rr_ms, start=time(0)).findings
    asleep = findings.sleep.asleep
    assert (asleep.sdnn_ms, asleep.rmssd_ms) == pytest.approx(
        (findings.hrv.sdnn_ms, findings.hrv.rmssd_ms)
    )
    assert (findings.sleep.awake, findings.sleep.circadian_index) == (None, None)


@pytest.mark.parametrize(
    ("diary", "sleeps"),
    [
        ([], [(3, 11, "setting")]),
        ([(5, "Went to bed."), (13, "WOKE UP")], [(5, 13, "diary")]),
        ([(5, "Легла спать"), (13, "Проснулась.")], [(5, 13, "diary")]),
        ([(5, "就寝"), (13, "睡醒。")], [(5, 13, "diary")]),
        ([(1.5, "Bed")], [(1.5, 11, "diary and setting")]),
        ([(9, "got up")], [(3, 9, "diary and setting")]),
        (
            [(2, "bed"), (4.5, "up"), (8.5, "bed"), (11, "up")],
            [(2, 4.5, "diary"), (8.5, 11, "diary")],
        ),
        (
            [(2, "bed"), (4.5, "up"), (8.5, "bed")],
            [(2, 4.5, "diary"), (8.5, 11, "diary and setting")],
        ),
        ([(13, "nap"), (14, "awake")], [(3, 11, "setting"), (13, 14, "diary")]),
        ([(1, "Could not sleep"), (6, "Woke up with pain")], [(3, 11, "setting")]),
    ],
)
def test_the_diary_overrules_the_setting(diary, sleeps):
    assert sleeps_of(day(*diary)) == sleeps


def test_a_night_that_the_diary_leaves_out_follows_the_setting():
    study = day((4, "bed"), (10, "up"), hours=40)
    assert sleeps_of(study) == [(4, 10, "diary"), (27, 35, "setting")]


def test_a_shift_workers_sleep_replaces_the_night():
    assert sleeps_of(day((11.5, "sleep"), (18, "wake"), hours=22)) == [(11.5, 18, "diary")]


def test_no_sleep_is_made_up_without_a_time_of_day_or_with_the_setting_off():
    assert day(start=None, hours=2).findings.sleep is None
    assert day(sleep_from_h=7).findings.sleep is None
    assert sleeps_of(day((0.5, "bed"), (1, "up"), start=None, hours=2)) == [(0.5, 1, "diary")]


def test_under_an_hour_of_sleep_gives_no_index():
    assert day(start=time(20, 30), hours=3).findings.sleep.circadian_index is None


def test_a_period_with_few_nn_intervals_has_no_variability():
    asleep = study_of("N" * 100 + "NV" * 500, start=time(0)).findings.sleep.asleep
    assert (asleep.mean_bpm, asleep.sdnn_ms, asleep.rmssd_ms) == (60, None, None)
