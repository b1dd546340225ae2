"""What every view has in common."""

from typing import ClassVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from workstation.gui.session import editing
from workstation.gui.session.actions import Action
from workstation.gui.session.session import Session

_REACTIONS = ("refresh", "follow_cursor", "follow_selection")


class View(QWidget):
    """The base of every view. It knows the session but no other view.

    Changes that happen while it is hidden are passed on when it is next shown.
    """

    title: ClassVar[str] = ""
    ACTIONS: ClassVar[tuple[Action, ...]] = ()
    """Live only while the view is shown, when they win over the window's keys."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._missed = set(_REACTIONS)
        session.changed.connect(self._study_changed)
        session.appearance_changed.connect(self._study_changed)
        session.cursor_moved.connect(self._cursor_moved)
        session.selection_changed.connect(self._selection_changed)

    def refresh(self) -> None:
        """Called when the study, the theme or the preferences have changed."""

    def follow_cursor(self) -> None:
        """Called when the cursor has moved."""

    def follow_selection(self) -> None:
        """Called when the selection has changed."""

    def shows_selection(self) -> bool:
        """Whether the view highlights the selection. If not, opening the view clears it."""
        return False

    def confirm(self) -> None:
        """Confirm what is selected. A view with a list then goes on to its next item."""
        editing.confirm(self.session)

    def rest(self) -> None:
        """Called when the view is hidden, to stop its timers and tasks."""

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._catch_up()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.rest()

    def _study_changed(self) -> None:
        self._notice("refresh")

    def _cursor_moved(self) -> None:
        self._notice("follow_cursor")

    def _selection_changed(self) -> None:
        self._notice("follow_selection")

    def _notice(self, reaction: str) -> None:
        self._missed.add(reaction)
        if self.isVisible():
            self._catch_up()

    def _catch_up(self) -> None:
        for reaction in _REACTIONS:
            if reaction in self._missed:
                self._missed.remove(reaction)
                getattr(self, reaction)()
