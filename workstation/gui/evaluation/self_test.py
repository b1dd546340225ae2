"""The self-test in the window: the same table as `holter self-test`."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QFileDialog,
    QHeaderView,
    QPushButton,
    QTreeWidgetItem,
    QWidget,
)

from workstation.evaluation import self_test
from workstation.evaluation.self_test.scan import scan_sweep
from workstation.gui.evaluation.language_choice import language_choice
from workstation.gui.session.preferences import paper_language
from workstation.gui.session.tasks import ProgressBar, Task, report
from workstation.gui.style import theme
from workstation.gui.style.controls import (
    STRETCH,
    button,
    column,
    flat_list,
    plain_tip,
    row,
    text_label,
)
from workstation.language import tr, translated

_CLAUSE_WIDTH_PX, _MEASURED_WIDTH_PX = 330, 140


class SelfTestDialog(QDialog):
    """Runs the self-test as soon as it opens, and shows the table. Closing it stops the run."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Self-test"))
        self.verdicts: tuple[self_test.Verdict, ...] = ()
        self.outcome = text_label(tr("Printing and measuring the test signals…"), "heading")
        self.table = flat_list(self_test.HEADINGS)
        header = self.table.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for section, width_px in ((1, _CLAUSE_WIDTH_PX), (3, _MEASURED_WIDTH_PX)):
            header.setSectionResizeMode(section, QHeaderView.ResizeMode.Interactive)
            header.resizeSection(section, width_px)
        self._bar = ProgressBar()
        self.save_button = button(tr("Save as PDF…"), self._save)
        self.save_button.setEnabled(False)
        self.save_button.setAutoDefault(False)
        self.language = language_choice(paper_language(), lambda _: None)
        for option in self.language.findChildren(QPushButton):
            option.setAutoDefault(False)
        buttons = row(
            text_label(tr("Language of the PDF")),
            self.language,
            STRETCH,
            self.save_button,
            button(tr("Close"), self.reject, primary=True),
        )
        scope = text_label(self_test.SCOPE, "muted", wrap=True)
        self.setLayout(column(self.outcome, scope, self._bar, self.table, buttons, margin=16))
        self.resize(1340, 660)
        task = Task(
            self,
            lambda progress: self_test.run_self_test(scan_sweep, progress),
            self._show,
            self._bar.show_share,
            self._give_up,
        )
        self.rejected.connect(task.cancel)

    def _show(self, verdicts: tuple[self_test.Verdict, ...]) -> None:
        self.verdicts = verdicts
        self._bar.hide()
        self.outcome.setText(translated(self_test.summary(verdicts)))
        self.save_button.setEnabled(True)
        colours = theme.current()
        for verdict in sorted(verdicts, key=lambda one: one.passed):  # failures first
            cells = [translated(cell) for cell in verdict.cells]
            item = QTreeWidgetItem(self.table, cells)
            for section, cell in enumerate(cells):
                item.setToolTip(section, plain_tip(cell))
                if not verdict.passed:
                    item.setForeground(section, colours.danger)
            if verdict.passed:
                item.setForeground(len(cells) - 1, colours.good)

    def _give_up(self, error: Exception) -> None:
        self._bar.hide()
        self.outcome.setText(tr("The self-test could not be run."))
        report(error)

    def _save(self) -> None:
        name, _ = QFileDialog.getSaveFileName(
            self, tr("Save the self-test"), "self-test.pdf", "*.pdf"
        )
        if name:
            self_test.write_self_test_report(
                self.verdicts, Path(name), language=self.language.value
            )


def show_self_test(parent: QWidget) -> SelfTestDialog:
    """Open the dialog, which starts the self-test."""
    dialog = SelfTestDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()
    return dialog
