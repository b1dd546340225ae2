import multiprocessing
import sqlite3
from contextlib import closing, suppress

import numpy as np

from tests.study.building import plain
from tests.study.storage.endless_editor import act, edit_for_ever
from workstation.study import Study, open_study


def last_acknowledged_before_a_kill(context, path, delay_s):
    heard, told = context.Pipe(duplex=False)
    editor = context.Process(target=edit_for_ever, args=(path, told))
    editor.start()
    told.close()
    with heard, closing(editor):
        number = heard.recv()
        editor.join(delay_s)
        assert editor.is_alive()
        editor.kill()
        editor.join()
        with suppress(EOFError, OSError):
            while True:
                number = heard.recv()
    return number


def test_no_acknowledged_edit_is_lost_in_100_kills(saved):
    forks = "forkserver" in multiprocessing.get_all_start_methods()
    context = multiprocessing.get_context("forkserver" if forks else "spawn")
    context.set_forkserver_preload(["workstation.study", "cattrs", "pytest"])
    saved.close()
    expected = Study(saved.recording, saved.analysis)
    for delay_s in np.random.default_rng(0).uniform(0, 0.01, 100):
        acknowledged = last_acknowledged_before_a_kill(context, saved.path, delay_s)
        with open_study(saved.path) as study:
            stored = len(study.audit_trail)
            assert stored in (acknowledged, acknowledged + 1)
            for number in range(len(expected.audit_trail) + 1, stored + 1):
                act(expected, number)
            assert plain(study.review) == plain(expected.review)
    with closing(sqlite3.connect(saved.path)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
