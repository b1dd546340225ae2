"""The report's strips: the operator's own, and then the automatic ones."""

import weakref
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem

from workstation.gui.session import editing
from workstation.gui.session.session import Session
from workstation.gui.session.tasks import Task, in_idle_time
from workstation.gui.style import theme
from workstation.gui.style.controls import Panel, button, plain_tip, text_label
from workstation.language import Text, join_text, tr, translated
from workstation.progress import Progress, unreported
from workstation.study import edits
from workstation.study.automatic_strips import ROW_S, AutomaticStrip, automatic_strips
from workstation.study.review import KeptStrip, StripChoice


class StripList(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__(Text("Strips"))
        self._session = session
        self._strips: list[KeptStrip | AutomaticStrip] = []
        self._automatic: list[AutomaticStrip] = []
        self._chosen_for: tuple[object, ...] = ()
        self._task: Task[list[AutomaticStrip]] | None = None
        self.list = QListWidget()
        self.list.setAccessibleName(tr("Strips"))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setMinimumHeight(30)
        self.list.currentRowChanged.connect(self._chosen)
        self.caption = QLineEdit(placeholderText=tr("Your own caption"))
        self.caption.editingFinished.connect(self._captioned)
        self.up = button(Text("Up", context="move a strip"), lambda: self.shift(-1))
        self.down = button(Text("Down", context="move a strip"), lambda: self.shift(1))
        self.removal = button(
            Text("Remove", context="a strip"), lambda: editing.delete_selection(session)
        )
        self.another = button(
            Text("Another", context="strip"),
            self.show_another,
            tip=Text("Its next candidate (Shift+J)"),
        )
        # stays English: Del is a key
        self.drop = button(
            Text("Drop", context="a strip"), lambda: editing.delete_selection(session), tip="Del"
        )
        self._hint = text_label(Text("K keeps the strip at the cursor."), "muted")
        self.body.addWidget(self.list, 1)
        self.body.addWidget(self.caption)
        self.header.setSpacing(4)
        for action in (self._hint, self.up, self.down, self.removal, self.another, self.drop):
            self.header.addWidget(action)

    @property
    def current(self) -> KeptStrip | AutomaticStrip | None:
        row = self.list.currentRow()
        return self._strips[row] if row >= 0 else None

    def refresh(self) -> None:
        """List the strips. The automatic ones come a moment later, as they need the ECG read."""
        session = self._session
        state = weakref.ref(session.findings), session.review.strip_choices
        if state != self._chosen_for:
            self._stop()
            self._chosen_for, choose = state, self._chooser()
            self._task = Task(self, in_idle_time(choose), self._take)
        self._list()

    def settle(self) -> None:
        """Choose the automatic strips at once, so that a key never acts on an outdated list."""
        if self._task:
            self._stop()
            self._take(self._chooser()(unreported))

    def _chooser(self) -> Callable[[Progress], list[AutomaticStrip]]:
        session = self._session
        choices = session.review.strip_choices
        return partial(automatic_strips, session.findings, session.recording.signal, choices, ROW_S)

    def _stop(self) -> None:
        if self._task:
            self._task.cancel()
            self._task = None

    def _take(self, automatic: list[AutomaticStrip]) -> None:
        self._task, self._automatic = None, automatic
        self._list()

    def _list(self) -> None:
        session = self._session
        self._strips = [*session.review.strips, *self._automatic]
        if self._task and isinstance(session.selection.former_subject, AutomaticStrip):
            self.settle()  # the strip that was being worked on stays selected
            return
        self.list.blockSignals(True)
        self.list.clear()
        for strip in self._strips:
            self.list.addItem(self._item(strip))
        self.list.blockSignals(False)
        former = session.selection.former_subject
        slots = [one.slot if isinstance(one, AutomaticStrip) else None for one in self._strips]
        if isinstance(former, AutomaticStrip) and former.slot in slots:
            self._chosen(slots.index(former.slot))
        self.follow_selection()

    def follow_selection(self) -> None:
        subject = self._session.selection.subject
        self.list.blockSignals(True)
        self.list.setCurrentRow(next((i for i, s in enumerate(self._strips) if s == subject), -1))
        self.list.blockSignals(False)
        self._show_chosen()

    def step(self, by: int) -> None:
        self.settle()
        if count := self.list.count():
            row = self.list.currentRow()
            self._chosen((row + by if row >= 0 else -(by < 0)) % count)

    def shift(self, by: int) -> None:
        index = self.list.currentRow()
        if isinstance(self.current, KeptStrip) and 0 <= index + by < len(
            self._session.review.strips
        ):
            self._session.apply(edits.MoveStrip(index, index + by))

    def show_another(self) -> None:
        if not isinstance(strip := self.current, AutomaticStrip):
            self._session.say(tr("Select an automatic strip first, with Tab."))
        elif strip.following is None:
            self._session.say(tr("This strip has no other candidate."))
        else:
            self._session.apply(edits.ChooseStrip(StripChoice(strip.slot, strip.following)))

    def _item(self, strip: KeptStrip | AutomaticStrip) -> QListWidgetItem:
        findings = self._session.findings
        if isinstance(strip, KeptStrip):
            title = strip.caption or findings.rhythm_in(strip.span)
        else:
            title = strip.note or strip.title
            title = Text("Dropped: {title}", title=title) if strip.dropped else title
        at = findings.moment_text(strip.span.start)
        item = QListWidgetItem(translated(join_text("  ", (at, title))))
        item.setToolTip(plain_tip(title))
        if isinstance(strip, AutomaticStrip):
            item.setForeground(theme.current().muted)
        return item

    def _chosen(self, index: int) -> None:
        if index >= 0:
            strip = self._strips[index]
            if self._task and isinstance(strip, AutomaticStrip):  # it may be out of date
                self.settle()
                if strip not in self._strips:
                    return
            self._session.select_strip(strip)
            self._session.place_cursor((strip.span.start + strip.span.stop) // 2)

    def _show_chosen(self) -> None:
        strip, index, editable = self.current, self.list.currentRow(), not self._session.read_only
        self._hint.setVisible(strip is None)
        for parts, kind in (
            ((self.caption, self.up, self.down, self.removal), KeptStrip),
            ((self.another, self.drop), AutomaticStrip),
        ):
            for part in parts:
                part.setVisible(isinstance(strip, kind))
                part.setEnabled(editable and isinstance(strip, kind))
        if not (self.caption.hasFocus() and self.caption.isModified()):
            self.caption.setText(strip.caption if isinstance(strip, KeptStrip) else "")
        if isinstance(strip, KeptStrip):
            self.up.setEnabled(editable and index > 0)
            self.down.setEnabled(editable and index < len(self._session.review.strips) - 1)
        elif strip:
            self.another.setEnabled(editable and strip.following is not None)
            self.drop.setText(
                tr("Restore", context="a strip") if strip.dropped else tr("Drop", context="a strip")
            )

    def _captioned(self) -> None:
        index, caption = self.list.currentRow(), self.caption.text().strip()
        self.caption.setModified(False)
        if isinstance(strip := self.current, KeptStrip) and caption != strip.caption:
            self._session.apply(edits.CaptionStrip(index, caption))
            self._chosen(index)
