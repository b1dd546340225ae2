from dataclasses import astuple
from datetime import time

import numpy as np
import pytest

from tests.study.building import analysis_of, beats_of, everything_found, recording_of, study_of
from workstation.analysis import EpisodeKind, Label
from workstation.recording import Span
from workstation.study import Study
from workstation.study.findings import EventKind

HOUR_MS = 3_600_000


@pytest.fixture(scope="module")
def night():
    """Three hours with every kind of finding, from 22:30:20."""
    random = np.random.default_rng(2)
    letters = "".join(
        random.choice(list("NSVFPQX"), 12_000, p=[0.5, 0.2, 0.2, 0.03, 0.03, 0.02, 0.02])
    )
    rr_ms = np.repeat(random.choice([450, 900, 1400], 120), 100) + random.integers(
        -150, 150, 12_000
    )
    episodes = [
        (EpisodeKind.ATRIAL_FIBRILLATION, 1_500_000, 2_000_000),
        (EpisodeKind.UNREADABLE, 1_700_000, 1_800_000),
        (EpisodeKind.VENTRICULAR_FIBRILLATION, 5_370_000, 5_400_000),
    ]
    return study_of(letters, rr_ms, episodes, start=time(22, 30, 20))


def test_hours_are_clock_hours_and_days_turn_at_midnight(night):
    def starts(periods):
        return [night.recording.clock.time_text(period.span.start) for period in periods]

    assert starts(night.findings.hours) == ["22:30:20", "23:00:00", "00:00:00", "01:00:00"]
    assert starts(night.findings.days) == ["22:30:20", "00:00:00"]


@pytest.mark.parametrize("table", ["hours", "days"])
def test_the_rows_add_up_to_the_total_across_midnight(night, table):
    rows, total = getattr(night.findings, table), night.findings.total
    for column in (
        "analysed_s",
        "beats",
        "r_on_t",
        "pauses",
        "bradycardias",
        "tachycardias",
        "af_s",
        "vf_s",
    ):
        assert sum(getattr(row, column) for row in rows) == pytest.approx(getattr(total, column))
        assert getattr(total, column) > 0
    for origin in ("ventricular", "supraventricular"):
        sums = np.sum([astuple(getattr(row, origin)) for row in rows], axis=0)
        ectopy = getattr(total, origin)
        assert tuple(sums) == astuple(ectopy)
        assert ectopy.singles + 2 * ectopy.pairs + ectopy.run_beats == ectopy.beats
    assert min(row.lowest.bpm for row in rows) == total.lowest.bpm
    assert max(row.highest.bpm for row in rows) == total.highest.bpm


def test_the_list_of_events_agrees_with_the_totals(night):
    kinds, total = [event.kind for event in night.findings.events], night.findings.total
    assert kinds.count(EventKind.VT) == total.ventricular.tachycardias
    assert (
        kinds.count(EventKind.VT) + kinds.count(EventKind.VENTRICULAR_RUN) == total.ventricular.runs
    )
    assert kinds.count(EventKind.SUPRAVENTRICULAR_PAIR) == total.supraventricular.pairs
    assert kinds.count(EventKind.PAUSE) == total.pauses
    assert sum(template.count for template in night.findings.templates) == len(night.review.beats)
    assert night.findings.count_trend(Label.VENTRICULAR, 60).sum() == total.ventricular.beats


def test_af_burden_is_readable_af_over_analysed_time(night):
    findings = night.findings
    assert [episode.duration_s for episode in findings.af] == [400]
    assert [hour.af_s for hour in findings.hours] == [200, 200, 0, 0]
    assert findings.total.af_percent == 100 * 400 / (night.signal.duration_s - 100)


def test_a_run_over_the_turn_of_the_hour_is_one_run_in_the_hour_of_its_start():
    hours = study_of("NNNVVVVN", start=time(9, 59, 55)).findings.hours
    assert [(hour.ventricular.runs, hour.ventricular.beats) for hour in hours] == [(1, 2), (0, 2)]


def test_fourteen_days_give_a_summary_for_each_calendar_day():
    study = study_of("NNN", length_ms=14 * 24 * HOUR_MS, start=time(8))
    assert [day.span.length / HOUR_MS for day in study.findings.days] == [16, *[24] * 13, 8]
    assert len(study.findings.hours) == 14 * 24


def test_analysed_time_is_kept_for_each_lead():
    analysis = analysis_of(
        beats_of("N" * 100),
        [(EpisodeKind.UNREADABLE, 10_000, 20_000)],
        unreadable_by_lead=((), (Span(15_000, 50_000),)),
    )
    assert Study(recording_of(100_000), analysis).findings.analysed_s_by_lead == (90, 60)


def test_an_unreadable_recording_has_no_finding_but_that():
    analysis = analysis_of(beats_of(""), [(EpisodeKind.UNREADABLE, 0, 60_000)])
    study = Study(recording_of(60_000), analysis)
    assert (
        everything_found(study)["draft_summary"] == "None of the 1 min recorded could be analysed."
    )
    assert [event.kind for event in study.findings.events] == [EventKind.UNREADABLE]
    total = study.findings.total
    assert (total.mean_bpm, total.af_percent, total.percent(Label.VENTRICULAR)) == (None,) * 3
    assert np.isnan(study.findings.rate_trend(10).mean_bpm).all()


@pytest.mark.parametrize("letters", ["N", "V", "X", "VV", "SX"])
def test_a_beat_or_two_give_counts_and_no_rate(letters):
    total = everything_found(study_of(letters))["total"]
    assert (total["beats"], total["mean_bpm"]) == (len(letters.replace("X", "")), None)
