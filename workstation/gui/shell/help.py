"""The Help menu's sheet of keys and its About box."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QScrollArea, QWidget

from workstation import __version__
from workstation.gui.dialogs.form import Form
from workstation.gui.session.actions import Menu
from workstation.gui.shell.menus import key_text
from workstation.gui.style.controls import STRETCH, column, row, text_label
from workstation.gui.views.view import View
from workstation.gui.widgets import messages
from workstation.language import Text, tr, translated

_MOST_COLUMNS = 4
_AROUND_SHEET_PX = 70  # the form's margins and the scroll bar


def key_sections(
    menus: Sequence[Menu], views: Sequence[type[View]], view: View | None
) -> list[Menu]:
    """The shown view's keys first, then the window's, then those of the other views."""
    of_views = [Menu(Text("In {view}", view=kind.title), kind.ACTIONS) for kind in views]
    shown = [menu for menu, kind in zip(of_views, views, strict=True) if isinstance(view, kind)]
    ordered = [*shown, *menus, *(menu for menu in of_views if menu not in shown)]
    keyed = [Menu(m.title, m.keyed) for m in ordered]
    return [menu for menu in keyed if menu.actions]


def show_keys(
    parent: QWidget, menus: Sequence[Menu], views: Sequence[type[View]], view: View | None
) -> None:
    """Show the sheet of keys, in as many columns as fit the window."""
    sections, widest = key_sections(menus, views, view), parent.width() - 20
    for columns in range(_MOST_COLUMNS, 0, -1):
        sheet = _sheet(sections, columns)
        if sheet.sizeHint().width() + _AROUND_SHEET_PX <= widest:
            break
    scroller = QScrollArea(widgetResizable=True)
    scroller.setWidget(sheet)
    form = Form(parent, tr("Keys"))
    form.body.addWidget(scroller)
    wanted = sheet.sizeHint()
    form.resize(
        min(wanted.width() + _AROUND_SHEET_PX, widest),
        min(wanted.height() + 130, parent.height() - 40),
    )
    form.open()


def _sheet(sections: Sequence[Menu], count: int) -> QWidget:
    columns, lines = [column(spacing=14) for _ in range(count)], [0] * count
    for menu in sections:
        shortest = lines.index(min(lines))
        columns[shortest].addLayout(_section(menu))
        lines[shortest] += len(menu.actions) + 2
    sheet = QWidget()
    sheet.setLayout(row(*(column(part, STRETCH) for part in columns), spacing=22))
    return sheet


def _section(menu: Menu) -> QGridLayout:
    grid = QGridLayout()
    grid.setVerticalSpacing(3)
    grid.setColumnStretch(0, 1)
    grid.addWidget(text_label(menu.title, "heading"), 0, 0)
    for line, action in enumerate(menu.actions, 1):
        key = text_label(key_text(action.all_keys[0]), "key")
        grid.addWidget(text_label(translated(action.title).rstrip("…"), "muted"), line, 0)
        grid.addWidget(key, line, 1, Qt.AlignmentFlag.AlignRight)
    return grid


def show_about(parent: QWidget) -> None:
    messages.tell(
        parent,
        tr(
            "Holter workstation {version}\n\nIt is not a certified medical device. "
            "A qualified person must check what it finds before anyone acts on it.",
            version=__version__,
        ),
    )
