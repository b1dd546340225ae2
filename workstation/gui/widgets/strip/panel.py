"""The strip at the cursor, under a line of its readings and controls."""

from dataclasses import replace
from functools import partial
from operator import attrgetter

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QFrame, QMenu, QPushButton, QSizePolicy

from workstation.gui.session import editing
from workstation.gui.session.findings_loader import FindingsLoader
from workstation.gui.session.session import Session
from workstation.gui.style.controls import (
    Choice,
    button,
    column,
    plain_caption,
    plain_tip,
    row,
    set_tone,
    text_label,
    toggle,
)
from workstation.gui.widgets.fitted_text import FittedLabel
from workstation.gui.widgets.strip import measurements
from workstation.gui.widgets.strip.cursor_strip import CursorStrip
from workstation.language import Text, numeral, tr, translated
from workstation.paper.strip.style import GAINS_MM_MV, SPEEDS_MM_S
from workstation.study.display import DisplayFilter
from workstation.study.findings.annotation import rate_text
from workstation.study.wording import unit_text

_AUTOMATIC = 0.0
_NARROWEST_FILTER_PX = 130  # so that long names of filters do not set the window's least width
_SLOW_FINDINGS = (
    *("series", "ventricular", "supraventricular", "pauses", "bradycardias", "tachycardias"),
    *("af", "flutter", "st", "st_episodes"),
)


