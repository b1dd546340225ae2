"""The Events view: step through findings, and answer each with one key.

Only confirming goes on to the next entry, so a key pressed twice removes nothing unseen.
"""

from collections.abc import Sequence

from PySide6.QtGui import QShowEvent

from workstation.gui.dialogs import diary_entry
from workstation.gui.session import editing, navigation
from workstation.gui.session.actions import Action
from workstation.gui.session.session import Session
from workstation.gui.style.controls import STRETCH, Choice, Panel, button, row, text_label
from workstation.gui.views.events.card import Card
from workstation.gui.views.events.lists import EntryList, SectionList
from workstation.gui.views.findings_view import FindingsView, settled
from workstation.gui.widgets.fitted_text import FittedLabel
from workstation.language import Text, numeral, translated
from workstation.study import Findings, event_sections
from workstation.study.event_sections import Entry, Order, Pile, Section
from workstation.study.findings import Event, EventKind, QueueItem

_KINDS_PX, _WIDEST_KINDS_PX = 276, 310
_BESIDE_TITLE_PX = 80  # a kind's symbol, its count and the scroll bar
_NOTHING: dict[Pile | EventKind, str] = {
    Pile.QUEUE: Text("Nothing is waiting for review."),
    Pile.BEATS: Text("Every beat has been reviewed."),
    EventKind.PATIENT_MARK: Text("No marks. Ctrl+M adds a diary entry at the cursor."),
}


