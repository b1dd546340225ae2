"""The Rhythm view: three ways to pick out beats, and the beats that were picked."""

from dataclasses import astuple, replace
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QEvent, QObject, QRectF
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QShowEvent
from PySide6.QtWidgets import QWidget

from workstation.analysis import Label
from workstation.arrays import Positions
from workstation.gui.session.actions import Action
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.controls import Choice, Panel, button, column, plain_caption, row
from workstation.gui.views.findings_view import FindingsView, settled
from workstation.gui.views.rhythm.intervals import Intervals
from workstation.gui.views.rhythm.waterfall import Style, Waterfall
from workstation.gui.widgets.beat_grid import BeatGrid
from workstation.gui.widgets.plot_controls import ARROWS, PLOT_ACTIONS, PlotButtons, ask_to_save
from workstation.language import Text, tr, translated
from workstation.study import Findings
from workstation.study.findings.phrases import beats_text

if TYPE_CHECKING:
    from workstation.gui.views.rhythm.plot import BeatPlot

_ALL = Text("All", context="classes of beat")
_CLASSES: dict[str, Label | None] = {
    _ALL: None,
    "N": Label.NORMAL,
    "S": Label.SUPRAVENTRICULAR,
    "V": Label.VENTRICULAR,
}
# A few screenfuls: enough to look through, without sorting every beat.
_EARLIEST_SHOWN = 200
_HISTOGRAM_KEYS = Text("Left and Right go from bar to bar; Down takes all below, and Up all above.")
_HINTS = (
    Text("The arrows move a box over the plot, and with Shift they size it."),
    _HISTOGRAM_KEYS,
    _HISTOGRAM_KEYS,
    Text("Up and Down go from beat to beat, and with Shift they select."),
    Text("The arrows go from beat to beat; Return selects them all."),
)
# stays English: the keys are the names of keys
_ARROW_TITLES = {
    "Left": (Text("Move left in the panel"), Text("Extend left in the panel")),
    "Right": (Text("Move right in the panel"), Text("Extend right in the panel")),
    "Up": (Text("Move up in the panel"), Text("Extend up in the panel")),
    "Down": (Text("Move down in the panel"), Text("Extend down in the panel")),
}


def _arrow(key: str, extend: bool) -> Action:
    return Action(
        _ARROW_TITLES[key][extend],
        f"Shift+{key}" if extend else key,
        settled(lambda view: view.step(*ARROWS[key], extend=extend)),
    )


class _Stop(Panel):
    """A panel that Tab stops at. The one that the arrow keys act on is outlined."""

    def __init__(self, title: str, content: QWidget, *controls: QWidget) -> None:
        super().__init__(title, 8)
        self.active = False
        self.body.setSpacing(3)
        self.header.setSpacing(2)
        for control in controls:
            self.header.addWidget(control)
        self.body.addWidget(content, 1)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.active:
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(theme.faded(theme.current().muted, 0.8), 1.5))
                painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 7, 7)


