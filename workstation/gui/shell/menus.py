"""Turns the table of actions into a menu bar and its shortcuts."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from workstation.gui.session.actions import Action, Menu
from workstation.gui.views.view import View


class Menus(QObject):
    def __init__(self, window: QMainWindow, table: Sequence[Menu]) -> None:
        super().__init__(window)
        self._window = window
        self._made: list[tuple[Action, QAction]] = []
        self._of_view_made: list[tuple[Action, QAction]] = []
        self._view: View | None = None
        self.by_title: dict[str, QMenu] = {}
        for menu in table:
            self.by_title[menu.title] = made = window.menuBar().addMenu(f"&{menu.title}")
            self._made += [(action, _add(made, action, window)) for action in menu.actions]
        self._of_view = QMenu(window)
        window.menuBar().insertMenu(made.menuAction(), self._of_view)
        for shown in (*self.by_title.values(), self._of_view):
            shown.aboutToShow.connect(self._tick)
        self.offer(None)

    def offer(self, view: View | None) -> None:
        """Offer this view's actions, which take their keys from the window's. None: no study."""
        for old in self._of_view.actions():
            self._of_view.removeAction(old)
            old.deleteLater()
        offered = view.ACTIONS if view else ()
        taken = [QKeySequence(key) for action in offered for key in action.all_keys]
        for action, made in self._made:
            made.setEnabled(view is not None or not action.needs_study)
            made.setShortcuts([key for key in _sequences(action) if key not in taken])
        self._view = view
        self._of_view_made = [(action, _add(self._of_view, action, view)) for action in offered]
        self._of_view.setTitle(view.title if view else "")
        self._of_view.menuAction().setVisible(bool(offered))

    def _tick(self) -> None:
        for target, pairs in ((self._window, self._made), (self._view, self._of_view_made)):
            for action, made in pairs:
                if action.checked and made.isEnabled():
                    made.setChecked(action.checked(target))


def key_text(key: str) -> str:
    return QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText)


def _sequences(action: Action) -> list[QKeySequence]:
    return [QKeySequence(key) for key in action.all_keys]


def _add(menu: QMenu, action: Action, target: object) -> QAction:
    if action.starts_group:
        menu.addSeparator()
    made = menu.addAction(action.title)
    made.setShortcuts(_sequences(action))
    made.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
    made.setShortcutVisibleInContextMenu(True)
    made.triggered.connect(lambda: action.run(target))
    made.setCheckable(action.checked is not None)
    return made
