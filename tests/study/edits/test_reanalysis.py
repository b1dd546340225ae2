from dataclasses import replace

from tests.study.building import analysis_of, beats_of, events_of, letters_of, study_of
from workstation.analysis import EpisodeKind, Label
from workstation.recording import Span
from workstation.study import edits
from workstation.study.findings import EventKind, Verdict

AF = EpisodeKind.ATRIAL_FIBRILLATION


def analyse_again(study, letters, rr_ms=1000, episodes=()):
    """The new engine places every beat 20 ms later, and numbers the shapes differently."""
    beats = beats_of(letters, rr_ms)
    beats = replace(beats, position=beats.position + 20, template=beats.template + 4)
    study.apply(edits.Reanalyze(analysis_of(beats, episodes)))


def test_the_operators_beats_stay_and_the_others_follow_the_new_analysis():
    study = study_of("NNNNNN")
    study.apply(edits.Relabel([1500], Label.FUSION))
    study.apply(edits.DeleteBeats([2500]))
    study.apply(edits.MoveBeat(3500, 3450))
    study.apply(edits.InsertBeat(4000, Label.PACED))
    analyse_again(study, "VVVVVV")
    assert letters_of(study) == "VFNPVV"
    assert study.review.beats.position.tolist() == [520, 1520, 3450, 4000, 4520, 5520]


def test_an_inserted_beat_that_the_engine_now_finds_is_not_doubled():
    study = study_of("NN", 2000)
    study.apply(edits.InsertBeat(1500, Label.VENTRICULAR))
    analyse_again(study, "NNN")
    assert letters_of(study) == "NVN"


def test_a_labelled_beat_that_the_engine_now_misses_stays():
    study = study_of("NNN")
    study.apply(edits.Relabel([1500], Label.VENTRICULAR))
    analyse_again(study, "NN", 2000)
    assert letters_of(study) == "NVN"


def test_deleting_a_double_detection_does_not_delete_the_true_beat_later():
    study = study_of("NNNN", [0, 1000, 120, 880])
    study.apply(edits.DeleteBeats([1620]))
    analyse_again(study, "NNN")
    assert letters_of(study) == "NNN"


def test_merged_and_split_templates_stay_so():
    study = study_of("NNNVVV")
    study.apply(edits.MergeTemplates([3500], 1, Label.NORMAL))
    study.apply(edits.SplitTemplate([4500]))
    analyse_again(study, "NNNVVV")
    assert study.review.beats.template.tolist() == [5, 5, 5, 5, 7, 6]


def test_marked_and_cleared_ranges_outlast_several_analyses():
    study = study_of("N" * 10, episodes=[(AF, 0, 3000)])
    study.apply(edits.ClearRange(Span(0, 3000)))
    study.apply(edits.MarkRange(Span(8000, 9000), AF))
    analyse_again(study, "N" * 10)
    analyse_again(study, "N" * 10, episodes=[(AF, 0, 5000)])
    assert [episode.span for episode in study.findings.af] == [Span(3000, 5000), Span(8000, 9000)]


def test_a_rejection_stays_and_can_still_be_taken_back():
    study = study_of("NVVVN", 400)
    study.apply(edits.Reject(events_of(study, EventKind.VT)[0]))
    analyse_again(study, "NVVVN", 400)
    assert letters_of(study) == "NQQQN"
    study.apply(edits.Confirm(events_of(study, EventKind.VT)[0]))
    assert [event.verdict for event in events_of(study, EventKind.VT)] == [Verdict.CONFIRMED]


def test_a_rejected_pause_does_not_swallow_its_beats_when_they_move():
    study = study_of("NNNN", [0, 1000, 3000, 1000])
    study.apply(edits.Reject(events_of(study, EventKind.PAUSE)[0]))
    analyse_again(study, "NNNN", [0, 1000, 3000, 1000])
    assert (letters_of(study), study.findings.pauses) == ("NNNN", ())


def test_a_new_analysis_can_be_undone():
    study = study_of("NNN")
    first = study.analysis
    analyse_again(study, "VVV")
    study.undo()
    assert study.analysis is first
    assert letters_of(study) == "NNN"
