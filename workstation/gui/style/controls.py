"""The small parts that every screen is put together from. They translate a `Text`."""

import html
from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from typing import Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QButtonGroup,
    QCheckBox,
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLayout,
    QPushButton,
    QSizePolicy,
    QTreeWidget,
    QVBoxLayout,
    QWidget,
)

from workstation.language import translated

Value = TypeVar("Value")
Box = TypeVar("Box", bound=QBoxLayout)


class Spacer(Enum):
    STRETCH = 0


STRETCH = Spacer.STRETCH
Part = QWidget | QLayout | Spacer | int
"""A number stands for a gap of that many pixels."""


def text_label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """A label that never reads its text as markup. The style sheet knows the roles."""
    label = QLabel(translated(text))
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setProperty("role", role)
    label.setWordWrap(wrap)
    return label


class ElidedLabel(QLabel):
    """Plain text of any length, cut short rather than allowed to widen the window."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__(translated(text))
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(24)

    def paintEvent(self, event: QPaintEvent) -> None:
        area, line = self.contentsRect(), " ".join(self.text().splitlines())
        text = self.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, area.width() + 1)
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), text)


def set_tone(widget: QWidget, tone: str) -> None:
    """Tint a button or a combo box: "warning", "danger", "good", "accent" or ""."""
    if (widget.property("tone") or "") != tone:
        widget.setProperty("tone", tone)
        widget.style().polish(widget)


def set_role(label: QLabel, role: str) -> None:
    label.setProperty("role", role)
    label.style().polish(label)


def plain_tip(text: str) -> str:
    """Tooltips are always read as markup, so a user's text is escaped for them."""
    return f"<qt>{html.escape(translated(text)).replace(chr(10), '<br>')}</qt>"


def plain_caption(text: str) -> str:
    """A user's text for a button, check box or menu, where `&` would mark a shortcut."""
    return translated(text).replace("&", "&&")


def button(
    text: str, on_click: Callable[[], object], *, primary: bool = False, tip: str = ""
) -> QPushButton:
    """A button that leaves the keyboard where it was, so that Space still means the scan."""
    made = QPushButton(translated(text))
    made.setProperty("role", "primary" if primary else "")
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    made.setToolTip(tip and plain_tip(tip))
    made.clicked.connect(lambda: on_click())
    return made


def toggle(text: str, checked: bool, on_change: Callable[[bool], object]) -> QPushButton:
    """A button that stays down."""
    made = QPushButton(plain_caption(text))
    made.setProperty("role", "toggle")
    made.setCheckable(True)
    made.setChecked(checked)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    made.clicked.connect(lambda: on_change(made.isChecked()))
    return made


def check_box(text: str, checked: bool = False) -> QCheckBox:
    made = QCheckBox(plain_caption(text))
    made.setChecked(checked)
    return made


def flat_list(headings: Sequence[str]) -> QTreeWidget:
    """Rows under headings, each column as wide as its text."""
    made = QTreeWidget()
    made.setRootIsDecorated(False)
    made.setUniformRowHeights(True)
    made.setHeaderLabels([translated(heading) for heading in headings])
    made.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    return made


class Choice(QFrame, Generic[Value]):
    """A row of buttons, of which one is down."""

    def __init__(
        self, options: Mapping[Value, str], value: Value, on_change: Callable[[Value], object]
    ) -> None:
        super().__init__()
        self.setProperty("role", "choice")
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self._values = list(options)
        self._on_change = on_change
        self._buttons = QButtonGroup(self)
        layout = row(spacing=0, margin=2)
        for index, text in enumerate(options.values()):
            option = QPushButton(plain_caption(text))
            option.setCheckable(True)
            option.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self._buttons.addButton(option, index)
            layout.addWidget(option)
        self.setLayout(layout)
        self.show_value(value)
        self._buttons.idClicked.connect(self._clicked)

    @property
    def value(self) -> Value:
        return self._values[self._buttons.checkedId()]

    def show_value(self, value: Value | None) -> None:
        """Put a button down, or none of them, without calling back."""
        self._buttons.setExclusive(False)
        for option, its_value in zip(self._buttons.buttons(), self._values, strict=True):
            option.setChecked(its_value == value)
        self._buttons.setExclusive(True)

    def choose(self, value: Value) -> None:
        self.show_value(value)
        self._on_change(value)

    def step(self, by: int = 1) -> None:
        """Choose the next option, going round at the end."""
        self.choose(self._values[(self._buttons.checkedId() + by) % len(self._values)])

    def _clicked(self, index: int) -> None:
        self._on_change(self._values[index])


class Panel(QFrame):
    """A card. Its content goes in `body`; small controls go at the end of `header`."""

    def __init__(self, title: str = "", margin: int = 10) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self.body = column(margin=margin, spacing=6)
        self.heading = ElidedLabel(title, "heading")
        self.header = row(self.heading, STRETCH)
        if title:
            self.body.addLayout(self.header)
        self.setLayout(self.body)


def row(*parts: Part, spacing: int = 8, margin: int = 0) -> QHBoxLayout:
    return _filled(QHBoxLayout(), parts, spacing, margin)


def column(*parts: Part, spacing: int = 8, margin: int = 0) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, spacing, margin)


def _filled(box: Box, parts: tuple[Part, ...], spacing: int, margin: int) -> Box:
    box.setSpacing(spacing)
    box.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if isinstance(part, Spacer):
            box.addStretch(1)
        elif isinstance(part, int):
            box.addSpacing(part)
        elif isinstance(part, QLayout):
            box.addLayout(part)
        else:
            box.addWidget(part)
    return box