class StripPanel(QFrame):
    """The strip at the cursor, with its time, rate and rhythm, and its tools and scales."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setProperty("role", "panel")
        self.strip = CursorStrip(session)
        self._time, self._rate = text_label(role="heading"), text_label(role="heading")
        self._rate_basis = text_label(Text("mean of this strip"), "muted")
        self._rhythm = FittedLabel(role="muted")
        self._rhythm.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._loader = FindingsLoader(
            self, session, [*map(attrgetter, _SLOW_FINDINGS)], self._describe
        )
        self._calipers = toggle(Text("Calipers"), False, self._show_calipers)
        self._calipers.setToolTip(tr("Measure an interval (C)"))
        self._keep = button(
            Text("Keep as…"), self.keep_measurement, tip=Text("Keep the measurement (Shift+C)")
        )
        self._keep.hide()
        self._keep_menu = QMenu(self)
        self._p_waves = toggle(Text("P waves"), False, self.strip.show_p_waves)
        self._p_waves.setToolTip(tr("Mark the P waves that are found (F4)"))
        gains = {_AUTOMATIC: Text("Auto", context="scale")} | {g: numeral(g) for g in GAINS_MM_MV}
        self._gain = Choice(gains, _AUTOMATIC, self.set_gain)
        self._gain.setToolTip(tr("Auto is 10 mm/mV, or less where the beats would not fit (G)"))
        self.speed = Choice({s: numeral(s) for s in SPEEDS_MM_S}, 25.0, self._set_speed)
        self._filter = QComboBox()
        self._filter.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._filter.setToolTip(tr("Display filter"))
        self._filter.addItems([translated(choice.title) for choice in DisplayFilter])
        self._filter.setMinimumWidth(_NARROWEST_FILTER_PX)
        self._filter.activated.connect(self._filter_chosen)
        speed_unit = text_label(unit_text("mm/s"), "muted")
        bar = row(
            *(self._time, 6, self._rate, self._rate_basis, 6, self._rhythm),
            *(self._keep, self._calipers, self._p_waves, 6),
            *(self._gain, self._gain_menu(), 6, self.speed, speed_unit, 6),
            self._filter,
            spacing=5,
        )
        bar.setStretchFactor(self._rhythm, 1)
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

    def toggle_p_waves(self) -> None:
        self._p_waves.click()

    def keep_measurement(self) -> None:
        """Offer to keep what the calipers measure, or to remove a measurement on the strip."""
        self._keep_menu.clear()
        measurements.fill_menu(self._keep_menu, self._session, self.strip.calipers)
        if self._keep_menu.isEmpty():
            self._session.say(Text("Measure an interval with the calipers first (C)."))
        else:
            self._keep_menu.popup(self._calipers.mapToGlobal(self._calipers.rect().bottomLeft()))
            self._keep_menu.setActiveAction(self._keep_menu.actions()[0])

    def nudge_caliper(self, steps: int) -> None:
        """Move the caliper leg that was set last, or say that the calipers are not out."""
        if self._has_calipers():
            self.strip.nudge_caliper(steps)

    def next_caliper_lead(self) -> None:
        """Read the calipers' change of level in the next lead."""
        if self._has_calipers() and (calipers := self.strip.calipers):
            lead = (calipers.lead + 1) % len(self._session.recording.signal.leads)
            self.strip.calipers = replace(calipers, lead=lead)
            self.strip.update()

    def next_gain(self) -> None:
        self._gain.step()

    def set_gain(self, gain_mm_mv: float, lead: int | None = None) -> None:
        """Set the gain of one lead, or of all if none is given. 0 makes all of them automatic."""
        gains = tuple(
            gain_mm_mv if lead in (None, index) else max(before, min(GAINS_MM_MV))
            for index, before in enumerate(self.strip.strip_layout.gains_mm_mv)
        )
        self._session.strip_gains_mm_mv = () if gain_mm_mv == _AUTOMATIC else gains
        self._gain.show_value(gains[0] if len(set(gains)) == 1 else None)
        self._session.appearance_changed.emit()

    def next_filter(self) -> None:
        self._filter_chosen((self._filter.currentIndex() + 1) % self._filter.count())

    def mark_start(self) -> None:
        """Put the calipers' first leg at the cursor; without calipers, start a range there."""
        if self.strip.calipers:
            self.strip.calipers = self.strip.calipers.with_leg(self._session.cursor, first=True)
        else:
            editing.start_range(self._session)
        self.strip.update()

    def mark_end(self) -> None:
        """Put the calipers' second leg at the cursor; without calipers, end the range there."""
        if self.strip.calipers:
            self.strip.calipers = self.strip.calipers.with_leg(self._session.cursor, first=False)
        else:
            editing.end_range(self._session)
        self.strip.update()

    def _show_calipers(self, shown: bool) -> None:
        self.strip.show_calipers(shown)
        self._keep.setVisible(shown)

    def _has_calipers(self) -> bool:
        if not self.strip.calipers:
            self._session.say(Text("Bring out the calipers first (C)."))
        return self.strip.calipers is not None

    def _gain_menu(self) -> QPushButton:
        opener = QPushButton(translated(unit_text("mm/mV")))
        opener.setProperty("role", "menu")
        opener.setToolTip(tr("The gain of each lead"))
        opener.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._gains_by_lead = QMenu(opener)
        self._gains_by_lead.aboutToShow.connect(self._fill_gain_menu)
        opener.setMenu(self._gains_by_lead)
        return opener

    def _fill_gain_menu(self) -> None:
        self._gains_by_lead.clear()
        in_use = self.strip.strip_layout.gains_mm_mv
        for index, lead in enumerate(self._session.recording.signal.leads):
            gains = self._gains_by_lead.addMenu(plain_caption(lead.name))
            for gain in GAINS_MM_MV:
                title = tr("{gain:g} mm/mV", gain=gain)
                action = gains.addAction(title, partial(self.set_gain, gain, index))
                action.setCheckable(True)
                action.setChecked(gain == in_use[index])

    def _set_speed(self, speed_mm_s: float) -> None:
        self._session.strip_speed_mm_s = speed_mm_s
        self._session.appearance_changed.emit()

    def _filter_chosen(self, index: int) -> None:
        self._session.set_display_filter(list(DisplayFilter)[index])

    def _describe(self) -> None:
        session = self._session
        self._time.setText(translated(session.recording.clock.full_text(session.cursor)))
        self._rate.setText(translated(rate_text(session.findings, session.strip_span)))
        self._rate_basis.setVisible(bool(self._rate.text()))
        counted = self._loader.is_done()
        self._rhythm.setText(
            translated(session.findings.rhythm_in(session.strip_span))
            if counted
            else tr("Counting…")
        )
        self._rhythm.setToolTip(plain_tip(self._rhythm.text()))
        self._filter.setCurrentIndex(list(DisplayFilter).index(session.display_filter))
        set_tone(self._filter, "" if session.display_filter.keeps_st else "warning")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._describe()
