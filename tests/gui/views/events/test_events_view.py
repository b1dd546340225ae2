import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.drawn import RATE_HZ, triangles
from tests.gui.mouse import LEFT, click
from tests.gui.seen import dialog, message, words
from workstation.analysis import Episode, EpisodeKind, Label
from workstation.recording import PatientMark, Span
from workstation.study import edits
from workstation.study.event_sections import Pile
from workstation.study.findings import Event, EventKind, QueueItem, Verdict

CALM = "N" * 40
LETTERS = CALM.join(["", "VVV", "VVVVVV", "VV", "       ", "VVVV", "S", ""])


@pytest.fixture
def show(view_of):
    return lambda study: view_of(study, "Events")


@pytest.fixture
def view(show):
    return show(triangles(LETTERS, rr_s=0.5, marks=(PatientMark(5000, "<b>Dizzy</b>"),)))


def open_kind(view, key):
    index = [section.key for section in view.sections.sections].index(key)
    view.sections.reveal(index)
    click(view.sections.viewport(), view.sections.row_area(index).center())


def runs(view):
    return [run.beats for run in view.session.findings.ventricular_runs]


def go_to_group(view, press):
    while not isinstance(view.current, QueueItem):
        before = view.list.current
        press("Tab")
        assert view.list.current == before + 1
    return view.current


def test_it_opens_on_the_head_of_the_review_queue(view):
    head = view.session.findings.queue[0]
    assert view.section.key is Pile.QUEUE
    assert view.current is head.event
    assert view.session.cursor == head.position


def test_every_event_is_listed_under_its_kind_with_the_gravest_kind_first(view):
    kinds = view.sections.sections[3:]
    listed = [event for section in kinds for event in section.entries]
    assert sorted(map(id, listed)) == sorted(map(id, view.session.findings.events))
    assert all(event.kind is section.key for section in kinds for event in section.entries)
    severities = [section.severity for section in kinds[1:]]
    assert severities == sorted(severities, reverse=True)


def test_tab_steps_through_a_kind_and_selects_the_beats_of_each(view, press):
    open_kind(view, EventKind.VT)
    selected = [len(view.session.selection)]
    for key in ("Tab", "Tab", "Tab", "Shift+Tab"):
        press(key)
        selected.append(len(view.session.selection))
        assert view.session.cursor == view.current.span.start
    assert selected == [3, 6, 4, 4, 6]


def test_t_goes_through_every_kind_and_o_puts_the_worst_first(view, press):
    for _ in range([s.key for s in view.sections.sections].index(EventKind.VT)):
        press("T")
    press("O")
    assert [int(event.magnitude) for event in view.entries] == [6, 4, 3]
    assert len(view.session.selection) == 6


def test_y_confirms_and_goes_on_to_the_next_open_event(view, press):
    open_kind(view, EventKind.VT)
    press("Tab", "Y", "Y")
    assert [event.verdict.value for event in view.entries] == ["open", "confirmed", "confirmed"]
    assert view.list.current == 0


def test_r_rejects_so_that_it_counts_no_more_and_shift_y_restores_it(view, press):
    open_kind(view, EventKind.VT)
    press("R")
    assert runs(view) == [6, 4]
    assert (view.entries[0].verdict, view.section.standing) == (Verdict.REJECTED, 2)
    assert view.list.current == 0
    assert view.card.restore.isVisible()
    press("Y")
    assert (runs(view), view.list.current) == ([6, 4], 1)
    press("Shift+Tab", "Shift+Y")
    assert runs(view) == [3, 6, 4]


def test_the_buttons_do_what_the_keys_do(view):
    open_kind(view, EventKind.VT)
    for answer in (view.card.keep, view.card.confirm, view.card.reject):
        click(answer)
    assert [event.verdict.value for event in view.entries] == ["confirmed", "rejected", "open"]
    assert len(view.session.review.strips) == 1


