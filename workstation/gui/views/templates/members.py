"""The members of one template, as a density overlay beside a grid."""

from enum import Enum
from functools import partial

import numpy as np
from PySide6.QtWidgets import QWidget

from workstation.analysis import Label
from workstation.arrays import Mask, Positions
from workstation.gui.session.session import Session
from workstation.gui.session.tasks import Task, in_idle_time, run_with_progress
from workstation.gui.style.controls import Choice, Panel, row
from workstation.gui.views.templates.cards import Members, members_key, report_unless_unreadable
from workstation.gui.views.templates.overlay import Overlay
from workstation.gui.widgets.beat_grid import BeatGrid
from workstation.gui.widgets.lead_picker import LeadPicker
from workstation.language import Text, join_text, tr, translated
from workstation.study import beat_shapes
from workstation.study.beat_shapes import Box, Survey
from workstation.study.beat_windows import BeatWindows, evenly
from workstation.study.findings import Template
from workstation.study.findings.phrases import beats_text

_SURVEYS_KEPT = 12


class Order(Enum):
    TIME = Text("Time", context="order of beats")
    PREMATURITY = Text("Earliest", context="order of beats")
    UNLIKENESS = Text("Least alike", context="order of beats")


class MemberPanels(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.template: Template | None = None
        self._windows: BeatWindows | None = None
        self._surveys: dict[Members, Survey] = {}
        self._task: Task[Survey] | None = None
        self._pulled: Positions | None = None
        self.overlay, self.grid, self.leads = (
            Overlay(session),
            BeatGrid(session),
            LeadPicker(session),
        )
        self.order = Choice({o: o.value for o in Order}, Order.TIME, lambda _: self._sort())
        self.order.setToolTip(tr("Sort by time, by prematurity, or by unlikeness (O)"))
        self._overlay_panel, self._grid_panel = Panel(Text("Overlay"), 8), Panel(Text("Members"), 8)
        self._overlay_panel.header.addWidget(self.leads)
        self._overlay_panel.body.addWidget(self.overlay, 1)
        self._grid_panel.header.addWidget(self.order)
        self._grid_panel.body.addWidget(self.grid, 1)
        layout = row(spacing=6)
        layout.addWidget(self._overlay_panel, 2)
        layout.addWidget(self._grid_panel, 3)
        self.setLayout(layout)
        self.overlay.boxed.connect(self._pull_out)

    @property
    def busy(self) -> bool:
        return bool(self._task and self._task.running)

    def show_template(self, template: Template | None, windows: BeatWindows, *, anew: bool) -> None:
        """Show a template's beats. Unless `anew`, it was only edited, and the grid stays put."""
        self.rest()
        if windows != self._windows:
            self._surveys.clear()
        self.template, self._windows = template, windows
        self._pulled = self.overlay.box = None
        self.grid.leads = self.leads.leads
        known = template and self._surveys.get(members_key(template.positions))
        if template and not known:
            self._survey(windows, evenly(template.positions, beat_shapes.SAMPLED))
        # After an edit the old picture stays for the moment that the new one takes.
        self._show_survey(known or (None if anew else self.overlay.survey))
        self._sort(from_top=anew)
        self.follow_cursor()

    def follow_cursor(self) -> None:
        index = self.grid.cursor_index
        alone = index is not None and len(self._session.selection) == 1
        self.overlay.highlighted_mv = (
            self._windows.read(np.array([self._session.cursor]))[0]
            if alone and self._windows
            else None
        )
        self.overlay.update()
        if index is not None and alone:
            self.grid.reveal(index)

    def rest(self) -> None:
        if self._task:
            self._task.cancel()

    def _survey(self, windows: BeatWindows, positions: Positions) -> None:
        """Work out the overlay in a thread. It is done for a quick sample first, then for all."""
        work = in_idle_time(partial(beat_shapes.survey, windows, positions))
        self._task = Task(self, work, self._surveyed, on_failed=report_unless_unreadable)

    def _surveyed(self, survey: Survey) -> None:
        assert self.template
        assert self._windows
        positions = self.template.positions
        if len(survey.positions) < len(positions):
            self._survey(self._windows, positions)
        else:
            self._surveys = dict(list(self._surveys.items())[-_SURVEYS_KEPT:])
            self._surveys[members_key(positions)] = survey
            if self.order.value is Order.UNLIKENESS:
                self._sort(from_top=False)
        self._show_survey(survey)

    def _show_survey(self, survey: Survey | None) -> None:
        template, heading = self.template, Text("Overlay")
        self.overlay.show_survey(
            survey if template else None,
            self.leads.leads,
            template.label if template else Label.NORMAL,
        )
        if template and survey:
            whole = members_key(survey.positions) == members_key(template.positions)
            heading = (
                Text("{name}: every beat", name=template.name)
                if whole
                else Text("{name}: a sample; reading the rest…", name=template.name)
            )
        self._overlay_panel.heading.setText(translated(heading))

    def _sort(self, from_top: bool = True) -> None:
        if (template := self.template) is None:
            self.grid.show_beats(np.empty(0, np.int64))
            return
        positions, order = template.positions, self.order.value
        heading = beats_text(len(positions))
        if order is Order.PREMATURITY:
            prematurity = self._session.findings.prematurity[template.rows]
            positions = positions[np.argsort(prematurity, kind="stable")]
        elif order is Order.UNLIKENESS:
            if survey := self._surveys.get(members_key(positions)):
                positions = positions[np.argsort(-survey.unlikeness, kind="stable")]
            else:
                heading = Text("{n:,} beat, sorting…", "{n:,} beats, sorting…", n=len(positions))
        if self._pulled is not None:
            positions = positions[np.isin(positions, self._pulled)]
            heading = Text(
                "{n:,} beat through the box", "{n:,} beats through the box", n=len(positions)
            )
        self._grid_panel.heading.setText(translated(heading))
        self.grid.show_beats(positions, from_top=from_top)

    def _pull_out(self, box: Box | None) -> None:
        """Show and select only the beats that pass through the box. None shows all again."""
        template, windows = self.template, self._windows
        if template is None or windows is None or box is None:
            self._pulled = None
            self._sort()
            return

        def pulled(passing: Mask) -> None:
            self._pulled = template.positions[passing]
            self._sort()
            self._session.select_beats(self._pulled, Text("Through the box"))
            news = Text("{n:,} beat pulled out.", "{n:,} beats pulled out.", n=len(self._pulled))
            hint = Text("A letter labels them, and D makes them a template.")
            self._session.say(join_text(" ", (news, hint)))

        work = partial(beat_shapes.passing_through, windows, template.positions, box)
        run_with_progress(self, Text("Testing every beat against the box…"), work, pulled)
