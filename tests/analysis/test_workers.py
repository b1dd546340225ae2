import math
import os
import subprocess
import sys

import pytest

from workstation.analysis import analyze, engine, workers
from workstation.analysis.measurement import measure, pulses
from workstation.errors import Cancelled
from workstation.helper_process import HelperProcess, helper_process, one_started_ahead
from workstation.recording import open_recording

# No `if __name__ == "__main__"`, as a program written against release 0.1.0 need not have one.
UNGUARDED = """
import os
from workstation.helper_process import HelperProcess
helper = HelperProcess()
print(helper(os.getpid) != os.getpid())
helper.close()
"""


@pytest.fixture
def helper():
    started = HelperProcess()
    yield started
    started.close()


@pytest.fixture
def helpers(monkeypatch):
    """Those that the engine starts, which it now does for any recording."""
    started = []
    monkeypatch.setattr(engine, "_LEAD_SECONDS_FOR_HELPERS", 0)
    monkeypatch.setattr(
        workers, "helper_process", lambda: started.append(HelperProcess()) or started[-1]
    )
    return started


def test_a_helper_works_in_another_process_and_its_prints_do_no_harm(helper):
    helper(print, "stray text")
    assert helper(os.getpid) != os.getpid()


def test_an_error_in_a_helper_is_raised_here_as_it_is(helper):
    with pytest.raises(ValueError, match="domain"):
        helper(math.sqrt, -1)
    assert helper(math.sqrt, 4) == 2


def test_the_work_of_a_helper_that_is_killed_is_done_here(helper, caplog):
    os.kill(helper(os.getpid), 9)
    assert helper(os.getpid) == os.getpid()
    assert "has ended" in caplog.text


def test_the_work_of_a_helper_that_cannot_start_is_done_here(monkeypatch, tmp_path, caplog):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    assert HelperProcess()(os.getpid) == os.getpid()
    assert "cannot start" in caplog.text


def test_another_programs_bundle_is_not_started_as_a_helper(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **__: pytest.fail("It was started."))
    assert HelperProcess()(os.getpid) == os.getpid()


def test_a_helper_does_not_run_the_calling_program_again(tmp_path):
    (tmp_path / "program.py").write_text(UNGUARDED)
    done = subprocess.run([sys.executable, tmp_path / "program.py"], capture_output=True)
    assert done.stdout.split() == [b"True"]


def test_a_helper_started_ahead_is_given_out_once():
    with one_started_ahead():
        first, second = helper_process(), helper_process()
    try:
        assert len({first(os.getpid), second(os.getpid), os.getpid()}) == 3
    finally:
        first.close()
        second.close()


@pytest.mark.parametrize("name", ["mitdb/106", "mitdb/102"])
def test_helper_processes_change_nothing(name, shared, helpers, caplog):
    signal = open_recording(shared / "ecg" / name).signal
    assert analyze(signal, workers=3) == analyze(signal, workers=1)
    assert len(helpers) == 2
    assert not caplog.text


def test_cancelling_ends_the_helpers(shared, helpers):
    def cancel(_share):
        raise Cancelled

    with pytest.raises(Cancelled):
        analyze(open_recording(shared / "ecg" / "mitdb/106").signal, workers=2, progress=cancel)
    assert [each(os.getpid) for each in helpers] == [os.getpid()]


def test_pulses_are_searched_for_once_and_measured_as_if_afresh(shared, monkeypatch):
    signal, searched, search = (
        open_recording(shared / "ecg" / "mitdb/102").signal,
        [],
        pulses.sharp_spikes,
    )
    monkeypatch.setattr(
        pulses, "sharp_spikes", lambda row, hz: searched.append(len(row)) or search(row, hz)
    )
    analysis = analyze(signal)
    assert sum(searched) < 1.1 * 2 * signal.sample_count
    assert len(analysis.measurements.spikes) > 1000
    assert measure(signal, analysis.beats, analysis.unreadable_by_lead) == analysis.measurements
