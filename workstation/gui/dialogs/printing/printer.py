"""Puts a PDF on the printer that a `QPrinter` describes, at 100 %."""

import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QRectF
from PySide6.QtGui import QGuiApplication, QPageLayout, QPageSize, QPainter
from PySide6.QtPrintSupport import QPrinter

from workstation.atomic import written_whole
from workstation.gui.dialogs.printing.documents import Pdf
from workstation.language import Text, translated
from workstation.paper import PaperSize
from workstation.paper.printing import PrintFailed, PrintJob, Sides, has_cups, print_pdf
from workstation.progress import Progress

_PAGE_SIZES = {PaperSize.A4: QPageSize.PageSizeId.A4, PaperSize.LETTER: QPageSize.PageSizeId.Letter}
_SIDES = {
    QPrinter.DuplexMode.DuplexNone: Sides.ONE,
    QPrinter.DuplexMode.DuplexLongSide: Sides.LONG_EDGE,
    QPrinter.DuplexMode.DuplexShortSide: Sides.SHORT_EDGE,
}
_FINEST_DPI = 600
_MM_PER_INCH = 25.4
_SAME_PAPER_MM = 2.0  # allows for rounding; A4 and Letter differ by over 20 mm


def printer_for(title: str, paper: PaperSize, name: str = "") -> QPrinter:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    if name:
        printer.setPrinterName(name)
        if (
            printer.printerName() != name
            or printer.outputFormat() is printer.OutputFormat.PdfFormat
        ):
            raise PrintFailed(
                Text("There is no printer named {name}; check its name, or save a PDF.", name=name)
            )
    printer.setDocName(translated(title))
    printer.setPageSize(QPageSize(_PAGE_SIZES[paper]))
    return printer


def paper_of(printer: QPrinter) -> PaperSize:
    size = printer.pageLayout().pageSize()
    measured = size.size(QPageSize.Unit.Millimeter)
    short, long = sorted((measured.width(), measured.height()))
    for paper in PaperSize:
        if abs(paper.size_mm[0] - short) + abs(paper.size_mm[1] - long) < _SAME_PAPER_MM:
            return paper
    raise PrintFailed(
        Text(
            "An ECG is never shrunk or stretched to fit {name} paper; choose A4 or Letter.",
            name=size.name(),
        )
    )


def send(pdf: Pdf, printer: QPrinter, progress: Progress) -> str:
    """Print the chosen pages, which is slow. Returns a sentence that tells the outcome."""
    pages = _chosen_pages(pdf, printer)
    if printer.outputFileName():
        return save(pdf.only(pages), Path(printer.outputFileName()))
    if not has_cups():
        paint(pdf, pages, printer, progress)
        return Text("Sent to {name}.", context="printer", name=printer.printerName())
    job = PrintJob(
        printer.printerName(),
        printer.docName(),
        pdf.paper,
        printer.copyCount(),
        _SIDES.get(printer.duplex()),
        grey=printer.colorMode() is QPrinter.ColorMode.GrayScale,
    )
    with tempfile.TemporaryDirectory(prefix="holter-") as folder:
        spooled = Path(folder) / "job.pdf"
        spooled.write_bytes(pdf.only(pages))
        return print_pdf(spooled, job, progress)


def print_without_window(file: Path, job: PrintJob, progress: Progress) -> str:
    """Print a PDF through Qt, for the command line on a system without CUPS."""
    if QGuiApplication.instance() is None:
        # Windows lists its printers only to its own platform plug-in; others need no display.
        QGuiApplication(
            ["holter", *([] if sys.platform == "win32" else ["-platform", "offscreen"])]
        )
    printer = printer_for(job.title, job.paper, job.printer)
    return send(Pdf.of(file.read_bytes(), job.paper), printer, progress)


def save(content: bytes, target: Path) -> str:
    with written_whole(target) as draft:
        draft.write_bytes(content)
    return Text("Saved {path}.", path=target)


def _chosen_pages(pdf: Pdf, printer: QPrinter) -> list[int]:
    ranges = printer.pageRanges()
    pages = [
        page for page in range(pdf.page_count) if ranges.isEmpty() or ranges.contains(page + 1)
    ]
    if not pages:
        raise PrintFailed(
            Text(
                "The document has no page {typed}; choose from 1 to {last}.",
                typed=ranges.toString(),
                last=pdf.page_count,
            )
        )
    return pages[::-1] if printer.pageOrder() is QPrinter.PageOrder.LastPageFirst else pages


def paint(pdf: Pdf, pages: Sequence[int], printer: QPrinter, progress: Progress) -> None:
    """Print each page as a full-sheet image, where no queue takes PDF, as on Windows."""
    sideways = pdf.width_mm > pdf.height_mm
    orientations = QPageLayout.Orientation
    printer.setPageOrientation(orientations.Landscape if sideways else orientations.Portrait)
    printer.setFullPage(True)
    failure = PrintFailed(
        Text("{name} did not take the job; check it and print again.", name=printer.printerName())
    )
    painter = QPainter()
    if not painter.begin(printer):
        raise failure
    dpi = printer.resolution()
    sheet = QRectF(0, 0, pdf.width_mm * dpi / _MM_PER_INCH, pdf.height_mm * dpi / _MM_PER_INCH)
    sheets = list(pages) * (1 if printer.supportsMultipleCopies() else printer.copyCount())
    try:
        for number, page in enumerate(sheets):
            progress(number / len(sheets))
            if number and not printer.newPage():
                raise failure
            painter.drawImage(sheet, pdf.image(page, min(dpi, _FINEST_DPI) / _MM_PER_INCH))
    except BaseException:
        printer.abort()
        raise
    finally:
        ended = painter.end()
    if not ended:
        raise failure
