"""Ctrl+P: the strip on the screen, previewed as it will print."""

import math

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QLineEdit, QSpinBox, QWidget

from workstation.gui.controls import STRETCH, button, column, row, text_label
from workstation.gui.desk import Desk
from workstation.gui.report.documents import Document
from workstation.gui.report.lead_choice import LeadChoice
from workstation.gui.report.output import Output, paper_choice
from workstation.gui.report.preview import Preview
from workstation.paper import StripStyle
from workstation.paper.snapshot import Snapshot
from workstation.paper.strip.style import LONGEST_STRIP_S
from workstation.recording import Span

_TYPING_MS = 250
_ROW_MM = 250


def print_strip(parent: QWidget, desk: Desk) -> "StripDialog":
    dialog = StripDialog(parent, desk)
    dialog.open()
    return dialog


class StripDialog(QDialog):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent)
        self.setWindowTitle("Print strip")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._desk = desk
        self._start, length_s = _first_offer(desk)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._pause.timeout.connect(self._lay_out)
        self.preview = Preview(desk.px_per_mm)
        self.note = QLineEdit(placeholderText="Printed above the strip")
        self.seconds = QSpinBox(suffix=" s", minimum=1, maximum=LONGEST_STRIP_S)
        self.seconds.setValue(length_s)
        self.note.textChanged.connect(lambda: self._pause.start())
        self.seconds.valueChanged.connect(lambda: self._pause.start())
        self.leads = LeadChoice(desk.recording.signal.leads, self._lay_out)
        self.paper = paper_choice(self._lay_out)
        state = text_label(role="muted")
        self.preview.state_changed.connect(lambda: state.setText(self.preview.state_text))
        send = button("Print…", lambda: self.output().ask_printer(), primary=True)
        save = button("Save PDF…", lambda: self.output().ask_file())
        choices = row(text_label("Note"), self.note, text_label("Length"), self.seconds)
        choices.addWidget(self.leads)
        choices.addWidget(self.paper)
        ending = row(state, STRETCH, button("Cancel", self.reject), save, send)
        self.setLayout(column(choices, self.preview, ending, margin=12))
        send.setDefault(True)
        self.note.setFocus()
        self.resize(self.screen().availableSize().boundedTo(parent.window().size()) * 0.86)
        self._lay_out()

    def output(self) -> Output:
        ready = None if self._pause.isActive() else self.preview.current
        return Output(self, self._document(), self.paper.value, ready, self._desk.say, self.accept)

    def _lay_out(self) -> None:
        self._pause.stop()
        self.preview.show_document(self._document(), self.paper.value)

    def _document(self) -> Document:
        from workstation.paper import write_strip

        desk, note = self._desk, self.note.text().strip()
        study, clock = Snapshot.of(desk.study), desk.recording.clock
        span = Span(self._start, self._start + clock.position(self.seconds.value()))
        style = StripStyle(
            desk.strip_speed_mm_s, desk.strip_gains_mm_mv, self.leads.chosen, desk.display_filter
        )
        at = clock.elapsed_text(span.start).replace(":", "")
        return Document(
            "ECG strip",
            f"{desk.recording.name}-strip-{at}.pdf",
            lambda target, paper, progress: write_strip(
                study, span, target, style=style, note=note, paper=paper, progress=progress
            ),
        )


def _first_offer(desk: Desk) -> tuple[int, int]:
    """One row of paper, as (start, seconds): the screen's strip, or its part about the cursor."""
    shown, clock = desk.strip_span, desk.recording.clock
    row_s = math.floor(_ROW_MM / desk.strip_speed_mm_s)
    length = clock.position(row_s)
    start = min(desk.cursor - length // 2, shown.stop - length)
    return max(start, shown.start, 0), row_s
