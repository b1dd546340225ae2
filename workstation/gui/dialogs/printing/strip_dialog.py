"""Ctrl+P: the strip on the screen, previewed as it will print."""

import math

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QLineEdit, QSpinBox, QWidget

from workstation.gui.dialogs.printing.documents import Document
from workstation.gui.dialogs.printing.language_choice import LanguageChoice
from workstation.gui.dialogs.printing.lead_choice import LeadChoice
from workstation.gui.dialogs.printing.output import Output, paper_choice
from workstation.gui.dialogs.printing.preview import Preview
from workstation.gui.session.session import Session
from workstation.gui.style.controls import STRETCH, button, column, row, text_label
from workstation.language import Text, tr, translated
from workstation.paper import StripStyle
from workstation.paper.snapshot import Snapshot
from workstation.paper.strip.style import LONGEST_STRIP_S
from workstation.recording import Span
from workstation.study.wording import unit_text

_TYPING_MS = 250  # a judgement: longer than the gap between two keys, too short to feel like a wait
_ROW_MM = 250  # ten seconds at 25 mm/s


def print_strip(parent: QWidget, session: Session) -> "StripDialog":
    dialog = StripDialog(parent, session)
    dialog.open()
    return dialog


class StripDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Print strip"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session = session
        self._start, length_s = _first_offer(session)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._pause.timeout.connect(self._lay_out)
        self.preview = Preview(session.px_per_mm)
        self.note = QLineEdit(placeholderText=tr("Printed above the strip"))
        self.seconds = QSpinBox(
            suffix=f" {translated(unit_text('s'))}", minimum=1, maximum=LONGEST_STRIP_S
        )
        self.seconds.setValue(length_s)
        self.note.textChanged.connect(lambda: self._pause.start())
        self.seconds.valueChanged.connect(lambda: self._pause.start())
        self.leads = LeadChoice(session.recording.signal.leads, self._lay_out)
        self.paper = paper_choice(self._lay_out)
        self.language = LanguageChoice(session, self._lay_out)
        state = text_label(role="muted")
        self.preview.state_changed.connect(lambda: state.setText(self.preview.state_text))
        send = button(Text("Print…"), lambda: self.output().ask_printer(), primary=True)
        save = button(Text("Save PDF…"), lambda: self.output().ask_file())
        choices = row(
            text_label(Text("Note", context="on a strip")),
            self.note,
            text_label(Text("Length", context="of a strip")),
            self.seconds,
        )
        choices.addWidget(self.leads)
        choices.addWidget(self.paper)
        choices.addWidget(self.language)
        ending = row(state, STRETCH, button(Text("Cancel"), self.reject), save, send)
        self.setLayout(column(choices, self.preview, ending, margin=12))
        send.setDefault(True)
        self.note.setFocus()
        self.resize(self.screen().availableSize().boundedTo(parent.window().size()) * 0.86)
        self._lay_out()

    def output(self) -> Output:
        ready = None if self._pause.isActive() else self.preview.current
        return Output(
            self, self._document(), self.paper.value, ready, self._session.say, self.accept
        )

    def _lay_out(self) -> None:
        self._pause.stop()
        self.preview.show_document(self._document(), self.paper.value)

    def _document(self) -> Document:
        from workstation.paper import write_strip

        session, note, language = self._session, self.note.text().strip(), self.language.value
        study, clock = Snapshot.of(session.study), session.recording.clock
        span = Span(self._start, self._start + clock.position(self.seconds.value()))
        style = StripStyle(
            session.strip_speed_mm_s,
            session.strip_gains_mm_mv,
            self.leads.chosen,
            session.display_filter,
        )
        at = clock.elapsed_text(span.start).replace(":", "")
        return Document(
            Text("ECG strip"),
            f"{session.recording.name}-strip-{at}.pdf",
            lambda target, paper, progress: write_strip(
                study,
                span,
                target,
                style=style,
                note=note,
                paper=paper,
                progress=progress,
                language=language,
            ),
        )


def _first_offer(session: Session) -> tuple[int, int]:
    """One row of paper, as (start, seconds): the screen's strip, or its part about the cursor."""
    shown, clock = session.strip_span, session.recording.clock
    row_s = math.floor(_ROW_MM / session.strip_speed_mm_s)
    length = clock.position(row_s)
    start = min(session.cursor - length // 2, shown.stop - length)
    return max(start, shown.start, 0), row_s
