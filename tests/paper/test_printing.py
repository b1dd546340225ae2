"""The real path: lp, the queue, its filters and a PostScript driver, and a ruler on the result."""

import os
import subprocess
from types import SimpleNamespace

import numpy as np
import pytest

from tests.paper.cups_server import QUEUE
from tests.paper.sheets import rising_edges, sheet, texts
from tests.paper.studies import seconds, study_of
from workstation.errors import Cancelled
from workstation.paper import PaperSize, colours, printing, write_strip
from workstation.paper.printing import PrintFailed, PrintJob, print_pdf
from workstation.paper.ruler_page import write_test_page

JOB = PrintJob(QUEUE, "Test")


@pytest.fixture
def ruler(pdf):
    write_test_page(pdf)
    return pdf


def ruler_lengths_mm(path):
    lines = np.array([np.ptp(line, axis=0) for line in sheet(path).strokes(colours.TRACE)])
    return lines.max(axis=0)


def test_the_test_pages_rulers_are_as_long_as_it_says(ruler):
    assert ruler_lengths_mm(ruler) == pytest.approx([175, 150], abs=0.01)
    assert "ruler is 175 mm long" in texts(ruler)[0]


@pytest.mark.parametrize("paper", PaperSize)
def test_a_strip_comes_out_of_the_queue_true_to_scale(cups, pdf, paper):
    write_strip(study_of(leads=("II",)), seconds(20, 30), pdf, paper=paper)
    assert print_pdf(pdf, PrintJob(QUEUE, "Strip", paper)).startswith(f"Printed on {QUEUE}")
    (printed,) = cups.take()
    drawn = sheet(printed)
    assert sorted(drawn.size_mm) == pytest.approx(paper.size_mm, abs=0.3)
    trace = max(drawn.traces, key=len)
    edges = rising_edges(trace)
    assert edges[7] - edges[0] == pytest.approx(175, rel=0.001)
    assert np.ptp(trace[:, 1]) == pytest.approx(10, rel=0.005)
    assert np.diff(drawn.rulings(0)) == pytest.approx(np.ones(260), rel=0.005)
    assert drawn.rulings(0)[0] == pytest.approx(sheet(pdf).rulings(0)[0], abs=0.3)


def test_a_queue_that_would_shrink_pages_is_overruled(cups, ruler):
    defaults = {
        "fit-to-page-default": "true",
        "print-scaling-default": "fit",
        "number-up-default": 2,
    }
    for name, value in defaults.items():
        cups.run("lpadmin", "-p", QUEUE, "-o", f"{name}={value}")
    try:
        print_pdf(ruler, PrintJob(QUEUE, "Test", copies=2))
    finally:
        for name in defaults:
            cups.run("lpadmin", "-p", QUEUE, "-R", name)
    (printed,) = cups.take()
    assert ruler_lengths_mm(printed) == pytest.approx([175, 150], abs=0.05)
    assert len(texts(printed)) == 2


def test_an_unknown_printer_is_answered_with_those_there_are(cups, ruler):
    with pytest.raises(PrintFailed, match=f"no printer named nowhere; choose one of {QUEUE}"):
        print_pdf(ruler, PrintJob("nowhere", "Test"))


@pytest.mark.parametrize(
    ("command", "cause"), [("cupsdisable", "queue is stopped"), ("cupsreject", "not accepting")]
)
def test_a_queue_out_of_use_says_so_and_keeps_no_job(cups, ruler, command, cause):
    cups.run(command, QUEUE)
    with pytest.raises(PrintFailed, match=cause):
        print_pdf(ruler, JOB)
    assert not cups.run("lpstat", "-o", QUEUE)


def test_a_job_that_the_filters_cannot_print_is_not_called_printed(cups, pdf):
    pdf.write_bytes(b"%PDF-1.4\ncut short")
    with pytest.raises(PrintFailed, match=f"failed at {QUEUE}"):
        print_pdf(pdf, JOB)


def test_a_job_cancelled_at_the_printer_says_so(cups, ruler):
    cups.run("cupsdisable", "--hold", QUEUE)
    with pytest.raises(PrintFailed, match="was cancelled"):
        print_pdf(ruler, JOB, lambda _: cups.run("cancel", "-a", QUEUE))


def test_a_job_cancelled_by_the_user_is_withdrawn(cups, ruler):
    def cancel(_share):
        raise Cancelled

    cups.run("cupsdisable", "--hold", QUEUE)
    with pytest.raises(Cancelled):
        print_pdf(ruler, JOB, cancel)
    assert not cups.run("lpstat", "-o", QUEUE)
    assert not cups.take()


def test_a_job_that_is_still_waiting_is_not_called_printed(cups, ruler):
    cups.run("cupsdisable", "--hold", QUEUE)
    assert "has not finished yet" in print_pdf(ruler, JOB, patience_s=0)


def test_without_cups_the_remedy_is_named(ruler, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(PrintFailed, match="CUPS is installed"):
        print_pdf(ruler, JOB)


@pytest.fixture
def in_german(cups, monkeypatch):
    """The commands answer in the user's language whatever they are told, as they do on macOS."""
    run = subprocess.run

    def translated(command, **options):
        return run(command, **options | {"env": os.environ | {"LC_ALL": "de_DE.UTF-8"}})

    monkeypatch.setattr(
        printing, "subprocess", SimpleNamespace(**vars(subprocess) | {"run": translated})
    )
    assert "printer ward" not in translated(["lpstat", "-p"], capture_output=True, text=True).stdout


@pytest.mark.usefixtures("in_german")
def test_a_queue_is_understood_in_any_language(cups, ruler):
    assert print_pdf(ruler, JOB).startswith(f"Printed on {QUEUE} as job {QUEUE}-")
    cups.run("cupsdisable", QUEUE)
    with pytest.raises(PrintFailed, match="queue is stopped"):
        print_pdf(ruler, JOB)
