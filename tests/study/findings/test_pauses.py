from tests.study.building import events_of, study_of
from workstation.analysis import EpisodeKind
from workstation.recording import Span
from workstation.study.findings import EventKind, Pause, Severity


def durations_s(study):
    return [pause.duration_s for pause in study.findings.pauses]


def test_a_pause_starts_at_the_threshold_and_the_longest_is_located():
    study = study_of("NNNNNN", [0, 1999, 2000, 1000, 3200, 1000])
    assert durations_s(study) == [2.0, 3.2]
    assert study.findings.total.longest_pause == Pause(Span(5499, 8699), 3.2)


def test_a_pause_may_be_a_multiple_of_the_running_rr():
    rr_ms = [600] * 10 + [1250] + [600] * 10 + [1150]
    assert durations_s(study_of("N" * 22, rr_ms)) == []
    assert durations_s(study_of("N" * 22, rr_ms, pause_percent=200)) == [1.25]


def test_the_relative_rule_spares_compensatory_pauses_and_af():
    rr_ms = [600] * 10 + [1250, 600]
    assert durations_s(study_of("N" * 9 + "VNN", rr_ms, pause_percent=200)) == []
    af = [(EpisodeKind.ATRIAL_FIBRILLATION, 0, 6000)]
    assert durations_s(study_of("N" * 12, rr_ms, af, pause_percent=200)) == []


def test_a_false_beat_marked_as_artefact_uncovers_the_pause():
    assert durations_s(study_of("NNXNN", [0, 1000, 1500, 1500, 1000])) == [3.0]


def test_an_asystole_that_never_ends_is_a_pause_of_at_least_its_length():
    study = study_of("NNN", length_ms=32_500)
    assert study.findings.pauses == (Pause(Span(2500, 32_500), 30, open_ended=True),)
    assert "at least 30.0 s" in study.findings.draft_summary


def test_an_asystole_is_not_hidden_by_noise_within_it():
    study = study_of("NNNN", [0, 1000, 10_000, 1000], [(EpisodeKind.UNREADABLE, 6000, 7000)])
    assert durations_s(study) == [4.5, 4.5]


def test_a_longer_pause_is_graver():
    events = events_of(study_of("NNNN", [0, 2900, 3000, 6000]), EventKind.PAUSE)
    assert [e.severity for e in events] == [Severity.NOTABLE, Severity.SERIOUS, Severity.CRITICAL]
