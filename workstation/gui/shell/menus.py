"""Turns the table of actions into a menu bar and its shortcuts."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QMainWindow, QMenu

from workstation.gui.session.actions import Action, Menu
from workstation.gui.session.session import Session
from workstation.gui.views.view import View
from workstation.language import translated

# stays English: names of keys
_REPEATING = ("Left", "Right", "Up", "Down", "Tab", ".", ",", "+", "-", "<", ">")


class Menus(QObject):
    """The window's menu bar, the menu of the view that is shown, and the right-click menu."""

    def __init__(self, window: QMainWindow, table: Sequence[Menu]) -> None:
        super().__init__(window)
        self._window = window
        self._made: list[tuple[Action, QAction]] = []
        self._of_view_made: list[tuple[Action, QAction]] = []
        self._view: View | None = None
        self._context = QMenu(window)
        window.menuBar().setNativeMenuBar(False)  # a system's own bar has no room for the toolbar
        self.by_title: dict[str, QMenu] = {}
        for menu, caption in zip(table, with_mnemonics([one.title for one in table]), strict=True):
            self.by_title[menu.title] = made = window.menuBar().addMenu(caption)
            made.aboutToShow.connect(self._tick)
            self._made += [(action, _add(made, action, window)) for action in menu.actions]
        self._of_view = QMenu(window)
        window.menuBar().insertMenu(made.menuAction(), self._of_view)
        self._of_view.aboutToShow.connect(self._tick)
        self.offer(None)

    def offer(self, view: View | None) -> None:
        """Show this view's menu; its keys override the window's. None if no study is open."""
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
        self._of_view.setTitle(translated(view.title) if view else "")
        self._of_view.menuAction().setVisible(bool(offered))

    def made_of(self, action: Action) -> QAction:
        return next(made for one, made in self._made if one is action)

    def show_context(self, session: Session, point: QPoint) -> None:
        """Pop up the actions that suit the selection, wherever the click was."""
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


def with_mnemonics(titles: Sequence[str]) -> list[str]:
    """The titles, translated, each with `&` before a letter that no earlier title has taken.

    Chinese has no letters, so it gets the English one in brackets, as its own programs do.
    """
    captions, taken = [], set[str]()
    for title in titles:
        caption = translated(title)
        free = [one for one in caption + title if one.lower() != one.upper()]
        letter = next(one for one in free if one.lower() not in taken)
        taken.add(letter.lower())
        own = letter in caption
        captions.append(
            caption.replace(letter, f"&{letter}", 1) if own else f"{caption}(&{letter})"
        )
    return captions


def key_text(key: str) -> str:
    """A key as this system writes it: "Ctrl+P", or "⌘P" on macOS."""
    return QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText)


def _sequences(action: Action) -> list[QKeySequence]:
    return [QKeySequence(key) for key in action.all_keys]


def _add(menu: QMenu, action: Action, target: object) -> QAction:
    if action.starts_group:
        menu.addSeparator()
    if action.choices:
        return _add_choices(menu, action, target)
    made = menu.addAction(translated(action.title))
    made.setShortcuts(_sequences(action))
    made.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
    made.setShortcutVisibleInContextMenu(True)
    # Only keys that move repeat when held down. A key that edits acts once.
    made.setAutoRepeat(any(key.endswith(_REPEATING) for key in action.all_keys))
    made.triggered.connect(lambda: action.run(target))
    made.setCheckable(action.checked is not None)
    return made


def _add_choices(menu: QMenu, action: Action, target: object) -> QAction:
    """Add a submenu. Qt gives it no shortcut, so a shortcut of the window opens it."""
    window, key = menu.parentWidget(), action.all_keys[0]
    assert window
    window = window.window()
    submenu = QMenu(f"{translated(action.title)}\t{key_text(key)}", menu)
    for choice in action.choices:
        _add(submenu, choice, target)
    made = menu.addMenu(submenu)

    def open_by_key() -> None:
        if made.isEnabled():
            submenu.popup(window.mapToGlobal(window.rect().center()))
            submenu.setActiveAction(submenu.actions()[0])

    QShortcut(QKeySequence(key), window).activated.connect(open_by_key)
    return made
