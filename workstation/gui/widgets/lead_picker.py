"""Chooses the few leads that a view shows."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMenu, QPushButton

from workstation.gui.session.session import Session
from workstation.gui.style.controls import plain_caption
from workstation.language import tr

_FIRST_SHOWN = 2  # EC38 4.2.7.6 a)
_MOST_SHOWN = 3
_LONGEST_NAME = 8


class LeadPicker(QPushButton):
    """A button with a menu of the leads, of which one to three are shown."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        everything = range(len(session.recording.signal.leads))
        analysed = session.study.analysis.settings.leads
        preferred = [*analysed, *(lead for lead in everything if lead not in analysed)]
        self.leads = tuple(sorted(preferred[:_FIRST_SHOWN]))
        self.setProperty("role", "menu")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setToolTip(tr("The leads shown"))
        self._menu = QMenu(self)
        self._menu.aboutToShow.connect(self._fill_menu)
        self.setMenu(self._menu)
        session.changed.connect(self._name)
        self._name()

    def switch(self, lead: int) -> None:
        """Show a lead or hide it. One always stays, and a fourth takes the place of the first."""
        if self.leads == (lead,) or lead >= len(self._session.recording.signal.leads):
            return
        others = [shown for shown in self.leads if shown != lead]
        self._show(others if lead in self.leads else [*others, lead][-_MOST_SHOWN:])

    def show_next_alone(self) -> None:
        """Show only the lead after the last one shown, wrapping round at the end."""
        self._show([(self.leads[-1] + 1) % len(self._session.recording.signal.leads)])

    def step(self) -> None:
        """Show the next lead alone; after the last, the first few together."""
        count = len(self._session.recording.signal.leads)
        following = self.leads[0] + 1 if len(self.leads) == 1 else 0
        self._show([following] if following < count else range(count)[:_FIRST_SHOWN])

    def _show(self, leads: Iterable[int]) -> None:
        if (ordered := tuple(sorted(leads))) != self.leads:
            self.leads = ordered
            self._name()
            self.changed.emit()

    def _fill_menu(self) -> None:
        self._menu.clear()
        for index, lead in enumerate(self._session.recording.signal.leads):
            action = self._menu.addAction(plain_caption(lead.name), partial(self.switch, index))
            action.setCheckable(True)
            action.setChecked(index in self.leads)

    def _name(self) -> None:
        leads = self._session.recording.signal.leads
        self.setText(plain_caption(", ".join(leads[i].name[:_LONGEST_NAME] for i in self.leads)))
