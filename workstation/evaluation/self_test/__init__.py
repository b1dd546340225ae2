"""The standards' playback tests, run on this installation and measured on its own PDFs."""

from workstation.evaluation.self_test.report import (
    HEADINGS,
    SCOPE,
    as_json,
    summary,
    write_self_test_report,
)
from workstation.evaluation.self_test.run import run_self_test
from workstation.evaluation.self_test.signal_files import SIGNAL_FILES
from workstation.evaluation.self_test.verdicts import Verdict

__all__ = [
    "HEADINGS",
    "SCOPE",
    "SIGNAL_FILES",
    "Verdict",
    "as_json",
    "run_self_test",
    "summary",
    "write_self_test_report",
]
