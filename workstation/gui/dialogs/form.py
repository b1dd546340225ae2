"""The frame and the fields that the dialogs share. They translate a `Text`."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QFontMetrics, QKeyEvent, QKeySequence, QShortcut, QValidator, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QFormLayout,
    QFrame,
    QLayout,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QWidget,
)

from workstation.errors import HolterError
from workstation.gui.style.controls import STRETCH, button, column, row, set_tone, text_label
from workstation.language import Text, current_language, tr, translated
from workstation.study.wording import unit_text

_ONCE_MORE = Text("What you typed is not saved. Cancel once more to discard it.")
_MARGIN_PX = 20
_SAVE = Text("Save")
_DECIMAL_SIGNS = ".,\u3002\uff0c"  # the last two are the point and comma of a Chinese keyboard


class Form(QDialog):
    """A dialog with a title, a `body` and buttons.

    `save` runs on the main button. If it raises `HolterError`, the form stays open with all that
    was typed, and shows the sentence. A `refusal` says why nothing can be saved, and makes the
    form read-only. If the action is `irreversible`, Cancel has the focus and is the default.
    """

    def __init__(
        self,
        parent: QWidget,
        title: str,
        save: Callable[[], object] | None = None,
        *,
        verb: str = _SAVE,
        note: str = "",
        refusal: str = "",
        irreversible: bool = False,
        width: int = 480,
    ) -> None:
        super().__init__(parent)
        self._save = None if refusal else save
        self.setWindowTitle(translated(title))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(width)
        self.has_much_to_lose: Callable[[], bool] = lambda: False
        """While this holds, Cancel has to be pressed twice."""
        self._complaint = ""
        self.body = column(spacing=10)
        self.problem = text_label(refusal, "warning", wrap=True)
        self.problem.setHidden(not refusal)
        self.main_button = QPushButton(
            translated(verb) if self._save else tr("Close"), autoDefault=False
        )
        bold = self.main_button.font()  # Qt measures the button before it turns bold as the default
        bold.setBold(True)
        text_px = QFontMetrics(bold).horizontalAdvance(self.main_button.text())
        self.main_button.setMinimumWidth(max(88, text_px + 28))
        self.main_button.clicked.connect(self.accept)
        self._buttons = row(STRETCH, self.main_button)
        self._cancel = self.main_button
        if self._save:
            self._cancel = QPushButton(tr("Cancel"), autoDefault=False)
            self._cancel.clicked.connect(self.reject)
            self._buttons.insertWidget(1, self._cancel)
        self.set_careful(irreversible and self._save is not None)
        layout = column(text_label(title, "title"), spacing=12, margin=_MARGIN_PX)
        if note:
            layout.addWidget(text_label(note, "muted", wrap=True))
        layout.addLayout(self.body, 1)
        layout.addWidget(self.problem)
        layout.addLayout(self._buttons)
        self._layout = layout
        QShortcut(QKeySequence("Ctrl+Return"), self).activated.connect(self._press_default)

    def set_careful(self, careful: bool) -> None:
        """With `careful`, Return cancels, and the main button has to be chosen."""
        self._default = self._cancel if careful else self.main_button
        for control in (self._cancel, self.main_button):
            control.setDefault(control is self._default)
        set_tone(self.main_button, "danger" if careful else "")

    def add_fields(self, fields: dict[str, QWidget]) -> None:
        self.body.addLayout(named_fields(fields))

    def add_long(self, content: QLayout, tallest_px: int) -> None:
        """Add content that scrolls if it is taller than this, so that a small screen holds it."""
        sheet = QWidget()
        sheet.setLayout(content)
        content.setContentsMargins(0, 0, 0, 0)
        wrapped_px = sheet.heightForWidth(self.minimumWidth() - 2 * _MARGIN_PX)
        if (wrapped_px if sheet.hasHeightForWidth() else sheet.sizeHint().height()) <= tallest_px:
            self.body.addWidget(sheet)
            return
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setWidget(sheet)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setFixedHeight(tallest_px)
        self.body.addWidget(scroller)

    def add_warnings(self, warnings: Iterable[str], tallest_px: int) -> None:
        """Add a paragraph for each warning that is not empty. Together they may scroll."""
        if labels := [text_label(warning, "warning", wrap=True) for warning in warnings if warning]:
            self.add_long(column(*labels, spacing=10), tallest_px)

    def add_button(self, text: str, on_click: Callable[[], object]) -> QPushButton:
        """Add a button at the bottom left. It is disabled in a read-only form."""
        made = QPushButton(translated(text), autoDefault=False)
        made.setEnabled(self._save is not None)
        made.clicked.connect(lambda: on_click())
        self._buttons.insertWidget(0, made)
        return made

    def open(self) -> None:
        # Set last, so that Tab goes from top to bottom and the first field has the focus.
        self.setLayout(self._layout)
        if not self.testAttribute(Qt.WidgetAttribute.WA_Resized):
            width = max(self.minimumWidth(), self.sizeHint().width())
            self.resize(width, max(self.heightForWidth(width), self.minimumSizeHint().height()))
        super().open()
        if isinstance(first := self.focusWidget(), QDoubleSpinBox):
            first.selectAll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not answer_return(event, self._default):
            super().keyPressEvent(event)

    def reject(self) -> None:
        """Cancel. If much would be lost, the first press only warns."""
        if self.has_much_to_lose() and self._complaint != _ONCE_MORE:
            self.complain(_ONCE_MORE)
        else:
            super().reject()

    def accept(self) -> None:
        try:
            if self._save:
                self._save()
        except HolterError as error:
            self.complain(str(error))
        else:
            super().accept()

    def complain(self, text: str) -> None:
        """Show a problem above the buttons; an empty text hides it."""
        self._complaint = text
        self.problem.setText(translated(text))
        self.problem.setVisible(bool(text))

    def _press_default(self) -> None:
        self._default.click()


def form_button(text: str, on_click: Callable[[], object], tip: str = "") -> QPushButton:
    """A button to put among the fields. It never becomes the dialog's default button."""
    made = button(text, on_click, tip=tip)
    made.setAutoDefault(False)
    return made


