from tests.study.building import events_of, study_of
from workstation.analysis import EpisodeKind
from workstation.recording import Span
from workstation.study import edits
from workstation.study.findings import EventKind, RhythmKind

AF, FLUTTER = EpisodeKind.ATRIAL_FIBRILLATION, EpisodeKind.ATRIAL_FLUTTER
BRIEF = (AF, 10_000, 14_000)


def test_brief_af_is_left_out_and_the_conclusion_says_so():
    study = study_of("N" * 60, episodes=[BRIEF])
    findings = study.findings
    assert (events_of(study, EventKind.AF), findings.total.af_s) == ([], 0)
    assert [rhythm.kind for rhythm in findings.rhythms] == [RhythmKind.SINUS]
    assert (
        "No atrial fibrillation of 5 s or more found. "
        "Left out: 1 episode of AF or flutter under 5 s." in findings.draft_summary
    )


def test_the_setting_decides():
    assert study_of("N" * 60, episodes=[BRIEF], shortest_af_s=4).findings.total.af_s == 4


def test_a_ten_second_ecg_of_af_is_reported_at_any_setting():
    assert study_of("N" * 10, episodes=[(AF, 900, 9000)], shortest_af_s=30).findings.af


def test_af_that_turns_into_flutter_is_as_long_as_both():
    total = study_of("N" * 60, episodes=[BRIEF, (FLUTTER, 14_000, 16_000)]).findings.total
    assert (total.af_s, total.flutter_s) == (4, 2)


def test_an_episode_that_the_operator_marked_always_counts():
    study = study_of("N" * 60, episodes=[BRIEF])
    study.apply(edits.MarkRange(Span(30_000, 32_000), AF))
    assert [episode.span for episode in study.findings.af] == [Span(30_000, 32_000)]
