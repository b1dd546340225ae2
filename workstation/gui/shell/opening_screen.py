"""Opens a source in the background, and shows its first strips while it is analysed.

A new recording's study is shown once it is analysed and the patient has been given or skipped.
If it were shown sooner, the letters of a name being typed would label beats.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from workstation.errors import HolterError
from workstation.gui.dialogs import importing
from workstation.gui.dialogs.importing.repeated_hour import ask_repeated_hour
from workstation.gui.dialogs.patient import PatientQuestion
from workstation.gui.session.outbox import Outbox
from workstation.gui.session.tasks import ProgressBar, Task, report
from workstation.gui.style.controls import STRETCH, ElidedLabel, Panel, button, column, row
from workstation.gui.widgets import messages
from workstation.gui.widgets.strip import painting
from workstation.gui.widgets.strip.layout import FOOTER_PX, HEADER_PX, StripLayout
from workstation.gui.widgets.strip.notes import paint_footer
from workstation.language import tr
from workstation.progress import Progress
from workstation.recording import DetailsNeeded, OpenOptions, Recording, open_recording
from workstation.recording.errors import RepeatedHourNeeded
from workstation.recording.zones import in_zone
from workstation.study import Study, edits, open_study
from workstation.study.clinic import Clinic
from workstation.study.display import filtered
from workstation.study.errors import RecordingMoved, StudyInUse
from workstation.study.lanes import reach_mv
from workstation.study.sources import Home, open_for_review
from workstation.study.storage import is_study

Result = TypeVar("Result")

_LANE_MM = 34


class FirstStrips(QWidget):
    """Rows of ECG from the start of a recording, shown while it is being analysed."""

    def __init__(self) -> None:
        super().__init__()
        self.recording: Recording | None = None
        self.px_per_mm = 1.0

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.recording is None:
            return
        signal, lane_px = self.recording.signal, _LANE_MM * self.px_per_mm
        lanes = min(len(signal.leads), max(1, int(self.height() / lane_px)))
        step = self.height() // max(1, int(self.height() / (lanes * lane_px + FOOTER_PX)))
        layout = StripLayout(
            *(self.width(), step + HEADER_PX, self.px_per_mm, 25.0, signal.sampling_rate_hz, 0),
            tuple(range(lanes)),
        )
        with QPainter(self) as painter:
            painter.translate(0, -HEADER_PX)  # there are no labels to make room for
            for _ in range(self.height() // step):
                painter.setClipRect(0, HEADER_PX, self.width(), step)
                painting.paint_paper(painter, layout)
                paint_footer(painter, layout, self.recording.clock)
                samples_mv = filtered(signal, layout.start, layout.span.stop)
                reach = reach_mv(samples_mv)
                painting.paint_leads(
                    painter, layout.fitted(reach, reach), self.recording, samples_mv
                )
                painter.translate(0, step)
                layout = replace(layout, start=layout.span.stop)


class OpeningScreen(QWidget):
    began = Signal()
    opened = Signal(object)
    """Carries the `Study`."""
    abandoned = Signal()

    def __init__(self, outbox: Outbox) -> None:
        super().__init__()
        self._outbox = outbox
        self._task: Task[Any] | None = None
        self.question: PatientQuestion | None = None
        self._answers: Sequence[edits.Edit] = ()
        self._analysed: Study | None = None
        self._name, self._stage = ElidedLabel(role="title"), ElidedLabel(role="muted")
        self._bar, self.strips = ProgressBar(), FirstStrips()
        self._paper = Panel(margin=4)
        self._paper.body.addWidget(self.strips)
        self.cancel_button = button(
            tr("Cancel"), self.abandon, tip=tr("Stop, and go back to the list")
        )
        # It would otherwise take the focus, and an early Space would cancel.
        self.cancel_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        heading = row(self._name, self._stage, STRETCH, self.cancel_button, spacing=14)
        layout = column(heading, self._bar, spacing=12, margin=16)
        self._middle = row(self._paper, spacing=12)
        layout.addLayout(self._middle, 1)
        self.setLayout(layout)

    def open_path(
        self,
        path: Path,
        options: OpenOptions | None = None,
        diary: Path | None = None,
        labels: Path | None = None,
    ) -> None:
        if is_study(path):
            self._begin(path.name)
            self._review(
                tr("Opening the study…"),
                lambda p: open_for_review(path, options, diary=diary, labels=labels, progress=p),
            )
            return

        def failed(error: Exception) -> None:
            if isinstance(error, DetailsNeeded):
                self.open_with_details(path, options, error)
            else:
                self._failed(error)

        self._begin(path.name)
        self._run(
            tr("Reading the recording…"),
            lambda progress: open_recording(path, options, glance=True, progress=progress),
            partial(self._look_up, diary=diary, labels=labels),
            failed,
        )

    def open_with_details(
        self, path: Path, options: OpenOptions | None = None, reason: DetailsNeeded | None = None
    ) -> None:
        if is_study(path):
            self.open_path(path)
        elif chosen := importing.ask_import_details(self.window(), path, options, reason=reason):
            self.open_path(path, chosen.options, chosen.diary, chosen.labels)
        elif self.isVisible():
            self.abandon()

    def open_demo(self) -> None:
        from workstation.simulation import demo_recording  # most runs never need it

        self._begin(tr("Simulated patient"))
        self._run(tr("Simulating 24 hours of ECG…"), demo_recording, self._look_up, self._failed)

    def escape(self) -> None:
        if self.question:
            self.question.skip()
        else:
            self.abandon()

    def abandon(self) -> None:
        self.stop()
        self.abandoned.emit()

    def stop(self) -> None:
        if self._task:
            self._task.cancel()
        if self._analysed:
            self._analysed.close()
        self._drop_question()
        self.strips.recording, self._analysed, self._answers = None, None, ()

    def _begin(self, name: str) -> None:
        self.stop()
        self._name.setText(name)
        self.began.emit()

    def _look_up(
        self, recording: Recording, diary: Path | None = None, labels: Path | None = None
    ) -> None:
        with suppress(HolterError):  # the analysis reports a damaged clinic file
            self.strips.recording = in_zone(recording, Clinic.load().zone)
        self.strips.update()
        self._run(
            tr("Reading the recording…"),
            lambda _: Home.of(recording, labels),
            partial(self._analyse, recording, diary, labels),
            self._failed,
        )

    def _analyse(
        self, recording: Recording, diary: Path | None, labels: Path | None, home: Home
    ) -> None:
        def again(answers: tuple[int, ...]) -> None:
            options = replace(recording.options, repeated_hour=answers)
            self._analyse(replace(recording, options=options), diary, labels, home)

        def failed(error: Exception) -> None:
            if isinstance(error, RepeatedHourNeeded):
                ask_repeated_hour(self.window(), error, again).rejected.connect(self.abandon)
            else:
                self._failed(error)

        if not (recording.simulated or home.path.exists() or recording.options.repeated_hour):
            self._ask_for_patient(recording)
        self._run(
            tr("Analysing the simulated ECG…") if recording.simulated else tr("Analysing…"),
            lambda p: open_for_review(recording, diary=diary, labels=labels, home=home, progress=p),
            self._opened,
            failed,
            Study.close,
        )

    def _ask_for_patient(self, recording: Recording) -> None:
        self.question = PatientQuestion(recording)
        self.question.answered.connect(self._answered)
        self._middle.addWidget(self.question)
        self.question.show()
        self.question.setFocus()

    def _answered(self, answers: Sequence[edits.Edit]) -> None:
        self._answers = answers
        self._drop_question()
        if self._analysed:
            self._opened(self._analysed)

    def _drop_question(self) -> None:
        if question := self.question:
            self.question = None
            self.setFocus()
            question.hide()
            question.deleteLater()

    def _review(self, stage: str, work: Callable[[Progress], Study]) -> None:
        self._run(stage, work, self._opened, self._failed, Study.close)

    def _run(
        self,
        stage: str,
        work: Callable[[Progress], Result],
        on_done: Callable[[Result], object],
        on_failed: Callable[[Exception], object],
        discard: Callable[[Result], object] | None = None,
    ) -> None:
        self._stage.setText(stage)
        self._bar.show_share(0)
        self._task = Task(self, work, on_done, self._bar.show_share, on_failed, discard)

    def _opened(self, study: Study) -> None:
        if self.question:
            self._analysed = study
            self._stage.setText(tr("The analysis is ready. Save or skip the patient to see it."))
            self._bar.show_share(1)
            return
        answers, self._analysed = self._answers, None
        self.stop()
        try:
            for edit in answers:
                study.apply(edit)
        except HolterError as error:
            messages.tell(
                self.window(), tr("The patient's details were not saved. {error}", error=error)
            )
        self.opened.emit(study)

    def _failed(self, error: Exception) -> None:
        window = self.window()
        if isinstance(error, StudyInUse):
            if being_sent := self._outbox.take_back(error.path):
                self._opened(being_sent)
                return
            if messages.confirm(window, str(error), tr("Open read-only")):
                self._review(
                    tr("Opening the study…"), lambda _: open_study(error.path, read_only=True)
                )
                return
        elif isinstance(error, RecordingMoved):
            if messages.confirm(window, str(error), tr("Locate the recording…")) and (
                found := importing.choose_recording(window)
            ):
                self._review(
                    tr("Checking the recording…"),
                    lambda _: open_study(error.path, recording_path=found),
                )
                return
        elif isinstance(error, HolterError):
            messages.tell(window, str(error))
        else:
            report(error)
        self.abandon()
