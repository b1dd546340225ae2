"""What Summary, Page, Events, Rhythm and Trends all promise."""

import gc
import random
import threading
import weakref
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.drawn import RATE_HZ, study_of, triangles
from tests.gui.mouse import click, drag
from tests.gui.seen import dialog, near, pixels, words
from workstation import recall
from workstation.analysis import Beats, Episode, EpisodeKind, Label
from workstation.gui.session import findings_loader
from workstation.gui.session.tasks import Task
from workstation.gui.shell.timeline import Timeline
from workstation.gui.style import theme
from workstation.recording import Lead, PatientMark, Span
from workstation.study import Study, edits
from workstation.study.findings.heart_rate import HeartRate

TITLES = ("Summary", "Page", "Events", "Rhythm", "Trends")
RUNS = ("N" * 20 + "VVV") * 3 + "N" * 20


def unreadable():
    episodes = (Episode(EpisodeKind.UNREADABLE, Span(0, 60 * RATE_HZ)),)
    return study_of(np.full((2, 60 * RATE_HZ), np.nan), Beats.at([]), episodes)


def uncalibrated():
    drawn = triangles(RUNS, leads=12)
    leads = tuple(Lead(f"A long <i>name</i> & {n}", calibrated=False) for n in range(12))
    signal = replace(drawn.recording.signal, leads=leads)
    return Study(replace(drawn.recording, signal=signal), drawn.analysis)


@pytest.mark.parametrize("made", [unreadable, uncalibrated, lambda: triangles("V", leads=1)])
def test_no_key_or_click_fails_on_an_odd_study(empty_window, press, made):
    empty_window.show_study(made())
    chance = random.Random(1)
    for title in TITLES:
        empty_window.session.show_view(title)
        view = empty_window.view
        keys = [action.all_keys[0] for action in view.ACTIONS] + ["X", "Ctrl+Z", "Esc"]
        for key in chance.sample(keys, len(keys)):
            press(key)
            if dialog():
                press("Esc")
        for _ in range(4):
            at = QPointF(chance.uniform(0, view.width()), chance.uniform(50, view.height()))
            if target := view.childAt(at.toPoint()):
                click(target, target.mapFrom(view, at))
                drag(target, target.mapFrom(view, at), QPointF(-20, 900))
        assert (empty_window.view, dialog()) == (view, None)


@pytest.mark.parametrize("title", TITLES)
def test_a_hidden_view_asks_for_nothing_and_catches_up_when_shown(empty_window, monkeypatch, title):
    empty_window.show_study(triangles(RUNS), title)
    session, view, calls = empty_window.session, empty_window.view, []
    session.show_view("Scan")
    for name in ("refresh", "follow_cursor", "follow_selection"):
        monkeypatch.setattr(view, name, lambda name=name: calls.append(name))
    session.go_to_beat(3)
    session.apply(edits.Relabel(session.selection.positions, Label.VENTRICULAR))
    QApplication.processEvents()
    assert calls == []
    session.show_view(title)
    assert calls.count("refresh") == 1


def test_hidden_views_keep_no_outdated_findings_alive(empty_window):
    empty_window.show_study(triangles(RUNS))
    session = empty_window.session
    for title in (*TITLES, "Page"):
        session.show_view(title)
        QApplication.processEvents()
    outdated = weakref.ref(session.findings), weakref.ref(session.findings.series.rr_ms)
    # A new label alone would not outdate the intervals.
    session.apply(edits.DeleteBeats(session.beats.position[:1]))
    QApplication.processEvents()
    gc.collect()
    assert [alive() is None for alive in outdated] == [True, True]


@pytest.fixture
def many_days(monkeypatch, empty_window):
    monkeypatch.setattr(findings_loader, "MOST_BEATS_AT_ONCE", 0)
    return empty_window


@pytest.mark.parametrize("title", ["Summary", "Events", "Rhythm", "Trends"])
def test_old_findings_are_veiled_until_new_ones_come_from_a_thread(many_days, until, title):
    many_days.show_study(triangles(RUNS), title)
    session, view = many_days.session, many_days.view
    until(lambda: not view.waiting)
    session.apply(edits.Relabel(session.beats.position[:1], Label.VENTRICULAR))
    assert view.waiting
    assert type(view.childAt(view.rect().center())).__name__ == "_Veil"
    session.show_view("Page")
    session.show_view(title)
    until(lambda: not view.waiting)


def test_a_key_pressed_during_the_wait_steps_but_answers_nothing_unseen(many_days, press):
    many_days.show_study(triangles(RUNS, rr_s=0.5), "Events")
    view = many_days.view
    press("T", "T", "T", "T")
    for key in "RY":  # with no turn of the event loop between them
        QTest.keyClick(view, key.lower())
    assert [event.verdict.value for event in view.entries] == ["rejected", "open", "open"]
    assert view.list.current == 0


def test_the_queue_opens_on_its_head_after_the_wait(many_days, until):
    many_days.show_study(triangles(RUNS, rr_s=0.5), "Events")
    until(lambda: not many_days.view.waiting)
    assert many_days.view.list.current == 0


def test_on_many_days_an_edit_does_not_wait_for_the_timeline_or_the_strips_name(
    empty_window, monkeypatch, until
):
    monkeypatch.setattr(findings_loader, "MOST_BEATS_AT_ONCE", 10)
    empty_window.show_study(triangles(RUNS), "Templates")
    session, go_on, threads = empty_window.session, threading.Event(), set()
    session.go_to_beat(21)
    until(lambda: "Counting…" not in words(empty_window))
    timeline = empty_window.findChild(Timeline)
    until(lambda: near(timeline, theme.current().label(Label.VENTRICULAR), 5).sum() > 40)
    before, count = pixels(timeline), HeartRate.slower_than

    def slowly(*arguments):
        threads.add(threading.current_thread())
        go_on.wait(60)
        return count(*arguments)

    monkeypatch.setattr(HeartRate, "slower_than", slowly)
    session.apply(edits.DeleteBeats(session.beats.position[20:23]))
    assert np.array_equal(pixels(timeline), before)
    assert "Counting…" in words(empty_window)
    go_on.set()
    until(lambda: "Pause of" in words(empty_window))
    until(lambda: not np.array_equal(pixels(timeline), before))
    assert threading.main_thread() not in threads


@pytest.mark.parametrize("title", [*TITLES, "Templates"])
def test_kept_pictures_are_those_that_would_be_drawn_afresh(empty_window, monkeypatch, title):
    empty_window.show_study(triangles(RUNS * 3), title)
    session, position = empty_window.session, empty_window.session.beats.position
    screen = empty_window.study_screen

    def settled_pixels():
        QApplication.processEvents()
        while any(task.running for task in screen.findChildren(Task)):
            QTest.qWait(10)
        return pixels(screen)

    for edit in (
        edits.Relabel(position[2:5], Label.SUPRAVENTRICULAR),
        edits.DeleteBeats(position[6:10]),
        edits.MarkRange(Span(int(position[30]), int(position[60])), EpisodeKind.ATRIAL_FLUTTER),
        edits.AddMarks((PatientMark(int(position[40])),)),
        edits.CorrectGain(0, 1.5),
        edits.RenameLead(0, "Other"),
    ):
        before = settled_pixels()
        session.apply(edit)
        settled_pixels()
        kept = settled_pixels()
        with monkeypatch.context() as forgetful:
            forgetful.setattr(recall, "_same", lambda *_: False)
            session.appearance_changed.emit()
            assert np.array_equal(kept, settled_pixels()), edit
        assert not np.array_equal(kept, before)
