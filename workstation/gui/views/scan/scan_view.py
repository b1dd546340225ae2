"""The Scan view: runs the scan, and shows the cursor's beat while it is stopped."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from workstation.analysis import Label
from workstation.arrays import Floats
from workstation.gui.session import navigation
from workstation.gui.session.actions import Action
from workstation.gui.session.session import Session
from workstation.gui.style.controls import Panel, row
from workstation.gui.views.scan.controls import FASTEST_SEARCH, ScanControls
from workstation.gui.views.scan.panes import Panes, arranged
from workstation.gui.views.scan.phosphor import Phosphor, Readout, Sweep
from workstation.gui.views.scan.reel import AFTER_S, BEFORE_S, Reel, Scope, Sweeps
from workstation.gui.views.scan.run import Run
from workstation.gui.views.scan.stops import Criterion, Stops
from workstation.gui.views.view import View
from workstation.language import Text, join_text, tr
from workstation.recording import Span
from workstation.study.beat_windows import BeatWindows, evenly, extent_mv
from workstation.study.findings.phrases import beats_text

_FRAME_MS = 16
_CURSOR_EVERY_S = 0.5  # the strip is too fine to read, or to draw, at the scan's pace
_TRAIL = 12
_BEATS_TO_FIT = 16


def _switch(criterion: Criterion, key: str) -> Action:
    return Action(
        Text("Stop on: {criterion}", criterion=criterion.value),
        key,
        lambda view: view.controls.criterion_buttons[criterion].click(),
        checked=lambda view: criterion in view.controls.criteria,
        starts_group=criterion is Criterion.VENTRICULAR,
    )


def _lead(index: int) -> Callable[["ScanView"], None]:
    return lambda view: view.controls.leads.switch(index)


def _running_text(speed: float, backwards: bool, skimming: bool) -> Text:
    parts = (
        Text("{speed:,.0f}× real time", speed=speed),
        Text("backwards", context="scanning") if backwards else "",
        Text("too fast to count as scanned") if skimming else "",
    )
    return join_text(", ", parts)


class ScanView(View):
    """Draws beat after beat in one place, at many times real time, so that odd ones stand out."""

    title = Text("Scan", context="view")
    ACTIONS = (
        Action(Text("Start or stop"), "Space", lambda view: view.start_or_stop()),
        Action(Text("Faster"), ("+", "="), lambda view: view.controls.change_speed(1)),
        Action(Text("Slower"), "-", lambda view: view.controls.change_speed(-1)),
        Action(Text("Reverse"), "Shift+Space", lambda view: view.controls.backwards.click()),
        Action(Text("One beat on"), "Right", lambda view: view.step(1)),
        Action(Text("One beat back"), "Left", lambda view: view.step(-1)),
        Action(Text("Recording, class or template"), "T", lambda view: view.controls.scope.step()),
        Action(
            Text("Template, class or recording"), "Shift+T", lambda v: v.controls.scope.step(-1)
        ),
        Action(Text("Ectopics apart"), "U", lambda view: view.controls.ectopics_apart.click()),
        Action(Text("Enlarge"), "Z", lambda view: view.controls.enlarged.click()),
        Action(Text("Next lead"), "L", lambda view: view.controls.leads.show_next_alone()),
        *(
            Action(Text("Lead {number} on or off", number=n + 1), f"{n + 1}", _lead(n))
            for n in range(3)
        ),
        *(_switch(criterion, f"{key}") for key, criterion in enumerate(Criterion, 4)),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.controls, self.phosphor = ScanControls(session, self.start_or_stop), Phosphor()
        self.run: Run | None = None
        self._subject = (0, Label.NORMAL)
        self._shapes_seen: set[int] = set()
        self._ending = ""
        self._own_doing = False
        self._frame_at = self._cursor_at = 0.0
        self._timer = QTimer(self, timerType=Qt.TimerType.PreciseTimer, interval=_FRAME_MS)
        self._timer.timeout.connect(self._tick)
        self._extent: tuple[object, Floats] | None = None
        self._tallest_mv = 0.0
        self._load_reel()
        screen = Panel()
        screen.body.addWidget(self.phosphor)
        self.setLayout(row(self.controls, screen, spacing=6))
        self.controls.scope_changed.connect(self._scope_changed)
        self.controls.criteria_changed.connect(self._criteria_changed)
        self.controls.panes_changed.connect(self._arrange)
        self.phosphor.resized.connect(self._arrange)
        self.phosphor.pressed.connect(self._select_held)

    def refresh(self) -> None:
        if self._own_doing:
            return
        self.stop()
        self._load_reel()
        self._arrange()

    def follow_cursor(self) -> None:
        if self._own_doing:
            return
        self._end_run()
        self._ending = ""
        if self._take_subject() and self.controls.scope.value is not Scope.RECORDING:
            self._load_reel()
            self._arrange()
        self._show_still()

    def follow_selection(self) -> None:
        held, selection = self.phosphor.held, self.session.selection
        if self.run and not self._own_doing and (len(selection) or selection.span):
            self._end_run()
            self._show_still()
            return
        self.phosphor.held_is_selected = bool(held and selection.holds(np.r_[held.position])[0])
        self.phosphor.update()

    def shows_selection(self) -> bool:
        """Whether the selection is just the beat shown, as only one beat is ever drawn bold."""
        selection = self.session.selection
        return self.phosphor.held_is_selected and len(selection) == 1 and not selection.span

    def rest(self) -> None:
        self.stop()

    def start_or_stop(self) -> None:
        (self.stop if self.run else self.start)()

    def start(self) -> None:
        """Start scanning from the cursor, or from the other end if there is nothing beyond it."""
        if not len(self.reel):
            self.session.say(Text("There are no such beats to scan."))
            return
        index, direction = self.reel.nearest(self._starting_point()), self.controls.direction
        if not 0 <= index + direction < len(self.reel):
            index = 0 if direction > 0 else len(self.reel) - 1
        self.run = Run(self.reel, self._sweeps, self._stops(), index)
        # The cursor lags behind a running scan, so a label would go to the wrong beat.
        self.session.clear_selection()
        self.phosphor.held = None
        self.phosphor.add([self._sweep(index)])
        self.controls.start_button.setText(tr("Stop", context="scanning"))
        self._frame_at = self._cursor_at = time.perf_counter()
        self._timer.start()

    def stop(self) -> None:
        """Stop on the beat drawn last, and select it."""
        if run := self._end_run():
            self._ending = run.ending
            self._go_to(run.index)

    def step(self, by: int) -> None:
        """Stop, and go to the next (1) or the previous (-1) beat of those being scanned."""
        self.stop()
        self._ending = ""
        if self.controls.scope.value is Scope.RECORDING:
            navigation.step_beat(self.session, by)
        elif len(self.reel):
            after = np.searchsorted(self.reel.position, self.session.cursor + (by > 0))
            self._go_to(int(np.clip(after - (by < 0), 0, len(self.reel) - 1)))

    def advance(self, elapsed_s: float) -> None:
        """Draw one frame, this long after the last."""
        if run := self.run:
            skimming = self._whole_recording and self.controls.speed > FASTEST_SEARCH
            if skimming:
                self._note_scanned(run)
            sweeps = run.advance(elapsed_s, self.controls.speed, self.controls.direction)
            if sweeps:  # during a run the scale only shrinks, or it would flicker
                self._make_room(max(self._tallest_mv, self._tallest_of(sweeps)))
            self.phosphor.add(sweeps)
            state = _running_text(run.achieved_speed, self.controls.direction < 0, skimming)
            if skimming:
                run.lowest = run.highest = run.index
            self.phosphor.readout = self._readout(int(self.reel.position[run.index]), state)
            self.phosphor.repaint()  # at once: a frame that Qt merged with the next is never seen
            if run.ending:
                self.stop()

    def _starting_point(self) -> int:
        """The cursor; but if the operator has not yet moved it, the first part not yet scanned."""
        session = self.session
        if not session.cursor_untouched or self.controls.direction < 0:
            return session.cursor
        scanned = session.review.scanned if self._whole_recording else ()
        return scanned[0].stop if scanned and scanned[0].start == 0 else 0

    def _tick(self) -> None:
        if QApplication.activeModalWidget():
            self.stop()
            return
        now, before = time.perf_counter(), self._frame_at
        self._frame_at = now
        try:
            self.advance(now - before)
        except Exception:
            self._end_run()
            raise
        if self.run and now - self._cursor_at > _CURSOR_EVERY_S:
            self._cursor_at = now
            with self._deaf():
                self.session.place_cursor(int(self.reel.position[self.run.index]))

    def _end_run(self) -> Run | None:
        run, self.run = self.run, None
        self._timer.stop()
        self.controls.start_button.setText(tr("Start", context="scanning"))
        if run:
            self._note_scanned(run)
        return run

    def _note_scanned(self, run: Run) -> None:
        if self._whole_recording and run.highest > run.lowest:
            positions, total = self.reel.position, self.session.recording.signal.sample_count
            start = int(positions[run.lowest]) if run.lowest else 0
            stop = int(positions[run.highest]) + 1 if run.highest < len(positions) - 1 else total
            with self._deaf():
                self.session.note_scanned(Span(start, stop))

    def _go_to(self, index: int) -> None:
        with self._deaf():
            self.session.move_to(int(self.reel.position[index]))
        if self._whole_recording:
            self._take_subject()
        self._show_still()

    @contextmanager
    def _deaf(self) -> Iterator[None]:
        """Ignore the session's signals meanwhile, as this view is their cause."""
        self._own_doing = True
        try:
            yield
        finally:
            self._own_doing = False

    def _take_subject(self) -> bool:
        """Take the class and template to scan from the cursor's beat. True if they changed."""
        before, beats = self._subject, self.session.beats
        if (at := self.session.nearest_row(self.session.cursor)) is not None:
            self._subject = int(beats.template[at]), Label(beats.label[at])
        return self._subject != before

    def _load_reel(self) -> None:
        session, scope, (shape, label) = self.session, self.controls.scope.value, self._subject
        beats, signal = session.beats, session.recording.signal
        self._whole_recording = scope is Scope.RECORDING
        if self._whole_recording:
            self.reel = Reel.of_recording(beats, signal)
            subject = tr("All {n:,} beat", "All {n:,} beats", n=len(beats))
        else:
            members = (beats.label == label) & ((beats.template == shape) | (scope is Scope.CLASS))
            self.reel = Reel.of_members(beats, members, signal.sampling_rate_hz)
            name = f"{label.letter}{shape if scope is Scope.TEMPLATE else ''}"
            count = beats_text(len(self.reel))
            subject = (
                tr("Template {name}: {beats}", name=name, beats=count)
                if scope is Scope.TEMPLATE
                else tr("Class {name}: {beats}", name=name, beats=count)
            )
        self.controls.subject.setText(subject)
        windows = BeatWindows(signal, session.display_filter, BEFORE_S, AFTER_S)
        self._sweeps = Sweeps(self.reel, windows)

    def _stops(self) -> Stops:
        return Stops(
            *(self.reel, self.session.beats, self.session.findings, self.controls.criteria),
            self._shapes_seen,
            whole_recording=self._whole_recording,
        )

    def _scope_changed(self) -> None:
        self.stop()
        self._take_subject()
        self.refresh()

    def _criteria_changed(self) -> None:
        if self.run:
            self.run.stops = self._stops()

    def _fitted_extent(self) -> Floats:
        """Each lead's range of levels, over typical beats and V beats, which are often taller."""
        key = self._sweeps.windows, self._whole_recording or self._subject
        if self._extent is None or self._extent[0] != key:
            reel = self.reel
            extents: list[Floats] = []
            for chosen in (reel.row >= 0, reel.label == Label.VENTRICULAR.value):
                if chosen.any() or not extents:
                    sample = evenly(reel.position[chosen], _BEATS_TO_FIT)
                    extents.append(extent_mv(self._sweeps.windows.read(sample)))
            lowest, highest = np.min(extents, axis=0)[:, 0], np.max(extents, axis=0)[:, 1]
            self._extent = key, np.column_stack([lowest, highest])
        return self._extent[1]

    def _arrange(self) -> None:
        if self.isVisible():
            self._set_up(self._panes())
            if not self.run:
                self._show_still()

    def _panes(self) -> Panes:
        controls, area = self.controls, self.phosphor.trace_area
        return arranged(
            *(area, controls.leads.leads, self._fitted_extent(), self.session.px_per_mm),
            ectopics_apart=controls.ectopics_apart.isChecked(),
            enlarged=controls.enlarged.isChecked(),
            tallest_mv=0 if controls.enlarged.isChecked() else self._tallest_mv,
        )

    def _set_up(self, panes: Panes) -> None:
        spikes = self.session.study.analysis.measurements.spikes
        self.phosphor.set_up(panes, self.session.recording.signal, spikes)

    def _tallest_of(self, sweeps: list[Sweep]) -> float:
        return float(np.diff(self.phosphor.reach_mv(sweeps)[:, self.controls.leads.leads]).max())

    def _make_room(self, tallest_mv: float) -> None:
        if tallest_mv != self._tallest_mv:
            self._tallest_mv = tallest_mv
            if (panes := self._panes()) != self.phosphor.panes:
                self._set_up(panes)

    def _select_held(self) -> None:
        if self.run:
            self.stop()
        elif not self.phosphor.held_is_selected and self.session.beat_row is not None:
            self.session.go_to_beat(self.session.beat_row)

    def _sweep(self, index: int) -> Sweep:
        samples_mv = self._sweeps.at(index, self.controls.direction)
        return Sweep(samples_mv, Label(self.reel.label[index]), int(self.reel.position[index]))

    def _show_still(self) -> None:
        """Show the cursor's beat, over the fading trail of those that came before it."""
        session, reel, phosphor = self.session, self.reel, self.phosphor
        if not (self.isVisible() and phosphor.panes.panes):
            return
        at, back = session.beat_row, -self.controls.direction
        label = None if at is None else Label(session.beats.label[at])
        position = session.cursor if at is None else int(session.beats.position[at])
        index = reel.nearest(position) if len(reel) else 0
        trail = [i for i in range(index + back * _TRAIL, index, -back) if 0 <= i < len(reel)]
        *earlier_mv, held_mv = self._sweeps.windows.read(np.r_[reel.position[trail], position])
        earlier = [
            Sweep(mv, Label(reel.label[i]), int(reel.position[i]))
            for mv, i in zip(earlier_mv, trail, strict=True)
        ]
        held = Sweep(held_mv, Label.ARTEFACT if label is None else label, position)
        self._make_room(self._tallest_of([*earlier, held]))
        phosphor.clear()
        phosphor.lay_down(earlier)
        phosphor.held = held
        state = (
            Text("Stopped: {reason}", context="scanning", reason=self._ending)
            if self._ending
            else Text("Space starts the scan")
        )
        phosphor.readout = self._readout(position, state, label)
        self.follow_selection()

    def _readout(self, position: int, state: str, label: Label | None = None) -> Readout:
        session = self.session
        at, reach = session.nearest_row(position), session.recording.clock.position(AFTER_S)
        near = at is not None and abs(session.beats.position[at] - position) <= reach
        bpm = session.findings.rate_bpm[at] if near else np.nan
        rate = Text("{bpm:.0f} bpm", bpm=bpm) if np.isfinite(bpm) else Text("– bpm")
        basis = Text("mean of about {seconds:g} s", seconds=session.review.settings.rate_window_s)
        return Readout(session.recording.clock.full_text(position), rate, state, label, basis)
