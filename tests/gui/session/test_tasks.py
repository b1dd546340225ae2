import threading

from PySide6.QtWidgets import QProgressBar, QWidget

from tests.gui import seen
from workstation.gui.session import tasks
from workstation.gui.session.tasks import Task, run_with_progress


def test_work_runs_off_the_gui_thread_and_its_result_comes_back_on_it(shown, until):
    threads, parent = [], shown(QWidget())
    Task(
        parent,
        lambda _: threading.current_thread(),
        lambda worker: threads.extend([worker, threading.current_thread()]),
    )
    until(lambda: threads)
    assert threads[0] is not threading.main_thread()
    assert threads[1] is threading.main_thread()


def test_progress_shows_and_escape_cancels_the_work(shown, until, press):
    go_on, steps = threading.Event(), []

    def work(progress):
        progress(0.25)
        go_on.wait()
        progress(0.5)
        steps.append("went on")

    parent = shown(QWidget())
    run_with_progress(parent, "Working", work, steps.append)
    until(lambda: seen.dialog().findChild(QProgressBar).value() == 250)
    press("Esc")
    go_on.set()
    tasks.stop_all()
    assert steps == []
    assert seen.dialog() is None


def test_a_result_that_comes_after_cancel_is_discarded(shown):
    go_on, taken, discarded, parent = threading.Event(), [], [], shown(QWidget())
    task = Task(parent, lambda _: go_on.wait(), taken.append, discard=discarded.append)
    task.cancel()
    go_on.set()
    tasks.stop_all()
    assert (taken, discarded) == ([], [True])


def test_a_failure_reaches_its_callback(shown, until):
    failures, parent = [], shown(QWidget())
    Task(parent, lambda _: 1 / 0, failures.append, on_failed=failures.append)
    until(lambda: failures)
    assert isinstance(failures[0], ZeroDivisionError)
