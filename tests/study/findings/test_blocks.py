"""AV block, junctional and paced rhythm, and time whose rhythm cannot be told."""

from dataclasses import replace

import numpy as np
import pytest

from tests.study.building import events_of, letters_of, study_of
from workstation.analysis import BlockPattern, EpisodeKind, Label
from workstation.recording import Span
from workstation.study import EditRefused, Study, edits
from workstation.study.exports.findings_json import findings_document
from workstation.study.findings import EventKind, Severity, Verdict

AF, JUNCTIONAL = EpisodeKind.ATRIAL_FIBRILLATION, EpisodeKind.JUNCTIONAL
SECOND, COMPLETE = EpisodeKind.SECOND_DEGREE_BLOCK, EpisodeKind.COMPLETE_BLOCK
UNCERTAIN = EpisodeKind.UNCERTAIN_RHYTHM


@pytest.fixture
def blocked():
    """A minute of 2:1 at 37 bpm, and straight after it a dropped beat of Mobitz II."""
    episodes = [
        (SECOND, 31_700, 95_700, 0.9, BlockPattern.TWO_TO_ONE),
        (SECOND, 95_700, 98_000, 0.6, BlockPattern.MOBITZ_II),
    ]
    return study_of("N" * 120, [800] * 40 + [1600] * 40 + [800] * 40, episodes)


def blocks_of(study):
    return [(one.span, one.pattern) for one in study.findings.second_degree_blocks]


def test_block_is_a_serious_event_and_each_pattern_is_first_in_the_queue(blocked):
    titles = ["Second-degree AV block (2:1)", "Second-degree AV block (Mobitz II)"]
    assert [item.title for item in blocked.findings.queue[:2]] == titles
    assert blocked.findings.queue[0].event.severity is Severity.SERIOUS
    assert blocked.findings.total.second_degree_block_s == 66.3


def test_slow_time_that_is_block_is_told_as_block(blocked):
    findings = blocked.findings
    assert [e.title for e in events_of(blocked, EventKind.BRADYCARDIA)] == [
        "Bradycardia in AV block"
    ]
    assert findings.rhythm_in(Span(50_000, 57_000)) == "Second-degree AV block (2:1), bradycardia"
    assert "Second-degree AV block for 1 min 6 s (51.7 %): 2 episodes" in findings.draft_summary
    assert "1 × Mobitz II, 1 × 2:1." in findings.draft_summary
    assert "Of that slow time, 1 min 4 s is AV block." in findings.draft_summary


def test_the_return_of_conduction_is_not_queued_as_an_abrupt_run(blocked):
    assert "N in abrupt fast runs" not in [item.title for item in blocked.findings.queue]


def test_a_verdict_keeps_the_pattern_and_leaves_the_neighbour_alone(blocked):
    before = blocks_of(blocked)
    blocked.apply(edits.Reject(events_of(blocked, EventKind.SECOND_DEGREE_BLOCK)[0]))
    assert blocks_of(blocked) == before[1:]
    blocked.apply(edits.Confirm(events_of(blocked, EventKind.SECOND_DEGREE_BLOCK)[0]))
    assert blocks_of(blocked) == before
    verdicts = [event.verdict for event in events_of(blocked, EventKind.SECOND_DEGREE_BLOCK)]
    assert verdicts == [Verdict.CONFIRMED, Verdict.OPEN]


def test_the_export_gives_the_pattern_and_the_confidence(blocked):
    document = findings_document(blocked)
    assert [one["pattern"] for one in document["second_degree_blocks"]] == [
        "two_to_one",
        "mobitz_ii",
    ]
    assert [one["confidence"] for one in document["rhythms"]] == [0.99, 0.9, 0.6, 0.99]
    assert document["total"]["second_degree_block_s"] == 66.3