class RhythmView(FindingsView):
    """Picks out beats by their timing, in a Lorenz plot, two histograms and a waterfall."""

    title = Text("Rhythm", context="view")
    ACTIONS = (
        Action(Text("Next panel"), "Tab", lambda view: view.step_panel(1)),
        Action(Text("Previous panel"), "Shift+Tab", lambda view: view.step_panel(-1)),
        *(_arrow(key, extend) for extend in (False, True) for key in ARROWS),
        Action(Text("Next page of beats"), "PgDown", lambda view: view.turn(1)),
        Action(Text("Previous page of beats"), "PgUp", lambda view: view.turn(-1)),
        Action(
            Text("Select all picked beats"), ("Return", "Ctrl+A"), lambda view: view.select_picked()
        ),
        Action(
            Text("Next class"), "T", settled(lambda view: view.classes.step()), starts_group=True
        ),
        Action(Text("Previous class"), "Shift+T", settled(lambda view: view.classes.step(-1))),
        Action(Text("Waterfall as traces or map"), "I", lambda view: view.styles.step()),
        Action(Text("Next lead of the waterfall"), "L", lambda view: view.next_lead()),
        *(replace(action, run=settled(action.run)) for action in PLOT_ACTIONS),
    )

    def __init__(self, session: Session) -> None:
        # pyqtgraph is slow to import.
        from workstation.gui.views.rhythm.histogram import PREMATURITY, RR, Histogram
        from workstation.gui.views.rhythm.lorenz import LorenzPlot

        super().__init__(session)
        self._intervals = Intervals.empty()
        self.lorenz, self.waterfall = LorenzPlot(), Waterfall(session)
        self.rr, self.prematurity = Histogram(RR), Histogram(PREMATURITY)
        self.buttons = PlotButtons(
            lambda by: self.plot.zoom(by), self.show_whole, self.save_picture
        )
        self.grid = BeatGrid(session)
        self.picked: Positions = np.empty(0, np.int64)
        """The beats picked from a plot. They stay in the grid while the operator selects some."""
        self._name = ""
        self._source: QObject | None = None
        self._away = True
        self.classes = Choice({name: name for name in _CLASSES}, _ALL, lambda _: self._narrow())
        self.classes.setToolTip(tr("The class in the Lorenz plot and the histograms (T)"))
        self.styles = Choice({s: s.value for s in Style}, Style.TRACES, self._restyle)
        self.styles.setToolTip("I")
        self._lead = button("", self.next_lead, tip=Text("The next lead (L)"))
        self._lead.setProperty("role", "toggle")
        self.plots = (self.lorenz, self.rr, self.prematurity)
        self._stops = (
            _Stop(Text("Lorenz plot"), self.lorenz, self.classes),
            _Stop(Text("RR, ms"), self.rr, self.buttons),
            _Stop(Text("Prematurity, % of the running RR"), self.prematurity),
            _Stop(Text("Waterfall"), self.waterfall, self._lead, self.styles),
            _Stop(Text("Beats", context="panel"), self.grid),
        )
        viewports = (plot.viewport() for plot in self.plots)
        self._targets = (*viewports, self.waterfall, self.grid.viewport())
        self._active = len(self._stops) - 1
        self._stops[self._active].active = True
        layout = row(spacing=6)
        layout.addWidget(self._stops[0], 24)
        layout.addLayout(column(*self._stops[1:3], spacing=6), 22)
        layout.addWidget(self._stops[3], 23)
        layout.addWidget(self._stops[4], 31)
        self.setLayout(layout)
        for source in (*self.plots, self.waterfall):
            source.selected.connect(self._pick)
        for target in self._targets:
            target.installEventFilter(self)
        for plot in self.plots:
            plot.moved.connect(self._share_rr)

    @property
    def plot(self) -> "BeatPlot":
        """The plot that the keys and the buttons zoom."""
        return self.plots[self._active if self._active < len(self.plots) else 0]

    @staticmethod
    def needs(findings: Findings) -> object:
        return findings.series.rr_ms, findings.prematurity

    def present(self) -> None:
        session = self.session
        self._intervals = Intervals.of(session.findings, _CLASSES[self.classes.value])
        for plot in self.plots:
            plot.show_beats(self._intervals)
        self._highlight()
        rows = np.minimum(session.rows_of(self.picked), len(session.beats) - 1)
        remaining = session.beats.position[rows] == self.picked if len(session.beats) else rows > 0
        self._show_picked(self.picked[remaining], self._name, from_top=False)
        self._lead.setText(plain_caption(session.review.lead_names[self.waterfall.lead][:8]))
        self.waterfall.redraw()
        self.present_cursor()

    def release_findings(self) -> None:
        self._intervals = Intervals.empty()
        for plot in self.plots:
            plot.show_beats(self._intervals)

    def present_cursor(self) -> None:
        session, at = self.session, self.session.beat_row
        rows = self._intervals.rows_of(session.beats.position[[] if at is None else [at]])
        for plot in self.plots:
            plot.show_cursor(int(rows[0]) if len(rows) else None)
        self.waterfall.follow_cursor()
        if (index := self.grid.cursor_index) is not None:
            self.grid.reveal(index)

    def follow_selection(self) -> None:
        """Update the highlights even while the findings are awaited, so that none is stale."""
        self._highlight()
        super().follow_selection()

    def present_selection(self) -> None:
        """Beats selected anywhere else are listed in the grid, unless they are in sight already."""
        session, selection = self.session, self.session.selection
        if self._source is not None:
            return
        if selection.span and len(selection):
            start, end = map(session.recording.clock.time_text, astuple(selection.span))
            times = Text("{start} to {end}", context="two times", start=start, end=end)
            self._show_picked(selection.positions, selection.name or times)
            return
        shown = self.picked if self._away else np.sort(self.grid.positions, kind="stable")
        listed = len(selection) and selection.holds(shown).sum() == len(selection)
        # A lone beat shows on the strip instead. The cursor may reach it only after this call.
        alone = len(selection) == 1 and (not self._away or selection.positions[0] == session.cursor)
        if not listed and not alone and (len(selection) or len(self.picked) or self._name):
            self._show_picked(selection.positions, selection.name if len(selection) else "")

    def shows_selection(self) -> bool:
        """Whether any beat is selected. A range without beats cannot be seen here."""
        return len(self.session.selection) > 0

    def show_whole(self) -> None:
        """Reset the zoom of every plot."""
        for plot in self.plots:
            plot.show_whole()

    def save_picture(self) -> None:
        captions = [self._with_class(stop.heading.text()) for stop in self._stops]
        ask_to_save(self, self.session, self.title, dict(zip(captions, self.plots, strict=False)))

    def showEvent(self, event: QShowEvent) -> None:
        self._away = True
        super().showEvent(event)
        self._away = False

    def step_panel(self, by: int) -> None:
        """Give the arrow keys to the next (1) or the previous (-1) panel."""
        self._activate((self._active + by) % len(self._stops))
        self.session.say(_HINTS[self._active])

    def step(self, across: int, up: int, *, extend: bool) -> None:
        """Pass an arrow key to the active panel; `extend` means with Shift."""
        if self._targets[self._active] is self.grid.viewport():
            self.grid.step(across - up * self.grid.columns, extend=extend)
        else:
            (*self.plots, self.waterfall)[self._active].step(across, up, extend=extend)

    def turn(self, pages: int) -> None:
        """Turn pages of the waterfall if it is active, and else of the grid."""
        if self._targets[self._active] is self.waterfall:
            self.waterfall.step(pages, 0)
        else:
            self.grid.turn(pages)

    def select_picked(self) -> None:
        """Select all the beats that were picked from a plot."""
        if len(self.picked):
            self.session.select_beats(self.picked, self._name)
        else:
            self.session.say(Text("Pick some beats from a plot first."))

    def next_lead(self) -> None:
        self.waterfall.lead = (self.waterfall.lead + 1) % len(self.session.review.lead_names)
        self.refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonPress and watched in self._targets:
            self._activate(self._targets.index(watched))
        return False

    def _activate(self, index: int) -> None:
        self._active = index
        for place, stop in enumerate(self._stops):
            stop.active = place == index
            stop.update()

    def _pick(self, positions: Positions, name: str) -> None:
        source = self._source = self.sender()
        if name and source is not self.waterfall:
            name = self._with_class(name)
        try:
            self._show_picked(positions, name)
            self.session.select_beats(positions, name)
        finally:
            self._source = None

    def _with_class(self, title: str) -> str:
        if _CLASSES[letter := self.classes.value] is None:
            return title
        return Text("{title}, class {letter}", title=title, letter=letter)

    def _highlight(self) -> None:
        """Show the selection in every plot. An outline stays only if it holds just those beats."""
        selection = self.session.selection
        for plot in self.plots:
            if plot is not self._source and (outlined := plot.outlined()) is not None:
                same = len(selection) and np.array_equal(outlined, selection.positions)
                if self._source or selection.span or not same:
                    plot.forget()
            plot.highlight(selection.positions)
        self.waterfall.update()

    def _share_rr(self) -> None:
        """Keep the Lorenz plot's horizontal axis and the RR histogram at the same zoom."""
        for leader, follower in ((self.lorenz, self.rr), (self.rr, self.lorenz)):
            sight = leader.box.viewRange()[0]
            if leader is self.sender() and follower.box.viewRange()[0] != sight:
                follower.box.setXRange(*sight)
                follower.draw()
        self.buttons.show_automatic(all(plot.automatic for plot in self.plots))

    def _show_picked(self, positions: Positions, name: str, *, from_top: bool = True) -> None:
        """Fill the grid. With none picked it shows the most premature beats, where errors hide."""
        self.picked, self._name = positions, name
        beats = beats_text(len(positions))
        heading = Text("{title}: {beats}", title=name, beats=beats) if name else beats
        if not len(positions) and not name:
            positions, heading = (
                self._intervals.earliest(_EARLIEST_SHOWN),
                Text("The earliest beats"),
            )
        self._stops[-1].heading.setText(translated(heading))
        self.grid.show_beats(positions, from_top=from_top)

    def _narrow(self) -> None:
        """Show the chosen class. Picked beats are dropped, lest they be taken for beats of it."""
        if len(self.picked) or len(self.session.selection) > 1:
            self.session.clear_selection()
        self.picked, self._name = self.picked[:0], ""
        self.present()

    def _restyle(self, style: Style) -> None:
        self.waterfall.style_shown = style
        self.waterfall.redraw()
