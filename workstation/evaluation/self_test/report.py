"""The self-test's table, as a PDF and as JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from platform import platform, python_version

from workstation import __version__
from workstation.evaluation.self_test.verdicts import Verdict
from workstation.language import ENGLISH, Text, speaking
from workstation.paper import blocks, tables
from workstation.paper.document import Page, PageFrame, write_document
from workstation.paper.size import PaperSize

HEADINGS = (
    Text("Test", context="self-test"),
    Text("Clause"),
    Text("Limit", context="self-test"),
    Text("Measured", context="evaluation"),
    Text("Verdict", context="self-test"),
)
"""The column heads over `Verdict.cells`."""
SCOPE = Text(
    "The standards' test signals are written to files, opened, filtered and printed, and measured "
    "on the PDFs. This tests the playback software alone, not a recorder or a printer, and is no "
    "certification."
)
"""What the self-test covers, and what it does not."""
_STANDARDS = Text(
    "IEC/GOST: IEC 60601-2-47:2012 and GOST R IEC 60601-2-47-2017. EC38: ANSI/AAMI EC38:1998. YY: "
    "YY 0885-2013."
)


def summary(verdicts: Sequence[Verdict]) -> str:
    """One sentence that says whether the self-test passed."""
    failed = sum(not verdict.passed for verdict in verdicts)
    if failed:
        return Text(
            "FAILED: {failed} of {total} limits are not met.", failed=failed, total=len(verdicts)
        )
    return Text("Passed: all {total} limits are met.", total=len(verdicts))


def as_json(verdicts: Sequence[Verdict]) -> dict[str, object]:
    """What `holter self-test --json` prints. It is English in every language."""
    return {
        "version": __version__,
        "passed": all(verdict.passed for verdict in verdicts),
        "results": [asdict(verdict) for verdict in verdicts],
    }


def write_self_test_report(
    verdicts: Sequence[Verdict],
    target: Path,
    paper: PaperSize = PaperSize.A4,
    *,
    language: str = ENGLISH,
) -> None:
    """Write the table of verdicts as a PDF."""
    with speaking(language):
        _write(verdicts, target, paper)


def _write(verdicts: Sequence[Verdict], target: Path, paper: PaperSize) -> None:
    failed = [row for row, verdict in enumerate(verdicts) if not verdict.passed]
    details = Text(
        "{at:%Y-%m-%d %H:%M} · Python {version} · {system}",
        at=datetime.now(),
        version=python_version(),
        system=platform(),
    )
    frame = PageFrame(
        Text("Self-test"),
        Text("Holter workstation {version}", version=__version__),
        details,
        (),
        summary(verdicts),
    )
    rows = [verdict.cells for verdict in verdicts]
    outcome = summary(verdicts)
    story = [
        blocks.alert([outcome]) if failed else blocks.paragraph(outcome, 11, bold=True),
        blocks.paragraph(SCOPE),
        blocks.note(_STANDARDS),
        tables.table(HEADINGS, rows, text_columns=range(len(HEADINGS)), alert_rows=failed),
    ]
    write_document(target, story, Page(frame, paper, landscape=True))
