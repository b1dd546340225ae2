"""The strip at the cursor, under a line of its readings and controls."""

from dataclasses import replace
from functools import partial
from operator import attrgetter

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QFrame, QMenu, QPushButton

from workstation.gui.session import editing
from workstation.gui.session.findings_loader import FindingsLoader
from workstation.gui.session.session import Session
from workstation.gui.style.controls import (
    STRETCH,
    Choice,
    ElidedLabel,
    column,
    plain_caption,
    row,
    set_tone,
    text_label,
    toggle,
)
from workstation.gui.widgets.strip.cursor_strip import CursorStrip
from workstation.paper.strip.style import GAINS_MM_MV, SPEEDS_MM_S
from workstation.study.display import DisplayFilter
from workstation.study.findings.annotation import rate_text

_AUTOMATIC = 0.0
_SLOW_FINDINGS = (
    *("series", "ventricular", "supraventricular", "pauses", "bradycardias", "tachycardias"),
    *("af", "flutter", "st", "st_episodes"),
)


class StripPanel(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setProperty("role", "panel")
        self.strip = CursorStrip(session)
        self._time, self._rate = text_label(role="heading"), text_label(role="heading")
        self._rate.setToolTip("The heart rate over the whole strip")
        self._rhythm = ElidedLabel(role="muted")
        self._loader = FindingsLoader(
            self, session, [*map(attrgetter, _SLOW_FINDINGS)], self._describe
        )
        self._calipers = toggle("Calipers", False, self.strip.show_calipers)
        gains = {_AUTOMATIC: "Auto"} | {gain: f"{gain:g}" for gain in GAINS_MM_MV}
        self._gain = Choice(gains, _AUTOMATIC, self.set_gain)
        self._gain.setToolTip("Auto is 10 mm/mV, or 5 where the beats would not fit (G)")
        self.speed = Choice({s: f"{s:g}" for s in SPEEDS_MM_S}, 25.0, self._set_speed)
        self._filter = QComboBox()
        self._filter.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._filter.setToolTip("Display filter")
        self._filter.addItems([choice.title for choice in DisplayFilter])
        self._filter.activated.connect(self._filter_chosen)
        bar = row(
            *(self._time, 6, self._rate, 6, self._rhythm, STRETCH, self._calipers, 6),
            *(self._gain, self._gain_menu(), 6, self.speed, text_label("mm/s", "muted"), 6),
            self._filter,
            spacing=5,
        )
        bar.setContentsMargins(8, 2, 2, 0)
        layout = column(bar, spacing=3, margin=3)
        layout.addWidget(self.strip, 1)
        self.setLayout(layout)
        for signal in (session.cursor_moved, session.changed, session.appearance_changed):
            signal.connect(self._describe)
        self.strip.follow_cursor()
        self._describe()

    def toggle_calipers(self) -> None:
        self._calipers.click()

    def next_gain(self) -> None:
        self._gain.step()

    def set_gain(self, gain_mm_mv: float, lead: int | None = None) -> None:
        """For one lead, or else for all."""
        gains = tuple(
            gain_mm_mv if lead in (None, index) else before
            for index, before in enumerate(self.strip.strip_layout.gains_mm_mv)
        )
        self._session.strip_gains_mm_mv = () if gain_mm_mv == _AUTOMATIC else gains
        self._gain.show_value(gains[0] if len(set(gains)) == 1 else None)
        self._session.appearance_changed.emit()

    def next_filter(self) -> None:
        self._filter_chosen((self._filter.currentIndex() + 1) % self._filter.count())

    def mark_start(self) -> None:
        """The first leg of the calipers if they are out, and else the start of a range."""
        if self.strip.calipers:
            self.strip.calipers = replace(self.strip.calipers, first=self._session.cursor)
        else:
            editing.start_range(self._session)
        self.strip.update()

    def mark_end(self) -> None:
        if self.strip.calipers:
            self.strip.calipers = replace(self.strip.calipers, second=self._session.cursor)
        else:
            editing.end_range(self._session)
        self.strip.update()

    def _gain_menu(self) -> QPushButton:
        opener = QPushButton("mm/mV")
        opener.setProperty("role", "menu")
        opener.setToolTip("The gain of each lead")
        opener.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._gains_by_lead = QMenu(opener)
        self._gains_by_lead.aboutToShow.connect(self._fill_gain_menu)
        opener.setMenu(self._gains_by_lead)
        return opener

    def _fill_gain_menu(self) -> None:
        self._gains_by_lead.clear()
        for index, lead in enumerate(self._session.recording.signal.leads):
            gains = self._gains_by_lead.addMenu(plain_caption(lead.name))
            for gain in GAINS_MM_MV:
                action = gains.addAction(f"{gain:g} mm/mV", partial(self.set_gain, gain, index))
                action.setCheckable(True)
                action.setChecked(gain == self.strip.strip_layout.gains_mm_mv[index])

    def _set_speed(self, speed_mm_s: float) -> None:
        self._session.strip_speed_mm_s = speed_mm_s
        self._session.appearance_changed.emit()

    def _filter_chosen(self, index: int) -> None:
        self._session.set_display_filter(list(DisplayFilter)[index])

    def _describe(self) -> None:
        session = self._session
        self._time.setText(session.recording.clock.full_text(session.cursor))
        self._rate.setText(rate_text(session.findings, session.strip_span))
        counted = self._loader.is_done()
        self._rhythm.setText(
            session.findings.rhythm_in(session.strip_span) if counted else "Counting…"
        )
        self._filter.setCurrentIndex(list(DisplayFilter).index(session.display_filter))
        set_tone(self._filter, "" if session.display_filter.keeps_st else "warning")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._describe()