def named_fields(fields: dict[str, QWidget]) -> QFormLayout:
    """A row for each field, with its name as the label and as the accessible name."""
    form = QFormLayout(horizontalSpacing=16, verticalSpacing=8)
    for name, field in fields.items():
        form.addRow(text_label(name, "muted"), field)
        field.setAccessibleName(translated(name))
    return form


def answer_return(event: QKeyEvent, default: QPushButton) -> bool:
    """On Return, press the focused button, or else `default`. Says whether the key was Return.

    So Return on Cancel never saves.
    """
    if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
        return False
    # A key still held from the screen before must not answer a question that nobody has read.
    if not event.isAutoRepeat():
        focused = default.window().focusWidget()
        (focused if isinstance(focused, QPushButton) else default).click()
    return True


class _NumberField(QDoubleSpinBox):
    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        """Take a point or a comma as the decimal sign. Qt would drop one, and read 2.5 as 25."""
        locale, number = self.locale(), text.removesuffix(self.suffix())
        for sign in _DECIMAL_SIGNS:
            if sign != locale.groupSeparator() or self.maximum() < 1000:
                number = number.replace(sign, locale.decimalPoint())
        return super().validate(number + text[len(number) :], position)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past a threshold must not change it."""
        event.ignore()


def number_field(
    value: float, low: float, high: float, step: float, unit: str = "", decimals: int = 0
) -> QDoubleSpinBox:
    """A number between limits, shown with the language's decimal sign and name of the unit."""
    field = _NumberField(decimals=decimals, minimum=low, maximum=high, singleStep=step)
    field.setLocale(QLocale(current_language()))
    field.setSuffix(f" {translated(unit_text(unit))}" if unit else "")
    field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    field.setValue(value)
    field.setMinimumWidth(110)
    field.setCorrectionMode(QDoubleSpinBox.CorrectionMode.CorrectToNearestValue)
    return field


class ChoiceField(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past a criterion must not turn it off."""
        event.ignore()


def choice_field(choices: Iterable[str]) -> QComboBox:
    """A drop-down list. Read the choice by its index, as the shown words depend on the language."""
    field = ChoiceField()
    field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    field.addItems([translated(choice) for choice in choices])
    return field


def text_box(text: str) -> QPlainTextEdit:
    """A field for a few lines of text. Tab leaves it, and Ctrl+Return saves the form."""
    box = QPlainTextEdit(text, tabChangesFocus=True)
    box.setFixedHeight(3 * box.fontMetrics().lineSpacing() + 18)
    return box
