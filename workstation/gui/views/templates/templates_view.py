"""The Templates view: cards, the members of the current one, and the edits of whole groups."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent

from workstation.analysis import Label
from workstation.arrays import Mask, Positions
from workstation.gui.session import editing
from workstation.gui.session.actions import Action
from workstation.gui.session.session import Session
from workstation.gui.session.tasks import run_with_progress
from workstation.gui.style.controls import Panel, button, row
from workstation.gui.views.templates.cards import Cards
from workstation.gui.views.templates.members import MemberPanels
from workstation.gui.views.view import View
from workstation.language import Text, tr
from workstation.study import beat_shapes, edits
from workstation.study.beat_windows import BeatWindows
from workstation.study.findings import Template

_SHIFT, _CONTROL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier


class TemplatesView(View):
    """Shows a card for each template, and the beats of the open one. Merges and splits them."""

    title = Text("Templates", context="view")
    ACTIONS = (
        Action(Text("Next template"), "Tab", lambda view: view.step(1)),
        Action(Text("Previous template"), "Shift+Tab", lambda view: view.step(-1)),
        Action(Text("Next class"), "T", lambda view: view.next_class()),
        Action(Text("Template below"), "Down", lambda view: view.step(view.cards.columns)),
        Action(Text("Template above"), "Up", lambda view: view.step(-view.cards.columns)),
        Action(Text("Add the next template"), "Shift+Down", lambda view: view.step(1, _SHIFT)),
        Action(Text("Add the previous template"), "Shift+Up", lambda view: view.step(-1, _SHIFT)),
        Action(Text("Select the whole template"), ("Return", "Ctrl+A"), lambda view: view.step(0)),
        Action(Text("Next member"), "Right", lambda view: view.grid.step(1), starts_group=True),
        Action(Text("Previous member"), "Left", lambda view: view.grid.step(-1)),
        Action(
            Text("Add the next member"), "Shift+Right", lambda view: view.grid.step(1, extend=True)
        ),
        Action(
            Text("Add the one before"), "Shift+Left", lambda view: view.grid.step(-1, extend=True)
        ),
        Action(Text("Next page of members"), "PgDown", lambda view: view.grid.turn(1)),
        Action(Text("Previous page of members"), "PgUp", lambda view: view.grid.turn(-1)),
        Action(Text("Next order of members"), "O", lambda view: view.members.order.step()),
        Action(Text("Next lead"), "L", lambda view: view.members.leads.step()),
        Action(
            Text("Merge templates"),
            "M",
            lambda view: view.merge(),
            starts_group=True,
            suits=editing.has_beats,
        ),
        Action(Text("Split"), "D", lambda view: view.split(), suits=editing.has_beats),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.cards, self.members = Cards(session), MemberPanels(session)
        self.grid = self.members.grid
        self._key: tuple[int, Label] | None = None
        self._anchor = 0
        self._picked = self._positions_of(set())
        self._panel = Panel(self.title, 8)
        for text, act, tip in (
            (
                Text("Merge", context="short button"),
                self.merge,
                Text("Join the selected templates, or drag a card onto another (M)"),
            ),
            (
                Text("Split", context="short button"),
                self.split,
                Text("Set the selected beats apart, or divide a template in two (D)"),
            ),
            (
                Text("Confirm", context="short button"),
                self.confirm,
                Text("The selected beats are labelled rightly (Y)"),
            ),
        ):
            self._panel.header.addWidget(button(text, act, tip=tip))
        self._panel.header.setSpacing(5)
        self._panel.body.addWidget(self.cards, 1)
        layout = row(spacing=6)
        layout.addWidget(self._panel, 36)
        layout.addWidget(self.members, 64)
        self.setLayout(layout)
        self.cards.picked.connect(self.pick)
        self.cards.dropped.connect(self._dropped)
        self.members.leads.changed.connect(self.refresh)

    @property
    def templates(self) -> tuple[Template, ...]:
        return self.cards.templates

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show_members(anew=False)

    def shows_selection(self) -> bool:
        selection, cards = self.session.selection, self.cards.selected
        if selection.span or selection.subject or not len(selection):
            return False
        in_cards = sum(self.templates[index].count for index in cards)
        return len(selection) in (in_cards, int(selection.holds(self.grid.positions).sum()))

    def refresh(self) -> None:
        templates = self.session.findings.templates
        self.cards.leads = self.members.leads.leads
        self.cards.show_templates(templates, self._windows)
        done = sum(template.reviewed for template in templates)
        self._panel.heading.setText(
            tr(
                "{n:,} template, {done} reviewed",
                "{n:,} templates, {done} reviewed",
                n=len(templates),
                done=done,
            )
        )
        index = self._index_of(self._key)
        if index is None:
            self._make_current(self._index_of(self._key_at_cursor()) or 0)
        else:
            self.cards.current = index
            self._show_members(anew=False)
        self.follow_selection()

    def follow_cursor(self) -> None:
        key = self._key_at_cursor()
        if key != self._key and (index := self._index_of(key)) is not None:
            self._make_current(index)
        self.members.follow_cursor()

    def follow_selection(self) -> None:
        selection = self.session.selection
        chosen = np.zeros(len(self.session.beats), dtype=np.bool_)
        chosen[self.session.rows_of(selection.positions)] = True
        self.cards.selected = {
            index
            for index, template in enumerate(self.templates)
            if template.count <= len(selection) and chosen[template.rows].all()
        }
        self.cards.viewport().update()
        self.members.follow_cursor()

    def rest(self) -> None:
        self.cards.rest()
        self.members.rest()

    def step(
        self, by: int, modifiers: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier
    ) -> None:
        """Select the card `by` places on. The first step selects the open card, skipping none."""
        if self.cards.current is not None:
            by *= self.shows_selection()
            self.pick(min(max(self.cards.current + by, 0), len(self.templates) - 1), modifiers)

    def pick(
        self, index: int, modifiers: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier
    ) -> None:
        """Select all the beats of a card; with Shift or Ctrl, of several."""
        if modifiers & _SHIFT:
            first, last = sorted((min(self._anchor, len(self.templates) - 1), index))
            indices = set(range(first, last + 1))
        else:
            indices = self.cards.selected ^ {index} if modifiers & _CONTROL else {index}
            self._anchor = index
        template = self.templates[index]
        several = Text("{n:,} template", "{n:,} templates", n=len(indices))
        name = Text("Template {name}", name=template.name) if indices == {index} else several
        self._picked = self._positions_of(indices)
        self.session.select_beats(self._picked, name, follow=False)
        if self._key_at_cursor() != (template.shape, template.label):
            self.session.place_cursor(int(template.positions[template.count // 2]))

    def next_class(self) -> None:
        """Go to the largest template of the next class, or back to the first."""
        if here := self.members.template:
            later = (i for i, other in enumerate(self.templates) if other.label > here.label)
            self.pick(next(later, 0))

    def merge(self) -> None:
        """Merge the selected templates into the largest of them, whose label they take."""
        if len(selected := self.cards.selected) < 2:
            self.session.say(
                Text("Select two templates or more, with Shift+Down or Ctrl and a click.")
            )
        else:
            self._merge(selected, max(selected, key=lambda index: self.templates[index].count))

    def split(self) -> None:
        """Make the selected beats a template; if they are one, divide it in two by shape."""
        selection, template = self.session.selection, self.members.template
        if len(self.cards.selected) > 1 or not len(selection) or template is None:
            self.session.say(
                Text("Select one template to divide it, or some beats to set them apart.")
            )
        elif self.cards.selected != {self.cards.current} or len(selection) != template.count:
            self.session.apply(edits.SplitTemplate(selection.positions))
        else:
            work = partial(beat_shapes.smaller_half, self._windows, template.positions)
            done = partial(self._divide, template.positions)
            run_with_progress(self, Text("Dividing the template by shape…"), work, done)

    def confirm(self) -> None:
        """Confirm the selection. If it was whole cards, go on to the next card not yet reviewed."""
        # A relabelled card may have joined another, and is then only a part of that one.
        was_picked = np.array_equal(self.session.selection.positions, self._picked)
        whole = bool(self.cards.selected) or was_picked
        if editing.confirm(self.session) and whole and (current := self.cards.current) is not None:
            onwards = [*range(current + 1, len(self.templates)), *range(current + 1)]
            if waiting := [index for index in onwards if not self.templates[index].reviewed]:
                self.pick(waiting[0])
            else:
                self.session.say(Text("Every template has been reviewed."))

    @property
    def _windows(self) -> BeatWindows:
        session = self.session
        return BeatWindows(
            session.recording.signal,
            session.display_filter,
            beat_shapes.BEFORE_S,
            beat_shapes.AFTER_S,
        )

    def _positions_of(self, indices: set[int]) -> Positions:
        groups = [self.templates[index].positions for index in indices]
        return np.sort(np.concatenate([np.empty(0, np.int64), *groups]), kind="stable")

    def _key_at_cursor(self) -> tuple[int, Label] | None:
        at, beats = self.session.beat_row, self.session.beats
        return None if at is None else (int(beats.template[at]), Label(beats.label[at]))

    def _index_of(self, key: tuple[int, Label] | None) -> int | None:
        return next((i for i, t in enumerate(self.templates) if (t.shape, t.label) == key), None)

    def _make_current(self, index: int) -> None:
        template = self.templates[index] if self.templates else None
        self._key = (template.shape, template.label) if template else None
        self.cards.current = index if template else None
        self.cards.reveal(index)
        self.cards.viewport().update()
        self._show_members(anew=True)

    def _show_members(self, *, anew: bool) -> None:
        current = self.cards.current
        template = None if current is None else self.templates[current]
        self.members.show_template(template, self._windows, anew=anew)

    def _dropped(self, dragged: int, target: int) -> None:
        self._merge(self.cards.selected if dragged in self.cards.selected else {dragged}, target)

    def _merge(self, indices: set[int], target: int) -> None:
        into, moved = self.templates[target], self._positions_of(indices - {target})
        if self.session.apply(edits.MergeTemplates(moved, into.shape, into.label)):
            self.pick(self._index_of((into.shape, into.label)) or 0)

    def _divide(self, positions: Positions, apart: Mask) -> None:
        if not apart.any():
            self.session.say(Text("These beats are too alike to divide."))
        elif self.session.apply(edits.SplitTemplate(positions[apart])):
            self.session.select_beats(positions[apart])
            self.follow_cursor()
