import pytest

from tests.study.building import events_of, letters_of, study_of
from workstation.analysis import EpisodeKind, Label
from workstation.study import EditRefused, edits
from workstation.study.findings import EventKind, Verdict


def rule(study, edit, kind):
    study.apply(edit(events_of(study, kind)[0]))


def verdicts(study, kind):
    return [event.verdict for event in events_of(study, kind)]


def test_rejected_vt_is_no_longer_ventricular_and_stays_listed():
    study = study_of("NVNNVVVN", {"V": 450})
    rule(study, edits.Reject, EventKind.VT)
    assert letters_of(study) == "NVNNQQQN"
    assert (study.findings.total.ventricular.beats, study.findings.ventricular_runs) == (1, ())
    assert verdicts(study, EventKind.VT) == [Verdict.REJECTED]


def test_a_rejected_pause_is_time_that_was_not_analysed():
    study = study_of("N" * 41, [1000] * 20 + [4000] + [1000] * 20)
    before = study.findings.total
    rule(study, edits.Reject, EventKind.PAUSE)
    after = study.findings.total
    assert (after.pauses, after.beats, after.lowest.bpm) == (0, 41, 60)
    assert before.analysed_s - after.analysed_s == pytest.approx(4 - 2 * 0.15)


def test_rejecting_the_highest_rate_gives_the_next_and_keeps_the_beats():
    rr_ms = [1000] * 30 + [300] * 36 + [1000] * 30 + [750] * 30
    study = study_of("N" * len(rr_ms), rr_ms)
    rule(study, edits.Reject, EventKind.HIGHEST_RATE)
    assert (study.findings.total.highest.bpm, study.findings.total.beats) == (80, len(rr_ms))


def test_a_rejected_bradycardia_does_not_give_the_lowest_rate():
    study = study_of("N" * 80, [1000] * 30 + [1900] * 20 + [1000] * 30)
    rule(study, edits.Reject, EventKind.BRADYCARDIA)
    assert (study.findings.total.bradycardias, study.findings.total.lowest.bpm) == (0, 60)


def test_rejecting_r_on_t_keeps_the_beat_ventricular():
    study = study_of("NNNVN", {"V": 300})
    rule(study, edits.Reject, EventKind.R_ON_T)
    assert (study.findings.total.r_on_t, letters_of(study)) == (0, "NNNVN")


@pytest.mark.parametrize(
    ("edit", "pauses_s", "analysed_s"), [(edits.Confirm, [30], 32), (edits.Reject, [], 3)]
)
def test_a_doubtful_asystole_becomes_a_pause_or_unreadable_time(edit, pauses_s, analysed_s):
    study = study_of(
        "NNN", [0, 1000, 30_000], [(EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS, 2000, 31_000)]
    )
    rule(study, edit, EventKind.DOUBTFUL_ASYSTOLE)
    assert [pause.duration_s for pause in study.findings.pauses] == pauses_s
    assert verdicts(study, EventKind.PAUSE) == [Verdict.CONFIRMED] * len(pauses_s)
    assert (study.findings.total.analysed_s, study.findings.warnings) == (analysed_s, ())


def test_a_confirmed_asystole_that_is_then_rejected_is_no_pause():
    study = study_of(
        "NNN", [0, 1000, 30_000], [(EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS, 2000, 31_000)]
    )
    rule(study, edits.Confirm, EventKind.DOUBTFUL_ASYSTOLE)
    rule(study, edits.Reject, EventKind.PAUSE)
    assert verdicts(study, EventKind.PAUSE) == [Verdict.REJECTED]


def test_confirming_any_rejected_event_restores_the_counts():
    letters = "NNNNVNVNVNNNVVNNVVVNSSNSSSNNSNNSNNSN" + "N" * 170
    rr_ms = [{"V": 380, "S": 500}.get(letter, 1000) for letter in letters]
    rr_ms[60:80], rr_ms[100], rr_ms[120:190], rr_ms[200] = [1500] * 20, 3000, [500] * 70, 9000
    vf_start = sum(rr_ms[:200])
    episodes = [
        (EpisodeKind.ATRIAL_FIBRILLATION, 35_000, 45_000),
        (EpisodeKind.VENTRICULAR_FIBRILLATION, vf_start, vf_start + 8000),
    ]
    study = study_of(letters, rr_ms, episodes)
    total, events = study.findings.total, study.findings.events
    assert len({event.kind for event in events}) == 14
    for event in events:
        study.apply(edits.Reject(event))
        assert study.findings.total != total, event
        (listed,) = (e for e in study.findings.events if e.verdict is Verdict.REJECTED)
        study.apply(edits.Confirm(listed))
        assert study.findings.total == total, event
    assert {event.verdict for event in study.findings.events} == {Verdict.CONFIRMED}


def test_a_confirmed_run_that_grows_is_open_again():
    study = study_of("NVVVNN", 400)
    rule(study, edits.Confirm, EventKind.VT)
    study.apply(edits.Relabel([2100], Label.VENTRICULAR))
    assert verdicts(study, EventKind.VT) == [Verdict.OPEN]


def test_a_rejected_run_that_is_labelled_again_counts_again():
    study = study_of("NVVVN", 400)
    rule(study, edits.Reject, EventKind.VT)
    study.apply(edits.Relabel([900, 1300, 1700], Label.VENTRICULAR))
    assert verdicts(study, EventKind.VT) == [Verdict.OPEN]


def test_unreadable_time_cannot_be_rejected():
    study = study_of("NNN", episodes=[(EpisodeKind.UNREADABLE, 600, 900)])
    with pytest.raises(EditRefused, match="cannot be rejected"):
        rule(study, edits.Reject, EventKind.UNREADABLE)