@pytest.mark.parametrize("kind", [EventKind.VT, EventKind.VENTRICULAR_COUPLET])
def test_a_second_click_where_reject_was_makes_no_edit(view, kind):
    open_kind(view, kind)
    window, reject = view.window(), view.card.reject
    place = reject.mapTo(window, reject.rect().center() + QPoint(reject.width() // 2 - 2, 0))
    for _ in range(2):
        QTest.mouseClick(window.windowHandle(), LEFT, pos=place)
        QApplication.processEvents()
    assert [entry.description[:6] for entry in view.session.study.audit_trail] == ["Reject"]


def test_undo_goes_back_to_each_event_that_was_answered(view, press):
    open_kind(view, EventKind.VT)
    press("Y", "R", "Ctrl+Z")
    assert (view.list.current, len(view.session.selection)) == (1, 6)
    press("Ctrl+Z")
    assert (view.list.current, len(view.session.selection)) == (0, 3)


def test_a_letter_relabels_the_whole_run_and_stays_on_it(view, press):
    open_kind(view, EventKind.VT)
    press("S")
    assert view.session.findings.supraventricular_runs[0].beats == 3
    assert (view.list.highlighted, view.current.verdict) == (0, Verdict.REJECTED)
    press("S", "Tab")
    assert (runs(view), len(view.session.selection)) == ([6, 4], 6)


def test_the_cursor_stays_while_single_beats_of_an_event_are_edited(view, press):
    open_kind(view, EventKind.VT)
    press("Right")
    cursor = view.session.cursor
    press("N")
    assert (runs(view), view.session.cursor, view.list.highlighted) == ([6, 4], cursor, None)
    press("Y")
    assert not view.session.review.rulings
    press("Tab")
    assert len(view.session.selection) == 6


def test_answering_the_queue_by_one_key_empties_it(view, press):
    for _ in range(len(view.entries) + 20):
        press("Y")
    assert view.session.findings.queue == ()
    assert runs(view) == [3, 6, 4]


def test_a_group_in_the_queue_is_shown_selected_and_answered_by_a_letter(view, press):
    group = go_to_group(view, press)
    assert view.card.grid.isVisible()
    assert np.array_equal(view.session.selection.positions, group.positions)
    press("F")
    assert view.session.findings.counts[Label.FUSION] == len(group.positions)
    press("F")
    assert view.session.findings.counts[Label.FUSION] == len(group.positions)


def test_one_member_of_a_group_can_be_labelled_apart(view, press):
    group = go_to_group(view, press)
    assert len(group.positions) > 2
    second = view.card.grid.positions[1]
    press("Right", "F")
    assert view.session.findings.counts[Label.FUSION] == 1
    assert view.session.cursor == second
    assert isinstance(view.current, QueueItem)


def test_the_first_tiles_of_a_large_group_come_from_all_through_it(show, press):
    view = show(triangles("NNNV" * 50))
    group, shown = go_to_group(view, press), view.card.grid.positions
    assert len(group.positions) >= 50
    assert sorted(shown) == group.positions.tolist()
    assert shown[7] == group.positions[-1]


def test_k_keeps_the_whole_event_and_fixes_no_name(show, press):
    view = show(triangles(CALM + "V" * 20 + CALM, rr_s=0.5))
    event = view.current
    press("K")
    (strip,) = view.session.review.strips
    assert strip.span.start < event.span.start < event.span.stop < strip.span.stop
    assert not strip.caption
    assert view.session.findings.rhythm_in(strip.span).startswith("VT of 20 beats at 120 bpm")


def test_k_far_from_the_event_keeps_the_strip_at_the_cursor(view, press):
    open_kind(view, EventKind.VT)
    press("Home", "K")
    assert view.session.review.strips[0].span.start == 0


def test_x_on_a_pause_marks_its_time_and_keeps_both_beats(view, press):
    beats = len(view.session.beats)
    open_kind(view, EventKind.PAUSE)
    press("X")
    assert (view.session.findings.pauses, len(view.session.beats)) == ((), beats)
    assert (view.section.key, view.section.standing) == (EventKind.PAUSE, 0)


def test_going_to_af_selects_its_range_but_no_beats_and_j_goes_to_its_end(show, press):
    span = Span(4000, 14_000)
    episodes = (Episode(EpisodeKind.ATRIAL_FIBRILLATION, span),)
    view = show(triangles("N" * 100, episodes=episodes))
    assert (view.current.kind, view.session.selection.span) == (EventKind.AF, span)
    press("V", "J")
    assert view.session.findings.counts[Label.VENTRICULAR] == 0
    assert view.session.cursor == span.stop - 1


def test_the_list_follows_the_cursor(view):
    open_kind(view, EventKind.VT)
    view.session.move_to(view.entries[2].span.stop - 1)
    assert view.list.current == 2


def test_a_selection_made_elsewhere_is_left_alone_and_nothing_is_answered_unseen(
    empty_window, press
):
    empty_window.show_study(triangles(LETTERS, rr_s=0.5), "Page")
    empty_window.session.go_to_beat(3)
    press("Ctrl+5", "Y", "R")
    session = empty_window.session
    assert (session.beat_row, session.review.rulings, session.review.checked.sum()) == (3, (), 1)
    press("Tab")
    assert empty_window.view.list.current == 0


def test_a_patient_mark_is_plain_text_and_cannot_be_rejected(view, press):
    open_kind(view, EventKind.PATIENT_MARK)
    assert "<b>Dizzy</b>" in words(view.card)
    assert not view.card.reject.isVisible()
    press("R")
    assert view.current.verdict is Verdict.OPEN


def test_a_diary_entry_is_typed_at_the_cursor_and_can_be_removed(view, press, type_text):
    view.session.move_to(30 * RATE_HZ)
    press("Ctrl+M", "Return")
    assert "is empty" in words(dialog())
    type_text("Ran for a bus")
    press("Return")
    assert view.session.review.marks[-1] == PatientMark(30 * RATE_HZ, "Ran for a bus")
    open_kind(view, EventKind.PATIENT_MARK)
    press("Tab", "Del")
    assert [mark.position for mark in view.session.review.marks] == [5000]


def test_a_signed_study_refuses_an_answer_and_stays_on_the_event(view, press):
    event = view.current
    view.session.apply(edits.Sign("A. Reader"))
    assert not view.card.confirm.isEnabled()
    press("Y")
    assert "signed" in message()
    assert isinstance(view.current, Event)
    assert view.current == event
