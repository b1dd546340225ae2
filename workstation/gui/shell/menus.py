"""Turns the table of actions into a menu bar and its shortcuts."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QMainWindow, QMenu

from workstation.gui.session.actions import Action, Menu
from workstation.gui.session.session import Session
from workstation.gui.views.view import View

_REPEATING = ("Left", "Right", "Up", "Down", "Tab", ".", ",", "+", "-", "<", ">")


class Menus(QObject):
    def __init__(self, window: QMainWindow, table: Sequence[Menu]) -> None:
        super().__init__(window)
        self._window = window
        self._made: list[tuple[Action, QAction]] = []
        self._of_view_made: list[tuple[Action, QAction]] = []
        self._view: View | None = None
        self._context = QMenu(window)
        window.menuBar().setNativeMenuBar(False)  # a system's own bar has no room for the toolbar
        for menu in table:
            made = window.menuBar().addMenu(f"&{menu.title}")
            made.aboutToShow.connect(self._tick)
            self._made += [(action, _add(made, action, window)) for action in menu.actions]
        self._of_view = QMenu(window)
        window.menuBar().insertMenu(made.menuAction(), self._of_view)
        self._of_view.aboutToShow.connect(self._tick)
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
            if not action.choices:
                made.setShortcuts([key for key in _sequences(action) if key not in taken])
        self._view = view
        self._of_view_made = [(action, _add(self._of_view, action, view)) for action in offered]
        self._of_view.setTitle(view.title if view else "")
        self._of_view.menuAction().setVisible(bool(offered))

    def made_of(self, action: Action) -> QAction:
        return next(made for one, made in self._made if one is action)

    def show_context(self, session: Session, point: QPoint) -> None:
        """The actions that suit what is selected, wherever the click was."""
        # A new menu each time: clearing the old one would delete the actions that it borrows.
        self._context.deleteLater()
        self._context = QMenu(self._window)
        for action, made in (*self._of_view_made, *self._made):
            if action.suits and action.suits(session):
                if action.starts_group:
                    self._context.addSeparator()
                self._context.addAction(made)
        self._context.popup(point)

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
    if action.choices:
        return _add_choices(menu, action, target)
    made = menu.addAction(action.title)
    made.setShortcuts(_sequences(action))
    made.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
    made.setShortcutVisibleInContextMenu(True)
    # A key that is held down moves about, but never makes edit after edit.
    made.setAutoRepeat(any(key.endswith(_REPEATING) for key in action.all_keys))
    made.triggered.connect(lambda: action.run(target))
    made.setCheckable(action.checked is not None)
    return made


def _add_choices(menu: QMenu, action: Action, target: object) -> QAction:
    """Qt gives a submenu no shortcut, so its key is one of the window's that opens it."""
    window, key = menu.parentWidget(), action.all_keys[0]
    assert window
    window = window.window()
    submenu = QMenu(f"{action.title}\t{key_text(key)}", menu)
    for choice in action.choices:
        _add(submenu, choice, target)
    made = menu.addMenu(submenu)

    def open_by_key() -> None:
        if made.isEnabled():
            submenu.popup(window.mapToGlobal(window.rect().center()))
            submenu.setActiveAction(submenu.actions()[0])

    QShortcut(QKeySequence(key), window).activated.connect(open_by_key)
    return made
