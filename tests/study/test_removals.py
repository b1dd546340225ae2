from dataclasses import replace

import pytest

from tests.study.building import events_of, study_of
from workstation.analysis import EpisodeKind, Label
from workstation.recording import Span
from workstation.study import EditRefused, edits
from workstation.study.findings import EventKind, RhythmKind, Verdict

VF = EpisodeKind.VENTRICULAR_FIBRILLATION


@pytest.fixture
def study():
    return study_of("N" * 20 + "V" * 6 + "N" * 40, {"V": 400}, [(VF, 40_000, 46_000)])


def removed_by(study, edit):
    changes = []
    study.listen(changes.append)
    study.apply(edit)
    return [event.kind for event in changes[-1].removed]


def vt_beats(study):
    return study.review.beats.position[20:26]


@pytest.mark.parametrize(
    "edit",
    [
        lambda s: edits.Relabel(vt_beats(s), Label.NORMAL),
        lambda s: edits.DeleteBeats(vt_beats(s)[1:5]),
        lambda s: edits.MergeTemplates(vt_beats(s), 1, Label.NORMAL),
        lambda s: edits.MarkRange(Span(15_000, 25_000), EpisodeKind.UNREADABLE),
        lambda s: edits.SetSettings(replace(s.review.settings, vt_bpm=160)),
    ],
)
def test_every_way_of_removing_a_vt_is_reported_and_remembered_until_it_is_undone(study, edit):
    assert removed_by(study, edit(study)) == [EventKind.VT]
    assert [(e.kind, e.verdict) for e in study.removed_findings] == [
        (EventKind.VT, Verdict.REJECTED)
    ]
    study.undo()
    assert study.removed_findings == ()


def test_a_finding_that_only_changes_is_not_removed(study):
    assert removed_by(study, edits.Relabel(vt_beats(study)[:1], Label.NORMAL)) == []


def test_a_rejected_finding_is_reported_and_listed_once(study):
    assert removed_by(study, edits.Reject(*events_of(study, EventKind.VF))) == [EventKind.VF]
    assert (len(events_of(study, EventKind.VF)), study.removed_findings) == (1, ())


def test_a_removed_finding_is_restored_by_confirming_it(study):
    study.apply(edits.Relabel(vt_beats(study), Label.SUPRAVENTRICULAR))
    study.apply(edits.Confirm(*study.removed_findings))
    assert (study.findings.ventricular_runs[0].beats, study.removed_findings) == (6, ())


def test_a_restoring_that_would_not_bring_it_back_is_refused(study):
    study.apply(edits.MarkRange(Span(15_000, 25_000), EpisodeKind.UNREADABLE))
    with pytest.raises(EditRefused, match="cannot come back"):
        study.apply(edits.Confirm(*study.removed_findings))


def test_a_confirmed_asystole_is_a_pause_and_is_not_called_removed():
    doubt = (EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS, 9700, 13_300)
    study = study_of("N" * 20, [1000] * 10 + [4000] + [1000] * 9, [doubt])
    assert removed_by(study, edits.Confirm(study.findings.serious[0])) == []
    assert len(study.findings.pauses) == 1


def test_a_finding_that_was_renamed_is_not_restored_beside_its_new_name(study):
    (vt,) = events_of(study, EventKind.VT)
    study.apply(edits.SetRhythm(vt.span, RhythmKind.AF))
    with pytest.raises(EditRefused, match="cannot come back"):
        study.apply(edits.Confirm(*study.removed_findings))
