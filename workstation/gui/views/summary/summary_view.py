"""The Summary view: the figures of the whole recording, its table and its conclusion."""

import weakref
from bisect import bisect_right

from workstation.gui.session import navigation
from workstation.gui.session.actions import Action
from workstation.gui.session.navigation import visit
from workstation.gui.session.session import Session
from workstation.gui.style.controls import Choice, Panel, column, row
from workstation.gui.views.findings_view import FindingsView, settled
from workstation.gui.views.summary.conclusion import Conclusion
from workstation.gui.views.summary.numbers import Locations, Number
from workstation.gui.views.summary.table import Cell, PeriodTable
from workstation.gui.views.summary.tiles import Tiles
from workstation.gui.views.summary.topics import topics_of
from workstation.language import Text, tr
from workstation.recording.clock import SECONDS_PER_DAY
from workstation.study import Findings
from workstation.study.findings import Period
from workstation.study.locations import Location
from workstation.study.wording import lasting

_FIVE_MINUTES_S, _HOUR_S = 300, 3600
# An hourly table of a recording this short has too few rows, so it opens on rows of 5 min.
_LONGEST_IN_MINUTES_S = 2 * _HOUR_S


class SummaryView(FindingsView):
    """Shows the main figures, the hourly table and the conclusion. Each number links to its ECG."""

    title = Text("Summary", context="view")
    ACTIONS = (
        Action(Text("Next main figure"), "Tab", settled(lambda view: view.step_figure(1))),
        Action(Text("Previous figure"), "Shift+Tab", settled(lambda v: v.step_figure(-1))),
        Action(Text("Down the table"), "Down", settled(lambda view: view.step_row(1))),
        Action(Text("Up the table"), "Up", settled(lambda view: view.step_row(-1))),
        Action(Text("Next number, or beat"), "Right", settled(lambda view: view.step_across(1))),
        Action(
            Text("Previous number, or beat"), "Left", settled(lambda view: view.step_across(-1))
        ),
        Action(
            Text("Next ECG of the number"),
            ("Return", "Enter"),
            settled(lambda v: v.step_location(1)),
        ),
        Action(
            Text("Its previous ECG"), "Shift+Return", settled(lambda view: view.step_location(-1))
        ),
        Action(
            Text("Next length of period"), "T", settled(lambda v: v.step.step()), starts_group=True
        ),
        Action(
            Text("Findings in words, or the conclusion"),
            "Shift+I",
            settled(lambda view: view.conclusion.shows_findings.click()),
        ),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.tiles, self.table = Tiles(), PeriodTable()
        duration_s = session.recording.signal.duration_s
        short = duration_s <= _LONGEST_IN_MINUTES_S
        steps = (
            {
                _FIVE_MINUTES_S: lasting(_FIVE_MINUTES_S),
                _HOUR_S: Text("Hours", context="rows of the hourly table"),
            }
            if short
            else {
                _HOUR_S: Text("Hours", context="rows of the hourly table"),
                SECONDS_PER_DAY: Text("Days", context="rows of the hourly table"),
            }
        )
        self.step = Choice(steps, next(iter(steps)), lambda _: self._change_step())
        self.step.setToolTip(tr("The rows of the table (T)"))
        self.table.set_corner(self.step)
        self.conclusion = Conclusion(session)
        self._visited = 0, 0
        """The index and the position of the marked number's location that is shown."""
        self._beats = weakref.ref(session.beats)
        table, below = Panel(margin=6), row(spacing=6)
        table.body.addWidget(self.table)
        below.addWidget(table, 76)
        below.addWidget(self.conclusion, 24)
        self.setLayout(column(self.tiles, below, spacing=6))
        self.tiles.picked.connect(self.pick_figure)
        self.table.picked.connect(lambda *cell: self.pick_cell(cell))

    @staticmethod
    def needs(findings: Findings) -> object:
        return findings.total, findings.hours, findings.days, findings.hrv, findings.draft_summary

    @property
    def number(self) -> Number | None:
        """The marked number, which the keys act on."""
        if self.table.current:
            return self.table.number(self.table.current)
        return None if self.tiles.current is None else self.tiles.links[self.tiles.current]

    def present(self) -> None:
        """Show the findings. The mark stays on the same number, even if others have appeared."""
        findings, table, tiles = self.session.findings, self.table, self.tiles
        figure = None if tiles.current is None else tiles.links[tiles.current].name
        before = [(c.group, c.title) for c in table.columns]
        tiles.show_topics(topics_of(findings))
        table.show_periods(findings, self._periods(), self.step.value)
        names = [number.name for number in tiles.links]
        if tiles.current is not None and names[tiles.current : tiles.current + 1] != [figure]:
            tiles.current = names.index(figure) if figure in names else None
        if before != [(c.group, c.title) for c in table.columns]:
            table.current = None
        self.conclusion.refresh()
        self.present_cursor()

    def shows_selection(self) -> bool:
        return self.number is not None and not self.session.selection.subject

    def release_findings(self) -> None:
        self._mark(None, None)
        self.tiles.show_topics([])
        self.table.clear()

    def present_cursor(self) -> None:
        table, cursor = self.table, self.session.cursor
        row = bisect_right(table.periods, cursor, key=lambda period: period.span.start) - 1
        if row != table.cursor_row:
            table.cursor_row = row
            table.reveal(row)

    def follow_cursor(self) -> None:
        self._mark(None, None)
        super().follow_cursor()

    def follow_selection(self) -> None:
        """Unmark the number when the selection changes, unless an edit of the beats changed it."""
        if self._beats() is self.session.beats:
            self._mark(None, None)
        self._beats = weakref.ref(self.session.beats)

    def pick_figure(self, index: int) -> None:
        """Mark a tile's number and go to its first ECG; if it is marked already, to its next."""
        self._pick(index, None)

    def pick_cell(self, cell: Cell) -> None:
        """Like `pick_figure`, for a number of the table."""
        self._pick(None, cell)

    def step_figure(self, by: int) -> None:
        """Pick the next (1) or the previous (-1) number on the tiles."""
        if count := len(self.tiles.links):
            index = -(by < 0) if self.tiles.current is None else self.tiles.current + by
            self.pick_figure(index % count)

    def step_row(self, by: int) -> None:
        """Pick the number below (1) or above (-1), skipping zeros, which have no ECG."""
        table = self.table
        row, place = table.current or ((table.cursor_row or 0) - by, 0)
        rows = range(row + by, table.count + 1 if by > 0 else -1, by)
        self._pick_first([(following, place) for following in rows])

    def step_across(self, by: int) -> None:
        """Pick the number to the right (1) or left (-1). With none marked, step through beats."""
        if self.table.current:
            row, place = self.table.current
            places = range(place + by, len(self.table.columns) if by > 0 else -1, by)
            self._pick_first([(row, following) for following in places])
        elif self.tiles.current is not None:
            self.step_figure(by)
        else:
            navigation.step_beat(self.session, by)

    def step_location(self, by: int) -> None:
        """Go to the marked number's next (1) or previous (-1) ECG."""
        if self.number is None:
            self.session.say(Text("Choose a number first, with Tab or the arrows."))
        else:
            self._show(by)

    def _periods(self) -> tuple[Period, ...]:
        findings, step_s = self.session.findings, self.step.value
        if step_s == _FIVE_MINUTES_S:
            return findings.periods(step_s)
        return findings.hours if step_s == _HOUR_S else findings.days

    def _change_step(self) -> None:
        if self.table.current:
            self.session.clear_selection()
        self.table.current = self.table.cursor_row = None
        self.present()

    def _pick_first(self, cells: list[Cell]) -> None:
        if cell := next((cell for cell in cells if self.table.number(cell).locations), None):
            self.pick_cell(cell)

    def _pick(self, figure: int | None, cell: Cell | None) -> None:
        again = (figure, cell) == (self.tiles.current, self.table.current)
        self._mark(figure, cell)
        self._show(1 if again else 0)

    def _mark(self, figure: int | None, cell: Cell | None) -> None:
        self.tiles.current, self.table.current = figure, cell
        self.tiles.update()
        self.table.viewport().update()

    def _show(self, by: int) -> None:
        """Go to the marked number's first location (0), its next (1) or its previous (-1)."""
        number, marked = self.number, (self.tiles.current, self.table.current)
        if number is None or number.locations is None or not len(locations := number.locations()):
            self.session.say(Text("None is left."))
            return
        index = _following(locations, *self._visited, by) % len(locations) if by else 0
        place = _location(locations, index)
        visit(self.session, place, number.name)
        self._visited = index, place.position
        self._mark(*marked)
        one_of_many = Text(
            "{title} {place:,} of {count:,}. Return goes to the next.",
            title=number.name,
            place=index + 1,
            count=len(locations),
        )
        self.session.say(one_of_many if len(locations) > 1 else number.name)


def _location(locations: Locations, index: int) -> Location:
    place = locations[index]
    return place if isinstance(place, Location) else Location(int(place))


def _following(locations: Locations, index: int, position: int, by: int) -> int:
    """The index of the next or previous location. None is skipped if an edit removed the last."""
    if index < len(locations) and _location(locations, index).position == position:
        return index + by
    later = bisect_right(
        range(len(locations)), position, key=lambda i: _location(locations, i).position
    )
    return later - (by < 0)
