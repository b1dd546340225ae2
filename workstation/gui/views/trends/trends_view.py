"""The Trends view: chooses the topic and the stretch of time, and moves the cursor along them."""

from dataclasses import replace

import numpy as np

from workstation.gui.session import navigation
from workstation.gui.session.actions import Action
from workstation.gui.session.navigation import visit
from workstation.gui.session.session import Session
from workstation.gui.style.controls import STRETCH, Choice, ElidedLabel, Panel, row
from workstation.gui.views.findings_view import FindingsView, settled
from workstation.gui.views.trends.lanes import Lanes, Topic, rate_text
from workstation.gui.views.trends.series import Lane
from workstation.gui.widgets.plot_controls import PLOT_ACTIONS, PlotButtons, ask_to_save
from workstation.language import Text, tr
from workstation.study import Findings
from workstation.study.locations import Location
from workstation.study.ticks import moment_text

_STEPS_S = (5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600)
_RATE_BIN_PX, _COUNT_BIN_PX = 1.4, 7
_FEWEST_WINDOWS = 3
_KEY_STEPS = 100


class TrendsView(FindingsView):
    """Shows the trends of one topic over the whole recording, or over a part of it."""

    title = Text("Trends", context="view")
    ACTIONS = tuple(
        replace(action, run=settled(action.run))
        for action in (
            Action(Text("Next topic"), "T", lambda view: view.topic.step(1)),
            Action(Text("Previous topic"), "Shift+T", lambda view: view.topic.step(-1)),
            Action(Text("Next lane"), ("Tab", "Down"), lambda view: view.step_lane(1)),
            Action(Text("Previous lane"), ("Shift+Tab", "Up"), lambda view: view.step_lane(-1)),
            Action(Text("Later"), "Right", lambda view: view.step(1), starts_group=True),
            Action(Text("Earlier"), "Left", lambda view: view.step(-1)),
            Action(Text("Much later"), "PgDown", lambda view: view.step(10)),
            Action(Text("Much earlier"), "PgUp", lambda view: view.step(-10)),
            Action(Text("To the highest in sight"), "H", lambda view: view.go_to_extreme(1)),
            Action(Text("To the lowest in sight"), "Shift+H", lambda view: view.go_to_extreme(-1)),
            Action(Text("Zoom to the selected range"), "Z", lambda view: view.zoom_to_selection()),
            *PLOT_ACTIONS,
        )
    )

    def __init__(self, session: Session) -> None:
        from workstation.gui.views.trends.chart import Chart  # pyqtgraph is slow to import

        super().__init__(session)
        self.plot = Chart(session)
        self.topic = Choice({t: t.value for t in Topic}, Topic.ALL, lambda _: self._change_topic())
        self.topic.setToolTip("T")
        self.buttons = PlotButtons(self.plot.zoom, self.show_whole, self.save_picture)
        self._lanes: tuple[tuple[Topic, int, int], list[Lane]] | None = None
        self._shown = ElidedLabel(role="muted")
        panel = Panel(margin=8)
        panel.body.setSpacing(5)
        panel.body.addLayout(row(self.topic, 4, self._shown, STRETCH, self.buttons))
        panel.body.addWidget(self.plot, 1)
        self.setLayout(row(panel))
        self.plot.moved.connect(self._moved)

    @staticmethod
    def needs(findings: Findings) -> object:
        return findings.hours, findings.rate_bpm, findings.intervals, findings.hrv

    def present(self) -> None:
        self._lanes = None
        self._draw()

    def release_findings(self) -> None:
        self._lanes = None
        self.plot.show_lanes([])

    def present_cursor(self) -> None:
        span, cursor = self.plot.span, self.session.cursor
        self.plot.hovered = None
        if not span.start <= cursor < span.stop:
            start = cursor - span.length // 2
            self.plot.show_span(start, start + span.length)
        self.plot.show_cursor_and_selection()

    def follow_selection(self) -> None:
        """Show the selection even while the findings are awaited, as it does not need them."""
        self.plot.show_cursor_and_selection()

    def shows_selection(self) -> bool:
        return bool(self.plot.highlighted)

    def step(self, by: int) -> None:
        """Move the cursor by so many hundredths of the time in sight, to a beat if one is near."""
        session, distance = self.session, self.plot.span.length // _KEY_STEPS
        reach = min(distance // 2, session.recording.clock.position(2))
        navigation.go_near(session, session.cursor + by * distance, reach)

    def step_lane(self, by: int) -> None:
        """Choose the lane that the keys act on."""
        self.plot.active = (self.plot.active + by) % len(self.plot.lanes)
        self.plot.viewport().update()

    def go_to_extreme(self, sign: int) -> None:
        """Go to the highest (1) or lowest (-1) value in sight, in all lanes like the active one."""
        title, found = self.plot.upright().lane.title, []
        lanes = [box.lane for box in self.plot.lanes if box.lane.title == title]
        for series in (series for lane in lanes for series in lane.series):
            rows = series.rows_in(self.plot.span)
            if not np.isnan(values := sign * series.side(sign)[rows]).all():
                index = int(np.nanargmax(values))
                found.append((values[index], series.moment(rows.start + index, sign)))
        if found:
            visit(self.session, Location(max(found)[1]))
        else:
            self.session.say(Text("There is no figure in sight."))

    def zoom_to_selection(self) -> None:
        if span := self.session.selection.span:
            self.plot.show_span(span.start, span.stop)
        else:
            self.session.say(Text("Select a range first: drag over the trends, or press [ and ]."))

    def show_whole(self) -> None:
        """Show the whole recording, with automatic scales."""
        self.plot.rescale_automatically()
        self.plot.show_span(0, self.session.review.extent.stop)

    def save_picture(self) -> None:
        ask_to_save(self, self.session, self.title, {self._shown.text(): self.plot})

    def _change_topic(self) -> None:
        self.plot.active = 0
        self.plot.rescale_automatically()
        self._draw()

    def _moved(self) -> None:
        if self._lanes and not self.waiting:
            self._draw()

    def _draw(self) -> None:
        session, span, clock = self.session, self.plot.span, self.session.recording.clock
        s_per_px = clock.seconds(span.length) / self.plot.area.width()
        step_s, count_s = (
            next((step for step in _STEPS_S if step >= px * s_per_px), _STEPS_S[-1])
            for px in (_RATE_BIN_PX, _COUNT_BIN_PX)
        )
        # In a bin hardly longer than the rate's own window, the mean can lie outside the range.
        window_s = session.review.settings.rate_window_s
        step_s *= step_s >= _FEWEST_WINDOWS * window_s
        key = self.topic.value, step_s, count_s
        if self._lanes is None or self._lanes[0] != key:
            self._lanes = key, Lanes(session.findings, step_s, count_s).of(self.topic.value)
        self.plot.show_lanes(self._lanes[1])
        extent, rate = session.review.extent, rate_text(window_s)
        start, end = (moment_text(clock, extent, at) for at in (span.start, span.stop))
        ends = tr("{start} to {end}", context="two times", start=start, end=end)
        shown = tr("The whole recording") if span == extent else ends
        basis = (
            tr(
                "rate: {mean}, and range of the {brief_mean}",
                mean=rate_text(step_s),
                brief_mean=rate,
            )
            if step_s
            else tr("rate: {mean} at each beat", mean=rate)
        )
        self._shown.setText(f"{shown}   ·   {basis}")
        rescaled = any(box.rescaled for box in self.plot.lanes)
        self.buttons.show_automatic(span == extent and not rescaled)
