"""Which leads to print."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QGridLayout, QWidget

from workstation.gui.style.controls import plain_caption, plain_tip, toggle
from workstation.recording import Lead

_LONGEST_NAME = 8


class LeadChoice(QWidget):
    """A button for each lead. At least one lead stays chosen."""

    def __init__(self, leads: Sequence[Lead], on_change: Callable[[], object]) -> None:
        super().__init__()
        self._on_change = on_change
        self.buttons = [toggle("", True, self._toggled) for _ in leads]
        self._chosen = tuple(range(len(leads)))
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(3)
        per_row = 6 if all(len(lead.name) <= 3 for lead in leads) else 3
        for index, button in enumerate(self.buttons):
            button.setMinimumWidth(36)
            grid.addWidget(button, *divmod(index, per_row))
        self.name(leads)

    @property
    def chosen(self) -> tuple[int, ...]:
        return self._chosen

    def name(self, leads: Sequence[Lead]) -> None:
        for button, lead in zip(self.buttons, leads, strict=True):
            button.setText(plain_caption(lead.name[:_LONGEST_NAME]))
            button.setToolTip(plain_tip(lead.name))

    def _toggled(self, _down: bool) -> None:
        if down := tuple(n for n, button in enumerate(self.buttons) if button.isChecked()):
            self._chosen = down
            self._on_change()
        else:
            self.buttons[self._chosen[0]].setChecked(True)