class EventsView(FindingsView):
    """Lists the events by kind, and the review queue. The operator confirms or rejects each."""

    title = Text("Events", context="view")
    ACTIONS = (
        Action(Text("Next event"), ("Tab", "Down"), settled(lambda view: view.step(1))),
        Action(Text("Previous event"), ("Shift+Tab", "Up"), settled(lambda v: v.step(-1))),
        Action(Text("Next page of events"), "PgDown", settled(lambda view: view.turn(1))),
        Action(Text("Previous page of events"), "PgUp", settled(lambda view: view.turn(-1))),
        Action(Text("Next kind"), "T", settled(lambda view: view.step_section(1))),
        Action(Text("Previous kind"), "Shift+T", settled(lambda v: v.step_section(-1))),
        Action(Text("By time, or worst first"), "O", settled(lambda view: view.order.step())),
        Action(Text("Select the whole entry"), "Return", settled(lambda view: view.step(0))),
        Action(Text("To the end of the event"), "J", settled(lambda view: view.go_to_end())),
        Action(Text("Next beat, or member"), "Right", settled(lambda view: view.step_beat(1))),
        Action(Text("Previous beat, or member"), "Left", settled(lambda view: view.step_beat(-1))),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.sections, self.list = SectionList(), EntryList(session)
        self.card = Card(session, lambda: self.step(0), self.confirm)
        self.order = Choice({o: o.title for o in Order}, Order.TIME, lambda _: self._reorder())
        self.order.setToolTip("O")
        self._add = button(
            Text("Add…"),
            lambda: diary_entry.add_entry(self, session),
            tip=Text("A diary entry (Ctrl+M)"),
        )
        self._key: Pile | EventKind = Pile.QUEUE
        self._resume_at = 0
        self._open: Entry | None = None
        """The entry on the card. It is remembered when it leaves the list, for an undo."""
        self._going_on = self._arriving = False
        self._confirmed: list[Entry] = []
        self._kinds, self._panel = Panel(margin=6), Panel(margin=8)
        self._kinds.setFixedWidth(_KINDS_PX)
        self._kinds.body.addWidget(self.sections)
        self._heading, self.progress = FittedLabel(self.title, "heading"), text_label(role="muted")
        self.progress.setFixedHeight(self.order.sizeHint().height())
        self._panel.body.addLayout(
            row(self._heading, self.progress, STRETCH, self._add, self.order)
        )
        self._panel.body.addWidget(self.list, 1)
        layout = row(self._kinds, spacing=6)
        layout.addWidget(self._panel, 10)
        layout.addWidget(self.card, 11)
        self.setLayout(layout)
        self.sections.picked.connect(self.open_section)
        self.list.picked.connect(self.go_to)

    @staticmethod
    def needs(findings: Findings) -> object:
        return findings.events, findings.queue

    @property
    def entries(self) -> Sequence[Entry]:
        return self.list.entries

    @property
    def current(self) -> Entry | None:
        """The open entry, if there is one."""
        return None if self.list.current is None else self.entries[self.list.current]

    @property
    def section(self) -> Section:
        """The list that is shown: the queue, all events, or one kind."""
        return self.sections.sections[self.sections.current or 0]

    def showEvent(self, event: QShowEvent) -> None:
        self._arriving = True
        super().showEvent(event)
        if not self.waiting:
            self._arrive()

    def rest(self) -> None:
        super().rest()
        self._going_on, self._confirmed = False, []

    def shows_selection(self) -> bool:
        selection, grid = self.session.selection, self.card.grid
        if self.list.highlighted is not None:
            return True
        members = isinstance(self.current, QueueItem) and selection.holds(grid.positions).sum()
        return not selection.span and not selection.subject and 0 < len(selection) == members

    def present(self) -> None:
        """Fill the lists again. The open entry stays open, even if an edit has changed it."""
        selection, study = self.session.selection, self.session.study
        was_selected = self._open is not None and (
            self._open is selection.subject or self._open is selection.former_subject
        )
        sections = event_sections.sections_of(study.findings, study.removed_findings)
        self.sections.show_sections(sections)
        needed_px = self.sections.widest_title_px + _BESIDE_TITLE_PX
        self._kinds.setFixedWidth(min(max(needed_px, self._kinds.width()), _WIDEST_KINDS_PX))
        self._fill()
        going_on, self._going_on = self._going_on, False
        if going_on:
            self._go_on()
        elif (returned := self._returned()) is not None:
            self.go_to(returned)
        else:
            self._make_current(index := self._place_of_open())
            if was_selected and index is not None:
                self.session.select_entry(self.entries[index])
            self._arrive()

    def present_cursor(self) -> None:
        """Open the entry at the cursor.

        In a mixed list an open entry stays open, or a long episode that holds many others would
        keep taking its place.
        """
        cursor, current = self.session.cursor, self.current
        follows = isinstance(self._key, EventKind) or (self._key is Pile.ALL and current is None)
        stays = self.list.highlighted is not None or (
            current and event_sections.holds(current, cursor)
        )
        if follows and not stays:
            found = (
                i for i, entry in enumerate(self.entries) if event_sections.holds(entry, cursor)
            )
            if (index := next(found, None)) is not None:
                self._make_current(index)
        self.card.sheet.update()

    def present_selection(self) -> None:
        self.list.viewport().update()
        self.card.sheet.update()

    def go_to(self, index: int) -> None:
        """Open an entry of the list, select it, and move the cursor to it."""
        entry = self.entries[index]
        if self._is_pinned and index != self.list.current:
            index -= index > self._resume_at
            self._fill()
        self._make_current(index)
        self.session.select_entry(entry)
        self.session.place_cursor(entry.position)

    def next_for_review(self, *, from_head: bool) -> None:
        """Go to the queue's next entry; if the queue is not shown, or `from_head`, to its first."""
        self.settle()
        if self._key is Pile.QUEUE and not from_head:
            self._go_on()
        else:
            self.open_section(0)
        if not self.section.entries:
            self.session.say(_NOTHING[Pile.QUEUE])

    def step(self, by: int) -> None:
        """Go to the entry `by` places on. 0 selects the open entry again."""
        index = self._resume_at - (by < 0) if self.list.current is None else self.list.current + by
        if 0 <= index < len(self.entries):
            self.go_to(index)
        elif self.list.current is None and self.entries:
            self.go_to(0 if index < 0 else len(self.entries) - 1)
        else:
            self.session.say(
                Text("The list has no earlier entries.")
                if by < 0
                else Text("The list has no more entries.")
            )

    def turn(self, pages: int) -> None:
        """Go so many screenfuls down the list, or up if negative."""
        if self.entries:
            index = self._resume_at + pages * self.list.rows_that_fit
            self.go_to(min(max(index, 0), len(self.entries) - 1))

    def step_section(self, by: int) -> None:
        self.open_section(((self.sections.current or 0) + by) % self.sections.count)

    def open_section(self, index: int) -> None:
        self._key = self.sections.sections[index].key
        self._reorder()

    def step_beat(self, by: int) -> None:
        """Step through the beats of the open group, or else through those of the recording."""
        if isinstance(self.current, QueueItem) and self.card.grid.cursor_index is not None:
            self.card.grid.step(by)
        else:
            navigation.step_beat(self.session, by)

    def go_to_end(self) -> None:
        """Move the cursor to the end of the open event."""
        if isinstance(event := self.current, Event):
            self.session.select_entry(event)
            self.session.place_cursor(event.span.stop - 1)

    def confirm(self) -> None:
        if self.waiting:  # a key pressed ahead of the list must not answer what was not shown
            self.settle()
            self.session.say(Text("The list was not ready, so that key answered nothing."))
            return
        entry, findings = self.current, self.session.findings
        self._going_on = whole = self.list.highlighted is not None
        if not editing.confirm(self.session):
            self._going_on = False
        elif whole and entry and self.session.findings is not findings:
            self._confirmed.append(entry)
        elif whole:
            self._going_on = False
            self._go_on()

    def _arrive(self) -> None:
        """On coming to the view with nothing selected, go to where the review had got to."""
        arriving, self._arriving = self._arriving, False
        if arriving and self.entries and self.session.selection.is_empty:
            self.step(0)
        elif self.current is None:
            self.present_cursor()

    def _place_of_open(self) -> int | None:
        """The open entry's row. An answered event keeps its row in the queue while it is open."""
        if self._open is None:
            return None
        if (index := self._index_of(self._open)) is not None or self._key is not Pile.QUEUE:
            return index
        every = next(one.entries for one in self.sections.sections if one.key is Pile.ALL)
        rate_hz = self.session.recording.clock.sampling_rate_hz
        if (found := event_sections.index_of(self._open, every, rate_hz)) is None:
            return None
        index = min(self._resume_at, len(self.entries))
        self.list.show_entries([*self.entries[:index], every[found], *self.entries[index:]])
        return index

    @property
    def _is_pinned(self) -> bool:
        return len(self.entries) > len(self.section.entries)

    def _go_on(self) -> None:
        """Go to the next unanswered entry after the open one, or after its place if it has gone."""
        index = None if self._open is None else self._index_of(self._open)
        first, count = self._resume_at if index is None else index + 1, len(self.entries)
        onwards = (place % count for place in range(first, first + count))
        following = next((i for i in onwards if event_sections.is_open(self.entries[i])), index)
        if following is None:
            self._make_current(None)
            self.session.clear_selection()
        else:
            self.go_to(following)

    def _returned(self) -> int | None:
        """The row of the entry last confirmed, if an undo has put it back just as it was."""
        if not self._confirmed or (index := self._index_of(self._confirmed[-1])) is None:
            return None
        then, now = self._confirmed[-1], self.entries[index]
        if isinstance(then, Event) and isinstance(now, Event) and then.verdict is not now.verdict:
            return None
        self._confirmed.pop()
        return index

    def _index_of(self, entry: Entry) -> int | None:
        return event_sections.index_of(
            entry, self.entries, self.session.recording.clock.sampling_rate_hz
        )

    def _reorder(self) -> None:
        self._fill()
        self._resume_at, self._open, self._confirmed = 0, None, []
        self._make_current(None)
        if self.entries:
            self.go_to(0)
        else:
            self.session.clear_selection()

    def _fill(self) -> None:
        keys = [section.key for section in self.sections.sections]
        if self._key not in keys:  # the last of its kind has been relabelled
            gone = Section(self._key, (), 0, 0)
            self.sections.show_sections([*self.sections.sections, gone])
            keys.append(self._key)
        self.sections.make_current(keys.index(self._key))
        self.list.current = None
        self.list.empty_text = _NOTHING.get(
            self._key, Text("None", context="an empty list of events")
        )
        self.list.show_entries(event_sections.ordered(self.section, self.order.value))
        self._heading.setText(translated(self.section.title))
        self.order.setVisible(self._key not in (Pile.QUEUE, Pile.BEATS, EventKind.PATIENT_MARK))
        self._add.setVisible(self._key is EventKind.PATIENT_MARK)

    def _make_current(self, index: int | None) -> None:
        self.list.make_current(index)
        count = len(self.entries)
        if index is None:
            self.card.invite(_invitation(count))
        else:
            self._resume_at, self._open = index, self.entries[index]
            self.card.show_entry(self.entries[index])
        place = (
            numeral(count, ",")
            if index is None
            else Text(
                "{place:,} of {count:,}", context="place in a list", place=index + 1, count=count
            )
        )
        self.progress.setText(translated(place) if count else "")


def _invitation(count: int) -> str:
    if not count:
        return Text("T goes to the next kind.")
    return Text("Tab goes to the next entry.\nY confirms it, R rejects it, and K keeps its strip.")
