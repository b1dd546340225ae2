"""The findings of the simulated patient, from its samples, against what was simulated.

They take the 20 minutes that hold every scene, or with HOLTER_WHOLE_DAY=1 the demo's 24 hours.
"""

import os
from pathlib import Path

import pytest

from workstation.analysis import Label, analyze
from workstation.recording import Clock, Recording
from workstation.simulation.patient import LOOSE_LEAD, ST_DEPRESSION_UV, simulate
from workstation.simulation.script import DAY_S, SHORT_S, Feature
from workstation.study import Study, edits
from workstation.study.findings import EventKind, Verdict

LEAD_V5 = 2


@pytest.fixture(scope="module")
def patient():
    signal, truth = simulate(DAY_S if os.environ.get("HOLTER_WHOLE_DAY") else SHORT_S)
    recording = Recording(Path("demo"), (), "test", signal, Clock(signal.sampling_rate_hz))
    return recording, analyze(signal), truth


@pytest.fixture
def study(patient):
    return Study(*patient[:2])


@pytest.fixture
def truth(patient):
    return patient[2]


def edges_s(study, spans):
    return [
        study.recording.clock.seconds(edge) for span in spans for edge in (span.start, span.stop)
    ]


def test_every_beat_is_counted_in_its_class(study, truth):
    assert study.findings.counts == {label: (truth.beats.label == label).sum() for label in Label}


@pytest.mark.parametrize(
    ("kind", "feature", "within_s"),
    [
        (EventKind.VT, Feature.VT, 0.1),
        (EventKind.SVT, Feature.SVT, 0.1),
        (EventKind.VENTRICULAR_COUPLET, Feature.COUPLET, 0.1),
        (EventKind.VENTRICULAR_BIGEMINY, Feature.BIGEMINY, 0.1),
        (EventKind.VENTRICULAR_TRIGEMINY, Feature.TRIGEMINY, 0.1),
        (EventKind.PAUSE, Feature.PAUSE, 0.1),
        (EventKind.AF, Feature.AF, 5),
        (EventKind.BRADYCARDIA, Feature.BRADYCARDIA, 6),  # the rate takes this long to fall
        (EventKind.UNREADABLE, Feature.CALIBRATION, 1),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_each_scene_is_found_in_its_place_and_nowhere_else(study, truth, kind, feature, within_s):
    found = [event.span for event in study.findings.events if event.kind is kind]
    assert edges_s(study, found) == pytest.approx(
        edges_s(study, truth.spans(feature)), abs=within_s
    )


def test_nothing_is_found_that_was_not_simulated(study):
    findings = study.findings
    assert (findings.vf, findings.flutter, findings.doubtful_asystoles) == ((), (), ())
    assert [notice.headline for notice in findings.warnings] == []


def test_the_loose_lead_alone_loses_its_time(study, truth):
    (loose,) = truth.spans(Feature.LOOSE_LEAD)
    by_lead = study.findings.analysed_s_by_lead
    lost_s = study.recording.clock.seconds(loose.length)
    assert by_lead[0] - by_lead[LOOSE_LEAD] == pytest.approx(lost_s, rel=0.15)


def test_the_st_depression_is_found_at_its_depth_and_can_be_rejected(study, truth):
    (scene,) = truth.spans(Feature.ST_DEPRESSION)
    episodes = study.findings.st_episodes
    assert all(episode.span.overlap(scene) for episode in episodes)
    (deepest,) = (episode for episode in episodes if episode.lead == LEAD_V5)
    assert deepest.extremum_uv == pytest.approx(ST_DEPRESSION_UV, abs=50)

    def event():
        return next(e for e in study.findings.events if (e.kind, e.lead) == (EventKind.ST, LEAD_V5))

    study.apply(edits.Reject(event()))
    assert (study.findings.total.st_episodes, event().verdict) == (
        len(episodes) - 1,
        Verdict.REJECTED,
    )
    study.apply(edits.Confirm(event()))
    assert study.findings.st_episodes == episodes


def test_the_summary_says_so_when_st_was_measured_for_little_of_the_time(study):
    assert "ST could be measured for only" not in study.findings.draft_summary
    positions = study.review.beats.position
    study.apply(edits.Relabel(positions[len(positions) // 4 :], Label.PACED))
    assert "ST could be measured for only" in study.findings.draft_summary
