import pytest

from tests.study.building import letters_of, study_of
from workstation.analysis import EpisodeKind, Label
from workstation.recording import Span
from workstation.study import edits

AF, FLUTTER = EpisodeKind.ATRIAL_FIBRILLATION, EpisodeKind.ATRIAL_FLUTTER
VF, UNREADABLE = EpisodeKind.VENTRICULAR_FIBRILLATION, EpisodeKind.UNREADABLE


def episodes(study):
    return [(e.kind, e.span.start, e.span.stop) for e in study.review.episodes]


@pytest.mark.parametrize("kind", [UNREADABLE, VF])
def test_a_beatless_range_hides_its_beats_until_it_is_cleared(kind):
    study = study_of("NNVVVNN")
    study.apply(edits.MarkRange(Span(2000, 5000), kind))
    assert (letters_of(study), study.findings.pauses) == ("NNNN", ())
    study.apply(edits.ClearRange(Span(0, 7000)))
    assert (letters_of(study), episodes(study)) == ("NNVVVNN", [])


def test_in_af_an_early_beat_is_not_s_unless_the_operator_says_so():
    study = study_of("NSSNS")
    study.apply(edits.MarkRange(Span(0, 4000), AF))
    assert letters_of(study) == "NNNNS"
    study.apply(edits.Relabel([1500], Label.SUPRAVENTRICULAR))
    assert letters_of(study) == "NSNNS"
    study.apply(edits.ClearRange(Span(0, 4000), AF))
    assert letters_of(study) == "NSSNS"


def test_af_joins_af_and_displaces_flutter():
    study = study_of("N" * 10, episodes=[(AF, 0, 2000), (FLUTTER, 4000, 8000)])
    study.apply(edits.MarkRange(Span(1000, 6000), AF))
    assert episodes(study) == [(AF, 0, 6000), (FLUTTER, 6000, 8000)]


def test_clearing_the_engines_vf_leaves_unreadable_time_and_no_false_pause():
    study = study_of("NNN", [0, 1000, 20_000], [(VF, 2000, 21_000)])
    study.apply(edits.ClearRange(Span(0, 22_000)))
    assert (episodes(study), study.findings.pauses) == ([(UNREADABLE, 2000, 21_000)], ())


def test_a_gap_stays_unreadable_whatever_is_marked_over_it():
    study = study_of("NNN", [0, 1000, 9000], [(UNREADABLE, 2000, 10_000)], gaps=(Span(4000, 6000),))
    study.apply(edits.MarkRange(Span(2000, 10_000), VF))
    assert episodes(study) == [(VF, 2000, 4000), (UNREADABLE, 4000, 6000), (VF, 6000, 10_000)]
    study.undo()
    study.apply(edits.ClearRange(Span(0, 11_000)))
    assert episodes(study) == [(UNREADABLE, 4000, 6000)]
