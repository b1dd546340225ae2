from dataclasses import replace

import numpy as np

from tests.study.building import analysis_of, beats_of, recording_of, study_of
from workstation.analysis import EpisodeKind, Label
from workstation.study import Study, edits


def titles(study):
    return [item.title for item in study.findings.queue]


def with_doubtful_beats(letters, rr_ms, doubtful):
    beats = beats_of(letters, rr_ms)
    confidence = np.ones(len(beats), dtype=np.float32)
    confidence[doubtful] = 0.55
    recording = recording_of(int(beats.position[-1]) + 500)
    return Study(recording, analysis_of(replace(beats, confidence=confidence)))


def test_the_worst_vt_comes_first_then_the_doubtful_beats_then_other_vt_then_sure_templates():
    letters = "N" * 20 + "VVV" + "N" * 20 + "VVVVV" + "N" * 20
    study = with_doubtful_beats(letters, {"V": 450}, doubtful=[5, 6, 7])
    first, second, third, *rest = study.findings.queue
    assert (first.reason[:7], third.reason[:7]) == ("5 beats", "3 beats")
    assert (second.title, second.positions.tolist()) == ("N1, unsure", [5500, 6500, 7500])
    assert [item.title for item in rest] == ["Lowest rate", "Highest rate", "V2", "N1"]


def test_rejecting_the_worst_vt_promotes_the_next_and_confirming_it_does_not():
    study = with_doubtful_beats("NNNVVVNNVVVVN", {"V": 450}, doubtful=[1])
    study.apply(edits.Confirm(study.findings.queue[0].event))
    assert titles(study)[0] == "N1, unsure"
    study.undo()
    study.apply(edits.Reject(study.findings.queue[0].event))
    assert titles(study)[0] == "Ventricular tachycardia"


def test_an_atrial_run_labelled_normal_is_offered_as_one_group_unless_it_is_af():
    rr_ms = [800] * 30 + [400] * 40 + [800] * 30
    study = with_doubtful_beats("N" * 100, rr_ms, doubtful=[])
    item = study.findings.queue[0]
    assert item.positions.tolist() == study.review.beats.position[30:70].tolist()
    study.apply(edits.Relabel(item.positions, Label.SUPRAVENTRICULAR))
    assert study.findings.total.supraventricular.tachycardias == 1
    assert item.title not in titles(
        study_of("N" * 100, rr_ms, [(EpisodeKind.ATRIAL_FIBRILLATION, 0, 64_000)])
    )


def test_a_gradual_sinus_tachycardia_is_no_abrupt_run():
    study = with_doubtful_beats("N" * 100, np.linspace(900, 400, 100), doubtful=[])
    assert "N in abrupt fast runs" not in titles(study)


def test_answering_every_item_empties_the_queue_and_reviews_every_template():
    study = study_of("NNNNVNSNNVVVNXNNNFQ" * 5, {"V": 400, "S": 600, "Q": 3500})
    groups = np.concatenate([item.positions for item in study.findings.queue])
    assert sorted(groups) == study.review.beats.position.tolist()
    for _ in range(len(study.findings.queue)):
        if queue := study.findings.queue:
            event, positions = queue[0].event, queue[0].positions
            study.apply(edits.Confirm(event) if event else edits.MarkReviewed(positions))
    assert study.findings.queue == ()
    assert all(template.reviewed for template in study.findings.templates)


def test_stray_beats_of_one_class_are_one_group():
    beats = replace(
        beats_of("VN" * 12), template=np.array([2, 1] * 9 + [3, 1, 4, 1, 5, 1], np.int32)
    )
    queue = Study(recording_of(24_000), analysis_of(beats)).findings.queue
    groups = {item.title: len(item.positions) for item in queue if not item.event}
    assert groups == {"V2": 9, "V of several shapes": 3, "N1": 12}


def test_the_rhythm_that_follows_pauses_is_no_abrupt_run():
    study = study_of("N" * 100, [1000] * 20 + [5000, 4000] + [1000] * 78)
    assert "N in abrupt fast runs" not in titles(study)
