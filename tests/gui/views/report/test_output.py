import numpy as np
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QApplication, QMessageBox

from tests.gui import seen
from tests.paper.cups_server import QUEUE
from tests.paper.sheets import grey_pixels, rising_edges, sheet, texts
from tests.paper.studies import seconds, study_of
from workstation.gui.dialogs.printing import output
from workstation.gui.dialogs.printing.documents import Document
from workstation.gui.dialogs.printing.printer import paint
from workstation.gui.dialogs.printing.strip_dialog import StripDialog
from workstation.paper import PaperSize, sign_study
from workstation.paper.ruler_page import write_test_page
from workstation.progress import unreported
from workstation.study.display import DisplayFilter


@pytest.fixture
def study():
    return study_of(duration_s=120)


@pytest.fixture
def announced(window):
    sentences = []
    window.session.announced.connect(sentences.append)
    return sentences


@pytest.fixture
def dialog(window, press):
    window.session.move_to(seconds(60, 61).start)
    press("Ctrl+P")
    return window.findChild(StripDialog)


def file_printer(path, size=QPageSize.PageSizeId.A4):
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFileName(str(path))
    printer.setPageSize(QPageSize(size))
    return printer


def answer_print_dialog(act):
    def answer():
        opened = QApplication.activeModalWidget()
        assert isinstance(opened, QPrintDialog)
        act(opened)

    QTimer.singleShot(0, answer)


def test_ctrl_p_offers_the_strip_at_the_cursor_as_the_screen_has_it(
    window, press, read, type_text, until
):
    session = window.session
    session.move_to(seconds(60, 61).start)
    session.set_display_filter(DisplayFilter.MUSCLE)
    session.strip_speed_mm_s, session.strip_gains_mm_mv = 50, (20, 5)
    press("Ctrl+P")
    preview = window.findChild(StripDialog).preview
    type_text("Dizzy")
    until(lambda: "Dizzy" in read(preview)[0])
    (page,) = read(preview)
    assert "22:31:00" in page or "22:30:5" in page
    assert "50 mm/s · II 20 mm/mV; V5 5 mm/mV · Filter: Muscle" in page


def test_the_print_dialog_reaches_a_real_queue_true_to_scale(cups, dialog, announced, until):
    dialog.paper.choose(PaperSize.A4)
    answer_print_dialog(lambda opened: opened.accept())
    dialog.output().ask_printer()
    until(lambda: announced)
    assert announced[0].startswith(f"Printed on {QUEUE}")
    (printed,) = cups.take()
    edges = rising_edges(max(sheet(printed).traces, key=len))
    assert edges[7] - edges[0] == pytest.approx(175, rel=0.001)


def test_with_no_printer_and_no_dialog_for_that_the_remedy_is_named(
    dialog, announced, monkeypatch, tmp_path
):
    monkeypatch.setattr(output, "CAN_PRINT_TO_FILE", False)
    monkeypatch.setattr(output, "printer_for", lambda *_: file_printer(tmp_path / "a.pdf"))
    dialog.output().ask_printer()
    assert (seen.message().startswith("No printer is set up"), announced) == (True, [])


@pytest.mark.skipif(not output.CAN_PRINT_TO_FILE, reason="the system's own dialog cannot be driven")
def test_a_cancelled_dialog_says_so(dialog, announced):
    answer_print_dialog(lambda opened: opened.reject())
    dialog.output().ask_printer()
    assert announced == ["Printing was cancelled; nothing was printed."]


def test_the_paper_chosen_at_the_printer_is_laid_out_for(dialog, announced, read, until, tmp_path):
    dialog.paper.choose(PaperSize.A4)
    dialog.seconds.setValue(50)
    printer = file_printer(tmp_path / "out.pdf", QPageSize.PageSizeId.Letter)
    printer.setFromTo(2, 2)
    dialog.output().print_on(printer)
    until(lambda: announced)
    assert sheet(tmp_path / "out.pdf").size_mm == pytest.approx((279.4, 215.9), abs=0.01)
    (page,) = texts(tmp_path / "out.pdf")
    assert "Page 2 of 3" in page


def test_other_paper_is_refused_rather_than_fitted(dialog, tmp_path):
    dialog.output().print_on(file_printer(tmp_path / "out.pdf", QPageSize.PageSizeId.A5))
    assert "choose A4 or Letter" in dialog.findChild(QMessageBox).text()
    assert not (tmp_path / "out.pdf").exists()


def test_a_signed_report_is_refused_on_other_paper(window, study, press, until, tmp_path):
    sign_study(study, "Dr Li", paper=PaperSize.LETTER)
    press("Ctrl+8")
    window.view.output().print_on(file_printer(tmp_path / "out.pdf"))
    until(lambda: window.findChild(QMessageBox))
    assert "signed on Letter paper" in window.findChild(QMessageBox).text()
    assert not (tmp_path / "out.pdf").exists()


def test_a_file_that_cannot_be_saved_says_so_and_keeps_the_dialog(dialog, until, tmp_path):
    (tmp_path / "file").touch()
    dialog.output().save_as(tmp_path / "file" / "out.pdf")
    until(lambda: dialog.findChild(QMessageBox))
    assert "Cannot write" in dialog.findChild(QMessageBox).text()
    assert dialog.isVisible()


@pytest.fixture
def ruler():
    document = Document("Test", "", lambda target, paper, _: write_test_page(target, paper=paper))
    return document.laid_out(PaperSize.A4, unreported)


def test_without_cups_pages_are_painted_true_to_scale(ruler, tmp_path):
    printer = file_printer(tmp_path / "out.pdf")
    printer.setResolution(200)
    paint(ruler, [0], printer, unreported)
    dark = grey_pixels(tmp_path / "out.pdf", scale=10 * 25.4 / 72) < 200
    upper = np.flatnonzero(dark[260:275].any(axis=0)) / 10
    assert (upper[0], np.ptp(upper)) == pytest.approx((17.5, 175), abs=0.35)
