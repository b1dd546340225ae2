import sys

import pytest

from tests.gui import drawn, seen
from workstation.analysis import Label
from workstation.errors import HolterError
from workstation.gui.session import editing
from workstation.gui.shell.error_handling import ErrorHandler, log_path

NAME = "Erika Mustermann"


@pytest.fixture
def fail_on_k(empty_window, monkeypatch):
    """Makes the K key raise, in a window that has the real handler."""
    empty_window.show_study(drawn.triangles("N" * 30), "Scan")

    def arrange(error):
        def fail(*_):
            raise error from OSError(f"/home/{NAME}/ecg.dat")

        monkeypatch.setattr(sys, "excepthook", ErrorHandler(empty_window).handle)
        monkeypatch.setattr(editing.edits, "KeepStrip", fail)

    return arrange


def test_an_unexpected_error_gives_a_plain_message_and_a_log_without_patient_data(
    fail_on_k, empty_window, press
):
    fail_on_k(KeyError(NAME))
    press("Right", "V", "K")
    assert str(log_path()) in seen.message()
    log = log_path().read_text()
    assert "builtins.KeyError" in log
    assert "builtins.OSError" in log
    assert "in keep_strip" in log
    assert NAME not in log + seen.message()
    assert "/" not in log
    press("Return", "Right", "V")
    assert empty_window.session.findings.counts[Label.VENTRICULAR] == 2


def test_an_expected_error_is_shown_as_its_sentence_and_not_logged(fail_on_k, press):
    fail_on_k(HolterError(f"Cannot read the file of <b>{NAME}</b>."))
    press("K")
    assert seen.message() == f"Cannot read the file of <b>{NAME}</b>."
    assert seen.dialog().textFormat().name == "PlainText"
    assert not log_path().exists()


def test_a_log_that_cannot_be_written_still_gives_the_message(fail_on_k, press):
    log_path().mkdir()
    fail_on_k(KeyError())
    press("K")
    assert "could not be written" in seen.message()
