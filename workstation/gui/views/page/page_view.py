"""The Page view: minutes of ECG on one screen, with pages turned by key or by a timer."""

import math
from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QComboBox

from workstation.gui.session.actions import Action
from workstation.gui.session.session import Session
from workstation.gui.style.controls import Choice, ElidedLabel, Panel, button, row
from workstation.gui.views.view import View
from workstation.gui.widgets.lead_picker import LeadPicker
from workstation.gui.widgets.page_sheet import PageSheet
from workstation.language import Text, tr
from workstation.recording import Span
from workstation.study.ticks import moment_text
from workstation.study.wording import lasting

_LANE_PX = {15: 72, 30: 54, 60: 40, 120: 32}
"""The height of one lead, for each length of a row in seconds."""
_FIRST_ROW_S = 30
_PAGE_S = (8, 5, 3, 2, 1.5, 1, 0.7, 0.5)
_FIRST_PAGE_S = 2
_CHOSEN_GAINS_MM_MV = (1.0, 2.5, 5.0, 10.0, 20.0)
_WHEEL_NOTCH = 120
# With no beat this near, the cursor stays where it lands, as in a pause.
_NEAR_BEAT_S = 1


def _lead(index: int) -> Callable[["PageView"], None]:
    return lambda view: view.leads.switch(index)


