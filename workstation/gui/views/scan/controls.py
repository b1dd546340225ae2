"""The panel beside the scan."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QGridLayout

from workstation.gui.session.session import Session
from workstation.gui.style.controls import (
    STRETCH,
    Choice,
    ElidedLabel,
    Panel,
    button,
    row,
    text_label,
    toggle,
)
from workstation.gui.views.scan.reel import Scope
from workstation.gui.views.scan.stops import Criterion
from workstation.gui.widgets.lead_picker import LeadPicker
from workstation.language import Text, tr

SPEEDS = (1, 2, 5, 10, 20, 30, 60, 120, 180, 240, 500, 1000, 2000)
FASTEST_SEARCH = 240
"""EC38 A.4.2.7.6 c): a faster scan serves to check a subset, and not to search for arrhythmia."""
_FIRST_SPEED = 60
_WIDTH_PX = 262


class ScanControls(Panel):
    scope_changed = Signal()
    criteria_changed = Signal()
    panes_changed = Signal()

    def __init__(self, session: Session, start_or_stop: Callable[[], object]) -> None:
        super().__init__(margin=10)
        self.setFixedWidth(_WIDTH_PX)
        # stays English: the tip is the name of a key
        self.start_button = button(
            Text("Start", context="scanning"), start_or_stop, primary=True, tip="Space"
        )
        self._speeds = QComboBox(maxVisibleItems=len(SPEEDS))
        self._speeds.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._speeds.setToolTip(tr("Times real time (+ and −)"))
        self.backwards = toggle(Text("Back", context="scanning"), False, lambda _: None)
        self.backwards.setToolTip(tr("Scan backwards (Shift+Space)"))
        self.scope = Choice(
            {s: s.value for s in Scope}, Scope.RECORDING, lambda _: self.scope_changed.emit()
        )
        self.subject = ElidedLabel(role="muted")
        self.criteria: set[Criterion] = set()
        self.criterion_buttons = {
            criterion: toggle(criterion.value, False, partial(self._criterion_switched, criterion))
            for criterion in Criterion
        }
        self.leads = LeadPicker(session)
        self.leads.changed.connect(self.panes_changed)
        self.ectopics_apart = toggle(
            Text("Ectopics apart", context="short button"),
            False,
            lambda _: self.panes_changed.emit(),
        )
        self.enlarged = toggle(Text("Enlarge"), False, lambda _: self.panes_changed.emit())
        for speed in SPEEDS:
            self._speeds.addItem(tr("{speed:,}×", speed=speed), speed)
        self._speeds.setCurrentIndex(SPEEDS.index(_FIRST_SPEED))
        self._speeds.setMinimumWidth(78)
        self._lay_out()

    @property
    def speed(self) -> int:
        return int(self._speeds.currentData())

    @property
    def direction(self) -> int:
        return -1 if self.backwards.isChecked() else 1

    def change_speed(self, steps: int) -> None:
        index = self._speeds.currentIndex() + steps
        self._speeds.setCurrentIndex(min(max(index, 0), self._speeds.count() - 1))

    def _lay_out(self) -> None:
        criteria = QGridLayout()
        criteria.setSpacing(5)
        for place, switch in enumerate(self.criterion_buttons.values()):
            criteria.addWidget(switch, *divmod(place, 3))
        motion = row(self._speeds, self.backwards, spacing=5)
        motion.insertWidget(0, self.start_button, 1)
        self.body.setSpacing(3)
        self.body.addLayout(motion)
        self.body.addSpacing(6)
        self.body.addWidget(text_label(Text("Through", context="scanning"), "heading"))
        self.body.addWidget(self.scope)
        self.body.addWidget(self.subject)
        self.body.addSpacing(4)
        self.body.addWidget(text_label(Text("Stop on", context="scanning"), "heading"))
        self.body.addLayout(criteria)
        self.body.addSpacing(4)
        self.body.addLayout(
            row(text_label(Text("Show", context="scanning"), "heading"), STRETCH, self.leads)
        )
        self.body.addLayout(row(self.ectopics_apart, self.enlarged, spacing=5))
        self.body.addStretch(1)

    def _criterion_switched(self, criterion: Criterion, on: bool) -> None:
        (self.criteria.add if on else self.criteria.discard)(criterion)
        self.criteria_changed.emit()
