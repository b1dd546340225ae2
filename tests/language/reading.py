"""What a reader who knows no English would stumble over, on screen or on paper."""

import html
import re

from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QTabBar,
    QWidget,
)

# Names of keys, units, formats, measures and the product, which every language writes in Latin.
_LATIN = {"Ctrl", "Shift", "Alt", "Esc", "Tab", "Enter", "Del", "Home", "End", "Down", "Left"}
_LATIN |= {"Right", "Space", "Return", "Backspace", "Holter", "Letter", "Python", "min"}


def english_words(text, allowed=()):
    """Latin words with small letters. `allowed` are the user's own: names, paths, notes."""
    for own in allowed:
        text = text.replace(str(own), " ")
    return set(re.findall(r"(?<![A-Za-z.])[A-Za-z][a-z]{2,}(?![A-Za-z])", text)) - _LATIN


def texts_of(top):
    """The text of the visible widgets, with tips, lists and menus. Not what is painted by hand."""
    for widget in [top, *top.findChildren(QWidget)]:
        if not widget.isVisible():
            continue
        yield widget.windowTitle()
        yield html.unescape(re.sub("<[^>]+>", " ", widget.toolTip()))
        if isinstance(widget, QLabel | QAbstractButton):
            yield widget.text()
        elif isinstance(widget, QLineEdit):
            yield widget.placeholderText()
        elif isinstance(widget, QPlainTextEdit):
            yield from (widget.toPlainText(), widget.placeholderText())
        elif isinstance(widget, QComboBox):
            yield from map(widget.itemText, range(widget.count()))
        elif isinstance(widget, QTabBar):
            yield from map(widget.tabText, range(widget.count()))
        elif isinstance(widget, QHeaderView) and widget.model():
            for section in range(min(widget.count(), 50)):
                yield str(widget.model().headerData(section, widget.orientation()) or "")
        elif isinstance(widget, QAbstractItemView) and widget.model():
            yield from _cells(widget.model(), widget.rootIndex())
    yield from (action.text() for action in top.findChildren(QAction))


def _cells(model, parent):
    for line in range(min(model.rowCount(parent), 50)):
        first = model.index(line, 0, parent)
        cells = (first.siblingAtColumn(column) for column in range(30))
        yield from (str(cell.data() or "") for cell in cells if cell.isValid())
        if model.inherits("QTreeModel"):
            yield from _cells(model, first)


def english_on(widget, allowed=()):
    """The texts of a widget that hold an English word."""
    return sorted({text for text in texts_of(widget) if english_words(text, allowed)})


def clipped_on(top):
    """The labels and buttons that have less room than their text needs."""
    return [
        widget.text()
        for widget in top.findChildren(QWidget)
        if isinstance(widget, QLabel | QAbstractButton)
        and widget.isVisible()
        and widget.text()
        and _is_clipped(widget)
    ]


def _is_clipped(widget):
    if isinstance(widget, QLabel) and widget.wordWrap():
        return widget.heightForWidth(widget.width()) > widget.height() + 1
    return widget.sizeHint().width() > widget.width() + 1