class PageView(View):
    """Shows the recording a page at a time. Automatic paging counts as scanning it."""

    title = Text("Page", context="view")
    ACTIONS = (
        Action(Text("Next page"), "PgDown", lambda view: view.turn(1)),
        Action(Text("Previous page"), "PgUp", lambda view: view.turn(-1)),
        Action(Text("Row below"), "Down", lambda view: view.step_row(1)),
        Action(Text("Row above"), "Up", lambda view: view.step_row(-1)),
        Action(Text("Next beat with a letter"), "Tab", lambda view: view.step_lettered(1)),
        Action(
            Text("Previous beat with a letter"), "Shift+Tab", lambda view: view.step_lettered(-1)
        ),
        Action(
            Text("Start or stop paging"), "Space", lambda v: v.start_or_stop(), starts_group=True
        ),
        Action(Text("Faster"), ("+", "="), lambda view: view.change_pace(1)),
        Action(Text("Slower"), "-", lambda view: view.change_pace(-1)),
        Action(Text("Shorter rows"), ("Ctrl++", "Ctrl+="), lambda v: v.zoom(1), starts_group=True),
        Action(Text("Longer rows"), "Ctrl+-", lambda view: view.zoom(-1)),
        Action(Text("Enlarge"), "Z", lambda view: view.enlarge(1)),
        Action(Text("Make smaller"), "Shift+Z", lambda view: view.enlarge(-1)),
        Action(Text("Next lead"), "L", lambda view: view.leads.show_next_alone()),
        *(
            Action(Text("Lead {number} on or off", number=n + 1), f"{n + 1}", _lead(n))
            for n in range(3)
        ),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.sheet = PageSheet(session, _FIRST_ROW_S, _LANE_PX[_FIRST_ROW_S])
        self.leads = LeadPicker(session)
        for lead in self.leads.leads[1:]:
            self.leads.switch(lead)
        lengths = {s: Text("{seconds:g} s", seconds=s) if s < 60 else lasting(s) for s in _LANE_PX}
        self.row_length = Choice(lengths, _FIRST_ROW_S, lambda _: self._lay_out())
        self.row_length.setToolTip(tr("The length of a row (Ctrl++ and Ctrl+−)"))
        self.gain = QComboBox()
        self.gain.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.gain.setToolTip(tr("The size of the trace (Z and Shift+Z)"))
        self.gain.addItem(tr("Auto gain"))
        for gain in _CHOSEN_GAINS_MM_MV:
            self.gain.addItem(tr("{gain:g} mm/mV", gain=gain), gain)
        self.pace = QComboBox()
        self.pace.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.pace.setToolTip(tr("The pace (+ and −)"))
        self.pace.addItems([tr("{seconds:g} s a page", seconds=s) for s in _PAGE_S])
        self.pace.setCurrentIndex(_PAGE_S.index(_FIRST_PAGE_S))
        # stays English: the tip is the name of a key
        self.start_button = button(
            tr("Start", context="scanning"), self.start_or_stop, primary=True, tip="Space"
        )
        self.start_button.setMinimumWidth(72)
        self.timer = QTimer(self, interval=1000 * _FIRST_PAGE_S)
        self._shown_from = self._shown_to = self._wheel = 0
        self._turning = False
        self._panel, self._length = Panel(self.title, 8), ElidedLabel(role="muted")
        self._panel.header.insertWidget(1, self._length)
        for control in (self.leads, self.gain, self.row_length, self.pace, self.start_button):
            self._panel.header.addWidget(control)
        self._panel.body.addWidget(self.sheet, 1)
        self.setLayout(row(self._panel))
        self.timer.timeout.connect(self._turn_by_itself)
        self.pace.currentIndexChanged.connect(self._pace_chosen)
        self.gain.currentIndexChanged.connect(lambda _: self._lay_out())
        self.leads.changed.connect(self._lay_out)
        self.sheet.resized.connect(self._lay_out)

    @property
    def paging(self) -> bool:
        return self.timer.isActive()

    def refresh(self) -> None:
        self.stop()
        self.sheet.redraw()
        self._lay_out()

    def follow_cursor(self) -> None:
        if not self._turning:
            self.stop()
        span, first_row = self.sheet.page.span, self._row_of(self.sheet.start)
        if not span.start <= self.session.cursor < span.stop:
            # A step of one row over the edge turns the page. After a jump, show some context.
            at, rows = self._row_of(self.session.cursor), self.sheet.rows
            above = {first_row + rows: 0, first_row - 1: rows - 1}.get(at, rows // 3)
            self._show_from(at - above)

    def follow_selection(self) -> None:
        if not self._turning:
            self.stop()

    def shows_selection(self) -> bool:
        return self.sheet.shows_selection()

    def rest(self) -> None:
        self.stop()

    def turn(self, pages: int) -> None:
        """Turn so many pages on, or back if negative. The cursor keeps its place on the page."""
        self.stop()
        self._scroll(pages * self.sheet.rows)

    def step_row(self, by: int) -> None:
        """Move the cursor so many rows down, or up if negative."""
        self._go_near(self.session.cursor + round(by * self.sheet.row_samples))

    def step_lettered(self, by: int) -> None:
        """Go to the next (1) or the previous (-1) beat that is not normal."""
        beats, cursor = self.session.beats, self.session.cursor
        lettered = beats.position[beats.label.astype(bool)]
        onwards = lettered[lettered > cursor] if by > 0 else lettered[lettered < cursor][::-1]
        if len(onwards):
            self.session.move_to(int(onwards[0]))
        else:
            self.session.say(
                Text("Every later beat is normal.")
                if by > 0
                else Text("Every earlier beat is normal.")
            )

    def start_or_stop(self) -> None:
        """Start or stop automatic paging."""
        if self.paging:
            self.stop()
        else:
            self._shown_from = self._shown_to = max(self.sheet.start, 0)
            self.timer.start()
            self.start_button.setText(tr("Stop", context="scanning"))

    def stop(self) -> None:
        """Stop automatic paging. Only pages shown for their full time count as scanned."""
        if self.paging:
            self.timer.stop()
            self.start_button.setText(tr("Start", context="scanning"))
            if self._shown_to > self._shown_from:
                self.session.note_scanned(Span(self._shown_from, self._shown_to))

    def change_pace(self, steps: int) -> None:
        self.pace.setCurrentIndex(min(max(self.pace.currentIndex() + steps, 0), len(_PAGE_S) - 1))

    def zoom(self, by: int) -> None:
        """Make the rows shorter (1) or longer (-1)."""
        lengths = list(_LANE_PX)
        index = lengths.index(self.row_length.value) - by
        self.row_length.choose(lengths[min(max(index, 0), len(lengths) - 1)])

    def enlarge(self, by: int) -> None:
        """Choose the next gain up or down. Beyond either end it is automatic again."""
        now = self.sheet.page.gain_mm_mv
        onwards = [gain for gain in _CHOSEN_GAINS_MM_MV[::by] if (gain - now) * by > 0]
        self.gain.setCurrentIndex(self.gain.findData(onwards[0]) if onwards else 0)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._wheel -= event.angleDelta().y()
        if rows := int(self._wheel / _WHEEL_NOTCH):
            self._wheel -= rows * _WHEEL_NOTCH
            self.stop()
            self._scroll(rows)

    def _turn_by_itself(self) -> None:
        if QApplication.activeModalWidget() or QApplication.activePopupWidget():
            self.stop()
            return
        self._shown_to = min(self.sheet.page.span.stop, self.session.review.extent.stop)
        self._turning = True
        try:
            turned = self._scroll(self.sheet.rows)
        finally:
            self._turning = False
        if not turned:
            self.stop()
            self.session.say(Text("The last page has been shown."))

    def _scroll(self, rows: int) -> bool:
        before, last = self.sheet.start, self.session.review.extent.stop - 1
        if rows < 0 or self.sheet.page.span.stop <= last:
            self._show_from(self._row_of(before) + rows)
        if self.sheet.start == before:
            self.session.say(
                Text("This is the last page.") if rows > 0 else Text("This is the first page.")
            )
            return False
        self._go_near(self.session.cursor + self.sheet.start - before)
        return True

    def _go_near(self, position: int) -> None:
        """Move the cursor to the nearest beat of the same row, or else to the position itself."""
        session, reach = self.session, self.session.recording.clock.position(_NEAR_BEAT_S)
        position = min(max(position, 0), session.review.extent.stop - 1)
        near = session.beats.position[
            session.beats.rows_between(position - reach, position + reach)
        ]
        in_row = [at for at in near.tolist() if self._row_of(at) == self._row_of(position)]
        session.move_to(min(in_row, key=lambda at: abs(at - position), default=position))

    def _lay_out(self) -> None:
        sheet = self.sheet
        chosen = self.row_length.value, self.leads.leads, self.gain.currentData()
        if (sheet.row_s, sheet.leads, sheet.chosen_gain_mm_mv) != chosen:
            self.stop()
        sheet.row_s, sheet.leads, sheet.chosen_gain_mm_mv = chosen
        sheet.lane_px = _LANE_PX[self.row_length.value]
        first_row, at = self._row_of(sheet.start), self._row_of(self.session.cursor)
        self._show_from(first_row if 0 <= at - first_row < sheet.rows else at - sheet.rows // 3)

    def _row_of(self, position: int) -> int:
        """A position's row, counted from midnight so that rows start at round times."""
        clock = self.session.recording.clock
        return math.floor(
            (clock.start_of_day_s + clock.seconds(position)) / self.sheet.row_s + 1e-9
        )

    def _show_from(self, first_row: int) -> None:
        session, sheet, clock = self.session, self.sheet, self.session.recording.clock
        extent = session.review.extent
        latest = self._row_of(extent.stop - 1) - sheet.rows + 1
        start_s = max(min(first_row, latest), self._row_of(0)) * sheet.row_s - clock.start_of_day_s
        sheet.start = math.ceil(start_s * clock.sampling_rate_hz - 1e-6)
        sheet.update()
        first, last = max(sheet.start, 0), min(sheet.page.span.stop, extent.stop)
        start, end = (
            moment_text(clock, extent, first),
            clock.with_repeat(clock.time_text(last), last),
        )
        self._panel.heading.setText(
            tr("{start} to {end}", context="two times", start=start, end=end)
        )
        self._length.setText(tr("{minutes:g} min a page", minutes=sheet.rows * sheet.row_s / 60))

    def _pace_chosen(self, index: int) -> None:
        self.timer.setInterval(round(1000 * _PAGE_S[index]))