@pytest.mark.parametrize("under", [AF, SECOND, COMPLETE, JUNCTIONAL, UNCERTAIN])
@pytest.mark.parametrize("marked", [AF, SECOND, COMPLETE, JUNCTIONAL])
def test_marked_rhythms_exclude_one_another_and_can_be_cleared(under, marked):
    study = study_of("N" * 30, episodes=[(under, 5000, 15_000)])
    study.apply(edits.MarkRange(Span(4000, 20_000), marked))
    assert [(one.kind, one.span) for one in study.review.episodes] == [(marked, Span(4000, 20_000))]
    study.apply(edits.ClearRange(Span(0, 30_000)))
    assert study.review.episodes == ()


def test_only_second_degree_block_takes_a_pattern():
    with pytest.raises(EditRefused, match="pattern"):
        study_of("NNN").apply(edits.MarkRange(Span(0, 900), AF, BlockPattern.WENCKEBACH))


@pytest.mark.parametrize("kind", [SECOND, COMPLETE, JUNCTIONAL, UNCERTAIN])
def test_only_sinus_time_counts_towards_hrv(kind):
    assert study_of("N" * 100, episodes=[(kind, 0, 50_000)]).findings.hrv.nn_count == 49


def test_a_rejected_junctional_rhythm_does_not_come_back_as_a_run():
    study = study_of("NNSSSSNN", episodes=[(JUNCTIONAL, 2000, 6000)])
    assert "Not counted as ectopy: 4 junctional S beats." in study.findings.draft_summary
    assert study.findings.total.percent(Label.SUPRAVENTRICULAR) == 0
    study.apply(edits.Reject(events_of(study, EventKind.JUNCTIONAL)[0]))
    assert (letters_of(study), study.findings.junctional) == ("N" * 8, ())
    study.apply(edits.Confirm(events_of(study, EventKind.JUNCTIONAL)[0]))
    assert (letters_of(study), study.findings.total.junctional_s) == ("NNSSSSNN", 4)


def test_only_a_lasting_paced_run_is_an_event_but_all_are_counted():
    study = study_of("NPPPN" + "P" * 10 + "N")
    (event,) = events_of(study, EventKind.PACED)
    assert study.findings.total.paced_s == pytest.approx(11, abs=0.01)
    assert study.findings.rhythm_in(event.span) == "Paced rhythm, 10 paced beats"
    study.apply(edits.Reject(event))
    assert letters_of(study) == "NPPPN" + "Q" * 10 + "N"


def test_cannot_tell_goes_to_the_queue_and_is_no_finding():
    study = study_of("N" * 100, episodes=[(UNCERTAIN, 0, 9000), (UNCERTAIN, 20_000, 31_000)])
    events = events_of(study, EventKind.UNCERTAIN_RHYTHM)
    assert [event.severity for event in events] == [Severity.INFO] * 2
    assert set(events) <= {item.event for item in study.findings.queue}
    assert "The rhythm cannot be told for 20.0 s (20.0 %)." in study.findings.draft_summary
    study.apply(edits.Reject(events[0]))
    assert study.findings.total.uncertain_s == 11


@pytest.mark.parametrize(
    ("waves", "episodes", "detail"),
    [
        ((), (), "3.00 s"),
        ((10_300, 11_300), (), "3.00 s (2 P waves not conducted)"),
        ((15_000,), (), "3.00 s (no P wave seen)"),
        ((), [(AF, 0, 9501)], "3.00 s (ends AF or flutter)"),
        ((), [(AF, 0, 20_000)], "3.00 s"),
    ],
)
def test_a_pause_says_what_the_atria_did(waves, episodes, detail):
    plain = study_of("N" * 20, [1000] * 10 + [3000] + [1000] * 9, episodes)
    study = Study(plain.recording, replace(plain.analysis, lone_p_waves=waves))
    assert [event.detail for event in events_of(study, EventKind.PAUSE)] == [detail]


def test_a_p_wave_is_no_longer_lone_once_its_beat_is_inserted():
    plain = study_of("NNN", [0, 1000, 3000])
    study = Study(plain.recording, replace(plain.analysis, lone_p_waves=(2300, 3300)))
    study.apply(edits.InsertBeat(2500, Label.NORMAL))
    np.testing.assert_array_equal(study.findings.lone_p_waves, [3300])
