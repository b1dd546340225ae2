"""Sends reports in the background, and goes on when their study has left the screen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal

from workstation.clinic.connections import Connections, Destination
from workstation.clinic.sending import Dispatch, report_of
from workstation.errors import HolterError
from workstation.gui.session.preferences import paper_language, preferred_paper
from workstation.gui.session.tasks import Task, report
from workstation.language import Text, tr
from workstation.progress import Progress
from workstation.study import Study
from workstation.study.edits import RecordSending
from workstation.study.edits.signing import SignedReport

Result = TypeVar("Result")


@dataclass(frozen=True)
class _Errand:
    study: Study
    destinations: tuple[str, ...]


class Outbox(QObject):
    changed = Signal()
    """An attempt has begun or ended."""
    announced = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._errands: dict[Task[Any], _Errand] = {}
        self._put_away: list[Study] = []
        """Studies that are off the screen, and stay open until their results are noted."""

    @property
    def paths(self) -> set[Path | None]:
        """The files of the studies that are being sent."""
        return {errand.study.path for errand in self._errands.values()}

    def under_way(self, study: Study) -> set[str]:
        """The destinations to which this study is being sent."""
        errands = (errand for errand in self._errands.values() if errand.study is study)
        return {name for errand in errands for name in errand.destinations}

    def send(self, study: Study, destinations: Sequence[Destination], own: Connections) -> None:
        """Start sending, and return at once. Raises `HolterError` if the study is not signed."""
        signature = study.review.signature

        def dispatch(signed: SignedReport) -> None:
            if study.review.signature != signature:
                raise HolterError(Text("The study was reopened, so its report was not sent."))
            for destination in destinations:
                work = Dispatch.begin(study, signed, destination, own).deliver
                self._start(study, [destination], work, partial(self._note, study))

        self._start(
            study, destinations, report_of(study, preferred_paper(), paper_language()), dispatch
        )

    def close_when_sent(self, study: Study) -> None:
        self._put_away.append(study)
        self._close_finished()

    def take_back(self, path: Path) -> Study | None:
        """The study at this path, if it is being kept open only to be sent."""
        study = next((one for one in self._put_away if one.path == path), None)
        if study:
            self._put_away.remove(study)
        return study

    def finish(self) -> None:
        """Wait for every answer, so that none is lost when the program ends."""
        while self._errands:
            next(iter(self._errands)).wait()

    def _start(
        self,
        study: Study,
        destinations: Sequence[Destination],
        work: Callable[[Progress], Result],
        then: Callable[[Result], object],
    ) -> None:
        def end(act: Callable[[Any], object], outcome: object) -> None:
            del self._errands[task]
            try:
                act(outcome)
            except HolterError as error:
                report(error)
            finally:
                self._close_finished()
                self.changed.emit()

        task = Task(self, work, partial(end, then), on_failed=partial(end, report))
        self._errands[task] = _Errand(study, tuple(one.title for one in destinations))
        self.changed.emit()

    def _note(self, study: Study, ending: RecordSending) -> None:
        study.apply(ending)
        if study in self._put_away:  # the study on screen may be another patient's
            whose = study.review.patient.name or tr("Recording {name}", name=study.recording.name)
            self.announced.emit(tr("{name}: {outcome}", name=whose, outcome=ending.attempt.text))

    def _close_finished(self) -> None:
        for study in [one for one in self._put_away if not self.under_way(one)]:
            self._put_away.remove(study)
            study.close()
