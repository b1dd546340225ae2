"""The Events view: step through findings, and answer each with one key."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtGui import QShowEvent

from workstation.gui.dialogs import diary_entry
from workstation.gui.session import editing, navigation
from workstation.gui.session.actions import Action
from workstation.gui.session.navigation import visit
from workstation.gui.session.session import Selection, Session
from workstation.gui.style.controls import Choice, ElidedLabel, Panel, button, row
from workstation.gui.views.events.card import Answers, Card
from workstation.gui.views.events.lists import EntryList, SectionList
from workstation.gui.views.findings_view import FindingsView, settled
from workstation.study import Findings, edits, event_sections
from workstation.study.event_sections import Entry, Order, Pile, Section
from workstation.study.findings import Event, EventKind, QueueItem, Verdict

_KINDS_PX = 276
_NOTHING: dict[Pile | EventKind, str] = {
    Pile.QUEUE: "Nothing is waiting for review.",
    EventKind.PATIENT_MARK: "No marks. D adds a diary entry at the cursor.",
}


def _once_seen(answer: Callable[["EventsView"], object]) -> Callable[["EventsView"], None]:
    """A key pressed ahead of the list must not answer an entry that has not been shown."""

    def run(view: "EventsView") -> None:
        if view.waiting:
            view.settle()
            view.session.say("The list was not ready, so that key answered nothing.")
        else:
            answer(view)

    return run


class EventsView(FindingsView):
    title = "Events"
    ACTIONS = (
        Action("Next event", ("Tab", "Down"), settled(lambda view: view.step(1))),
        Action("Previous event", ("Shift+Tab", "Up"), settled(lambda v: v.step(-1))),
        Action("Next page of events", "PgDown", settled(lambda view: view.turn(1))),
        Action("Previous page of events", "PgUp", settled(lambda view: view.turn(-1))),
        Action("Next kind", ("T", "Ctrl+Down"), settled(lambda view: view.step_section(1))),
        Action("Previous kind", ("Shift+T", "Ctrl+Up"), settled(lambda v: v.step_section(-1))),
        Action("By time, or worst first", "O", settled(lambda view: view.order.step())),
        Action("Back to the event", "Return", settled(lambda view: view.step(0))),
        Action("To the end of the event", "L", settled(lambda view: view.go_to_end())),
        Action("Next beat, or member", "Right", settled(lambda view: view.step_beat(1))),
        Action("Previous beat, or member", "Left", settled(lambda view: view.step_beat(-1))),
        Action("Confirm", "Y", _once_seen(lambda view: view.confirm()), starts_group=True),
        Action("Reject", "R", _once_seen(lambda view: view.reject())),
        Action("Keep the strip for the report", "K", settled(lambda view: view.keep_strip())),
        Action(
            "Add a diary entry…",
            "D",
            lambda v: diary_entry.add_entry(v, v.session),
            starts_group=True,
        ),
        Action("Remove the mark", "Shift+D", _once_seen(lambda view: view.remove_mark())),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.sections, self.list = SectionList(), EntryList(session)
        self.card = Card(
            session, Answers(self.confirm, self.reject, self.keep_strip, self.remove_mark)
        )
        self.order = Choice({o: o.value for o in Order}, Order.TIME, lambda _: self._reorder())
        self.order.setToolTip("O")
        self._add = button(
            "Add…", lambda: diary_entry.add_entry(self, session), tip="A diary entry (D)"
        )
        self._key: Pile | EventKind = Pile.QUEUE
        self._resume_at = 0
        self._visited: Selection | None = None
        """What the last visit to an entry selected, for as long as that stays selected."""
        self._answering = self._arriving = False
        self._answered: list[Entry] = []
        kinds, self._panel = Panel(margin=6), Panel("Events", 8)
        kinds.setFixedWidth(_KINDS_PX)
        kinds.body.addWidget(self.sections)
        self.progress = ElidedLabel(role="muted")
        self.progress.setFixedHeight(self.order.sizeHint().height())
        self._panel.header.insertWidget(1, self.progress)
        self._panel.header.addWidget(self._add)
        self._panel.header.addWidget(self.order)
        self._panel.body.addWidget(self.list, 1)
        layout = row(kinds, spacing=6)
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
        return None if self.list.current is None else self.entries[self.list.current]

    @property
    def section(self) -> Section:
        return self.sections.sections[self.sections.current or 0]

    def showEvent(self, event: QShowEvent) -> None:
        self._arriving = True
        super().showEvent(event)
        if not self.waiting:
            self._arrive()

    def rest(self) -> None:
        super().rest()
        self._visited, self._answering, self._answered = None, False, []

    def present(self) -> None:
        """After an answer, go on to the next entry; after its undoing, go back to it."""
        entry, answering, self._answering = self.current, self._answering, False
        self.sections.show_sections(event_sections.sections_of(self.session.findings))
        self._fill()
        index = None if entry is None else self._index_of(entry)
        relabelled = index is None and self._visited is not None
        if entry and (answering or relabelled):
            self._answered.append(entry)
            self._go_on(index)
        elif (returned := self._returned()) is not None:
            self.go_to(returned)
        else:
            self._make_current(index)
            self._arrive()

    def present_cursor(self) -> None:
        """In a mixed list a long episode holds many other entries, and must not take the place."""
        cursor, current = self.session.cursor, self.current
        follows = isinstance(self._key, EventKind) or (self._key is Pile.ALL and current is None)
        if follows and not (current and event_sections.holds(current, cursor)):
            found = (
                i for i, entry in enumerate(self.entries) if event_sections.holds(entry, cursor)
            )
            if (index := next(found, None)) is not None:
                self._make_current(index)
                self._visited = None
        self.card.sheet.update()

    def present_selection(self) -> None:
        self.card.sheet.update()

    def follow_selection(self) -> None:
        now, then = self.session.selection, self._visited
        if then is not None and not (
            now.span == then.span if then.span else np.array_equal(now.positions, then.positions)
        ):
            self._visited = None
        super().follow_selection()

    def go_to(self, index: int) -> None:
        self._make_current(index)
        entry = self.entries[index]
        if isinstance(entry, Event):
            visit(self.session, event_sections.location_of(entry), entry.kind.title)
        else:
            self.session.select_beats(entry.positions, entry.title, follow=False)
            self.session.place_cursor(entry.position)
        self._make_current(index)  # the beat nearest to it may lie in another entry
        self._visited = self.session.selection

    def step(self, by: int) -> None:
        index = self._resume_at - (by < 0) if self.list.current is None else self.list.current + by
        if 0 <= index < len(self.entries):
            self.go_to(index)
        elif self.list.current is None and self.entries:
            self.go_to(0 if index < 0 else len(self.entries) - 1)
        else:
            self.session.say(f"The list has no {'earlier' if by < 0 else 'more'} entries.")

    def turn(self, pages: int) -> None:
        if self.entries:
            index = self._resume_at + pages * self.list.rows_that_fit
            self.go_to(min(max(index, 0), len(self.entries) - 1))

    def step_section(self, by: int) -> None:
        self.open_section(((self.sections.current or 0) + by) % self.sections.count)

    def open_section(self, index: int) -> None:
        self._key = self.sections.sections[index].key
        self._reorder()

    def step_beat(self, by: int) -> None:
        if isinstance(self.current, QueueItem) and self.card.grid.cursor_index is not None:
            self.card.grid.step(by)
        else:
            navigation.step_beat(self.session, by)

    def go_to_end(self) -> None:
        if isinstance(event := self.current, Event):
            self.session.place_cursor(event.span.stop - 1)

    def confirm(self) -> None:
        if isinstance(entry := self.current, QueueItem):
            self._answer(edits.MarkReviewed(entry.positions))
        elif entry is None:
            self._ask_for_entry()
        elif entry.verdict is Verdict.CONFIRMED:
            self._go_on(self.list.current)
        else:
            self._answer(edits.Confirm(entry))

    def reject(self) -> None:
        if isinstance(entry := self.current, Event):
            self._answer(edits.Reject(entry))
        elif entry is None:
            self._ask_for_entry()
        else:
            self.session.say(
                "Press the letter of the right class for these beats, or X for artefact."
            )

    def keep_strip(self) -> None:
        """The whole event, or else whatever the cursor has gone to."""
        session, event = self.session, self.current
        if isinstance(event, Event) and event.verdict is not Verdict.REJECTED:
            span = event_sections.strip_of(event, session.findings)
            if span.start <= session.cursor < span.stop:
                # The patient's words stay true; the name of a rhythm must follow later edits.
                caption = event.title if event.kind is EventKind.PATIENT_MARK else ""
                session.apply(edits.KeepStrip(span, caption))
                return
        editing.keep_strip(session)

    def remove_mark(self) -> None:
        event = self.current
        if not isinstance(event, Event) or event.kind is not EventKind.PATIENT_MARK:
            self.session.say("Go to a patient mark first.")
            return
        for mark in self.session.review.marks:
            if (mark.position, mark.text or event.kind.title) == (event.position, event.title):
                self._answer(edits.RemoveMark(mark))
                return

    def _arrive(self) -> None:
        """On coming to the view with nothing selected, go to where the review had got to."""
        arriving, self._arriving, selection = self._arriving, False, self.session.selection
        if arriving and self.entries and not len(selection) and not selection.span:
            self.step(0)
        elif self.current is None:
            self.present_cursor()

    def _ask_for_entry(self) -> None:
        self.session.say("Press Tab to go to an event first.")

    def _answer(self, edit: edits.Edit) -> None:
        self._answering = True
        self.session.apply(edit)
        self._answering &= self.waiting

    def _go_on(self, index: int | None) -> None:
        """To the next open entry after this one, or after the place of one that has gone."""
        first, count = self._resume_at if index is None else index + 1, len(self.entries)
        onwards = (place % count for place in range(first, first + count))
        following = next((i for i in onwards if event_sections.is_open(self.entries[i])), None)
        if following is None or following == index:
            self._make_current(index)
        else:
            self.go_to(following)

    def _returned(self) -> int | None:
        """The entry last answered, if it is in the list again just as it was."""
        if not self._answered or (index := self._index_of(self._answered[-1])) is None:
            return None
        then, now = self._answered[-1], self.entries[index]
        if isinstance(then, Event) and isinstance(now, Event) and then.verdict is not now.verdict:
            return None
        self._answered.pop()
        return index

    def _index_of(self, entry: Entry) -> int | None:
        return event_sections.index_of(
            entry, self.entries, self.session.recording.clock.sampling_rate_hz
        )

    def _reorder(self) -> None:
        self._fill()
        self._resume_at, self._answered = 0, []
        self._make_current(None)
        if self.entries:
            self.go_to(0)

    def _fill(self) -> None:
        keys = [section.key for section in self.sections.sections]
        if self._key not in keys:  # the last of its kind has been relabelled
            gone = Section(self._key, (), 0, 0)
            self.sections.show_sections([*self.sections.sections, gone])
            keys.append(self._key)
        self.sections.make_current(keys.index(self._key))
        self.list.current = None
        self.list.empty_text = _NOTHING.get(self._key, "None")
        self.list.show_entries(event_sections.ordered(self.section, self.order.value))
        self._panel.heading.setText(self.section.title)
        self.order.setVisible(self._key not in (Pile.QUEUE, EventKind.PATIENT_MARK))
        self._add.setVisible(self._key is EventKind.PATIENT_MARK)

    def _make_current(self, index: int | None) -> None:
        self.list.make_current(index)
        count = len(self.entries)
        if index is None:
            self._visited = None
            self.card.invite(_invitation(count))
        else:
            self._resume_at = index
            self.card.show_entry(self.entries[index])
        place = f"{count:,}" if index is None else f"{index + 1:,} of {count:,}"
        self.progress.setText(place if count else "")


def _invitation(count: int) -> str:
    if not count:
        return "T goes to the next kind."
    return "Tab goes to the next entry.\nY confirms it, R rejects it, and K keeps its strip."
