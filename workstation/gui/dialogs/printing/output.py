"""Prints a document or saves it as a PDF, and offers the choice of paper size."""

import sys
from collections.abc import Callable
from pathlib import Path

from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QFileDialog, QWidget

from workstation.errors import HolterError
from workstation.gui.dialogs.printing.documents import Document, Pdf
from workstation.gui.dialogs.printing.printer import paper_of, printer_for, save, send
from workstation.gui.session.preferences import preferred_paper, remember_paper
from workstation.gui.session.tasks import report, run_with_progress
from workstation.gui.style.controls import Choice
from workstation.gui.widgets.messages import tell
from workstation.language import Text, tr, translated
from workstation.paper import PaperSize
from workstation.progress import Progress, stage


def paper_choice(on_change: Callable[[], object]) -> Choice[PaperSize]:
    """Buttons for the paper size. The choice is remembered."""

    def changed(chosen: PaperSize) -> None:
        on_change()
        remember_paper(chosen)

    # stays English: the names of the sizes are the same in every language
    return Choice({PaperSize.A4: "A4", PaperSize.LETTER: "Letter"}, preferred_paper(), changed)


# With no printer, the dialogs of Windows and macOS do not open, and seem to have been cancelled.
CAN_PRINT_TO_FILE = sys.platform == "linux"


class Output:
    """Prints or saves one document. `ready` is its PDF, if the preview has made it already."""

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        paper: PaperSize,
        ready: Pdf | None,
        say: Callable[[str], object],
        on_sent: Callable[[], object] = lambda: None,
    ) -> None:
        self._parent, self._document, self._paper, self._ready = parent, document, paper, ready
        self._say, self._on_sent = say, on_sent

    def ask_printer(self) -> None:
        printer = printer_for(self._document.title, self._paper)
        if printer.outputFormat() is QPrinter.OutputFormat.PdfFormat:
            if not CAN_PRINT_TO_FILE:
                tell(
                    self._parent,
                    Text("No printer is set up on this computer; add one, or save a PDF."),
                )
                return
            printer.setOutputFileName(str(Path.home() / self._document.file_name))
        dialog = QPrintDialog(printer, self._parent)
        if self._ready:
            dialog.setMinMax(1, self._ready.page_count)
        accepted = dialog.exec()
        dialog.deleteLater()
        if accepted:
            self.print_on(printer)
        else:
            self._say(tr("Printing was cancelled; nothing was printed."))

    def print_on(self, printer: QPrinter) -> None:
        try:
            paper = paper_of(printer)
        except HolterError as refusal:
            tell(self._parent, str(refusal))
            return
        title = Text("Printing: {title}", title=self._document.title)
        self._run(
            title,
            Text("Printing was cancelled."),
            paper,
            lambda pdf, progress: send(pdf, printer, progress),
        )

    def ask_file(self) -> None:
        dialog = QFileDialog(
            self._parent, tr("Save as PDF"), self._document.file_name, "PDF (*.pdf)"
        )
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("pdf")
        if dialog.exec():
            self.save_as(Path(dialog.selectedFiles()[0]))
        dialog.deleteLater()

    def save_as(self, target: Path) -> None:
        title = Text("Saving: {title}", title=self._document.title)
        self._run(
            title,
            Text("Saving was cancelled."),
            self._paper,
            lambda pdf, _: save(pdf.content, target),
        )

    def _run(
        self,
        title: str,
        if_cancelled: str,
        paper: PaperSize,
        deliver: Callable[[Pdf, Progress], str],
    ) -> None:
        document, ready = self._document, self._ready

        def work(progress: Progress) -> str:
            fits = ready is not None and ready.paper is paper
            pdf = ready if ready and fits else document.laid_out(paper, stage(progress, 0, 0.7))
            progress(0.7)
            return deliver(pdf, stage(progress, 0.7, 1))

        def done(sentence: str) -> None:
            self._say(translated(sentence))
            self._on_sent()

        def failed(error: Exception) -> None:
            if isinstance(error, HolterError):
                tell(self._parent, str(error))
            else:
                report(error)

        def cancelled() -> None:
            self._say(translated(if_cancelled))

        run_with_progress(self._parent, title, work, done, failed, cancelled)
