"""The Trends view: chooses the topic and the stretch of time, and moves the cursor along them."""

import numpy as np

from workstation.gui.session import navigation
from workstation.gui.session.actions import Action
from workstation.gui.session.navigation import visit
from workstation.gui.session.session import Session
from workstation.gui.style.controls import STRETCH, Choice, ElidedLabel, Panel, button, row
from workstation.gui.views.findings_view import FindingsView, settled
from workstation.gui.views.trends.chart import Chart
from workstation.gui.views.trends.lanes import Lanes, Topic
from workstation.gui.views.trends.series import Lane
from workstation.recording import Span
from workstation.study import Findings
from workstation.study.locations import Location
from workstation.study.ticks import moment_text, step_text

_STEPS_S = (5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600)
_RATE_BIN_PX, _COUNT_BIN_PX = 1.4, 7
_FEWEST_WINDOWS = 3
_SHORTEST_S = 300
_ZOOM = 2
_KEY_STEPS = 100


class TrendsView(FindingsView):
    title = "Trends"
    ACTIONS = (
        Action("Next topic", ("Tab", "Down"), settled(lambda view: view.topic.step(1))),
        Action("Previous topic", ("Shift+Tab", "Up"), settled(lambda v: v.topic.step(-1))),
        Action("Later", "Right", settled(lambda view: view.step(1)), starts_group=True),
        Action("Earlier", "Left", settled(lambda view: view.step(-1))),
        Action("Much later", "PgDown", settled(lambda view: view.step(10))),
        Action("Much earlier", "PgUp", settled(lambda view: view.step(-10))),
        Action("To the highest in sight", "H", settled(lambda view: view.go_to_extreme(1))),
        Action("To the lowest in sight", "L", settled(lambda view: view.go_to_extreme(-1))),
        Action("Zoom in", ("+", "="), settled(lambda view: view.zoom(1)), starts_group=True),
        Action("Zoom out", "-", settled(lambda view: view.zoom(-1))),
        Action("Zoom to the selected range", "Z", settled(lambda view: view.zoom_to_selection())),
        Action("The whole recording", "0", settled(lambda view: view.show_whole())),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.chart = Chart(session)
        self.topic = Choice({t: t.value for t in Topic}, Topic.ALL, lambda _: self._draw())
        self.topic.setToolTip("Tab")
        self._span = session.review.extent
        self._lanes: tuple[tuple[Topic, int, int], list[Lane]] | None = None
        self._shown = ElidedLabel(role="muted")
        self._zoom_in = button("+", lambda: self.zoom(1), tip="Zoom in (+, or the wheel)")
        self._zoom_out = button("−", lambda: self.zoom(-1), tip="Zoom out (−)")
        self._whole = button("Whole", self.show_whole, tip="The whole recording (0)")
        panel = Panel(margin=8)
        panel.body.setSpacing(5)
        buttons = row(self._zoom_out, self._zoom_in, self._whole, spacing=4)
        panel.body.addLayout(row(self.topic, 4, self._shown, STRETCH, buttons))
        panel.body.addWidget(self.chart, 1)
        self.setLayout(row(panel))
        self.chart.resized.connect(self._resized)
        self.chart.wheeled.connect(self.zoom)

    @staticmethod
    def needs(findings: Findings) -> object:
        return findings.hours, findings.rate_bpm, findings.intervals, findings.hrv

    def present(self) -> None:
        self._lanes = None
        self._draw()

    def release_findings(self) -> None:
        self._lanes, self.chart.plotted = None, []

    def present_cursor(self) -> None:
        self.chart.hovered = None
        if not self._span.start <= self.session.cursor < self._span.stop:
            self._show(self.session.cursor - self._span.length // 2, self._span.length)
        self.chart.update()

    def present_selection(self) -> None:
        self.chart.update()

    def step(self, by: int) -> None:
        """A step is a hundredth of what is in sight, and reaches the next beat at least."""
        session, distance = self.session, self._span.length // _KEY_STEPS
        reach = min(distance // 2, session.recording.clock.position(2))
        navigation.go_near(session, session.cursor + by * distance, reach)

    def go_to_extreme(self, sign: int) -> None:
        """Of the top lane, or of all the lanes that share its title."""
        lanes = [plotted.lane for plotted in self.chart.plotted]
        found = []
        for series in (s for lane in lanes if lane.title == lanes[0].title for s in lane.series):
            rows = series.rows_in(self._span)
            if not np.isnan(values := sign * series.side(sign)[rows]).all():
                index = int(np.nanargmax(values))
                found.append((values[index], series.moment(rows.start + index, sign)))
        if found:
            visit(self.session, Location(max(found)[1]))
        else:
            self.session.say("There is no figure in sight.")

    def zoom(self, steps: int, around: int | None = None) -> None:
        """The cursor, or the moment under the pointer, keeps its place."""
        span, session = self._span, self.session
        around = session.cursor if around is None else around
        length = self._allowed(round(span.length / _ZOOM**steps))
        share = (around - span.start) / span.length
        self._show(around - round((share if 0 <= share <= 1 else 0.5) * length), length)

    def zoom_to_selection(self) -> None:
        if span := self.session.selection.span:
            length = self._allowed(span.length)
            self._show(span.start - (length - span.length) // 2, length)
        else:
            self.session.say("Select a range first: drag over the trends, or press [ and ].")

    def show_whole(self) -> None:
        self._show(0, self.session.review.extent.length)

    def _allowed(self, length: int) -> int:
        shortest = self.session.recording.clock.position(_SHORTEST_S)
        return min(max(length, shortest), self.session.review.extent.length)

    def _show(self, start: int, length: int) -> None:
        start = max(min(start, self.session.review.extent.stop - length), 0)
        self._span = Span(start, start + length)
        self._draw()

    def _resized(self) -> None:
        if self._lanes and not self.waiting:
            self._draw()

    def _draw(self) -> None:
        session, span, clock = self.session, self._span, self.session.recording.clock
        s_per_px = clock.seconds(span.length) / self.chart.area.width()
        step_s, count_s = (
            next((step for step in _STEPS_S if step >= px * s_per_px), _STEPS_S[-1])
            for px in (_RATE_BIN_PX, _COUNT_BIN_PX)
        )
        # In a bin hardly longer than the rate's own window, the mean can lie outside the range.
        step_s *= step_s >= _FEWEST_WINDOWS * session.review.settings.rate_window_s
        key = self.topic.value, step_s, count_s
        if self._lanes is None or self._lanes[0] != key:
            self._lanes = key, Lanes(session.findings, step_s, count_s).of(self.topic.value)
        self.chart.show_lanes(self._lanes[1], span)
        extent = session.review.extent
        ends = " to ".join(moment_text(clock, extent, end) for end in (span.start, span.stop))
        shown = "The whole recording" if span == extent else ends
        rate = (
            f"rate: mean and range of each {step_text(step_s)}" if step_s else "rate at each beat"
        )
        self._shown.setText(f"{shown}   ·   {rate}")
        self._zoom_in.setEnabled(self._allowed(0) < span.length)
        for widens in (self._zoom_out, self._whole):
            widens.setEnabled(span != extent)
