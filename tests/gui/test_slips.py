"""Slips that would leave a wrong word or figure before the physician."""

import pytest

from tests.gui import seen
from tests.gui.drawn import RATE_HZ, triangles
from tests.paper.sheets import texts
from workstation.analysis import Episode, EpisodeKind, Label
from workstation.gui.session.session import Session
from workstation.gui.widgets.strip import StripPanel
from workstation.paper import write_report
from workstation.recording import Span
from workstation.study import edits
from workstation.study.conclusion import omission_warning
from workstation.study.event_sections import time_of
from workstation.study.findings import EventKind

CALM = "N" * 30


def seconds(start, stop):
    return Span(round(start * RATE_HZ), round(stop * RATE_HZ))


def conclude_from_the_draft(session):
    session.apply(edits.SetConclusion(f"{session.findings.draft_summary}\nBenign."))


@pytest.mark.parametrize("key", ["Ctrl+Shift+S", "Ctrl+K"])
def test_a_conclusion_that_an_edit_has_outdated_is_challenged(empty_window, press, key):
    empty_window.show_study(triangles(CALM + "V" + CALM), "Summary")
    session = empty_window.session
    conclude_from_the_draft(session)
    assert not omission_warning(session.review.conclusion, session.findings)
    assert "differs from the findings" not in seen.words(empty_window.view)
    session.go_to_beat(10)
    press("V")
    assert "differs from the findings" in seen.words(empty_window.view)
    press(key)
    warning = seen.words(seen.dialog())
    assert "2 ventricular beats" in warning
    assert "No pause" not in warning
    press("Esc")


def test_a_longer_number_does_not_pass_for_the_true_one():
    session = Session(triangles(CALM + "V" + CALM + "V" + CALM))
    session.apply(
        edits.SetConclusion(session.findings.draft_summary.replace("2 ventr", "12 ventr"))
    )
    assert "2 ventricular beats" in omission_warning(session.review.conclusion, session.findings)


@pytest.mark.parametrize("title", ["Events", "Page"])
def test_a_kept_strip_loses_the_name_of_a_run_that_is_gone(empty_window, press, tmp_path, title):
    empty_window.show_study(triangles(CALM + "V" * 8 + CALM, rr_s=0.5), title)
    session = empty_window.session
    session.go_to_beat(31)
    press("K")
    assert "VT of 8" in session.findings.rhythm_in(session.review.strips[0].span)
    session.apply(edits.Relabel(session.beats.position, Label.NORMAL))
    write_report(session.study, tmp_path / "report.pdf")
    assert "8 beats at" not in " ".join(texts(tmp_path / "report.pdf"))


def test_clearing_false_af_leaves_the_noise_in_it_unanalysed(empty_window, press):
    episodes = (
        Episode(EpisodeKind.ATRIAL_FIBRILLATION, seconds(10, 50)),
        Episode(EpisodeKind.UNREADABLE, seconds(24.2, 32.6)),
    )
    empty_window.show_study(triangles(CALM + " " * 10 + CALM, episodes=episodes), "Page")
    session = empty_window.session
    session.select_span(seconds(5, 55))
    press("Backspace")
    assert (session.findings.af, session.findings.pauses) == ((), ())
    press("Backspace")
    assert session.findings.unreadable
    session.select_span(seconds(5, 55))
    press("Backspace")
    assert not session.findings.unreadable


def test_the_rate_of_the_beats_beside_vf_is_not_given_as_its_own(shown):
    vf = Episode(EpisodeKind.VENTRICULAR_FIBRILLATION, seconds(24.2, 40))
    session = Session(triangles(CALM + " " * 20 + CALM, episodes=(vf,)))
    panel = shown(StripPanel(session), (1300, 300))
    assert "outside VF" not in seen.words(panel)
    session.move_to(25 * RATE_HZ)
    assert "75 bpm outside VF" in seen.words(panel)


def test_events_the_audit_trail_and_the_report_give_one_time_for_the_lowest_rate():
    findings = triangles(CALM + " N" + CALM).findings
    lowest = next(event for event in findings.events if event.kind is EventKind.LOWEST_RATE)
    assert time_of(lowest) == findings.total.lowest.position != lowest.span.start
    at = findings.review.clock.full_text(time_of(lowest))
    for verdict in (edits.Confirm, edits.Reject):
        assert verdict(lowest).describe(findings.review).endswith(f" at {at}")


def test_a_signed_study_names_the_key_that_reopens_it(empty_window, press):
    empty_window.show_study(triangles(CALM), "Page")
    empty_window.session.apply(edits.Sign("A"))
    press("Right", "V")
    assert "Ctrl+Shift+S" in seen.message()
    press("Return")


def test_passing_through_templates_does_not_arm_a_whole_template(empty_window, press):
    empty_window.show_study(triangles(CALM + "VV" + CALM), "Page")
    session = empty_window.session
    press("Ctrl+2", "Del", "Ctrl+4", "Del")
    assert len(session.beats) == 62
    press("Ctrl+2", "Tab", "Tab", "Ctrl+4")
    assert len(session.selection) == 2
