"""Exports the open study's results, or a range of its signal."""

import os
from collections.abc import Callable
from enum import Enum, auto
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QLineEdit, QStackedWidget, QWidget

from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form, choice_field
from workstation.gui.dialogs.importing.files import PathField, choose_folder
from workstation.gui.session.session import Session
from workstation.gui.session.tasks import run_with_progress
from workstation.gui.style.controls import STRETCH, Choice, check_box, column, text_label
from workstation.gui.widgets import messages
from workstation.language import Text, join_text, translated
from workstation.progress import Progress
from workstation.recording import Span
from workstation.study.exports import Result, write_excerpt, write_results
from workstation.study.exports.excerpt import excerpt_targets, renaming_text
from workstation.study.exports.results import result_targets
from workstation.study.exports.targets import Targets, require_free

_RESULT_TITLES = {
    Result.ANNOTATIONS: Text("Beats and rhythms, as WFDB annotations"),
    Result.BEATS: Text("Every beat, as CSV"),
    Result.RR: Text("RR intervals, as CSV"),
    Result.EPISODES: Text("Episodes and patient marks, as CSV"),
    Result.HOURLY: Text("The hourly table, as CSV"),
    Result.FINDINGS: Text("All findings with the patient's details, as JSON"),
}
_SIGNAL_FORMATS = {".edf": "EDF+", ".hea": "WFDB"}
_ANONYMOUS_NAME = "excerpt"


class Subject(Enum):
    RESULTS = auto()
    SIGNAL = auto()


_SUBJECTS = {Subject.RESULTS: Text("Results"), Subject.SIGNAL: Text("Signal")}


def show_export(parent: QWidget, session: Session) -> None:
    """Ask what to export and where, and write it in the background."""
    ExportForm(parent, session).open()


class ExportForm(Form):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(
            parent,
            Text("Export", context="title"),
            self._export,
            verb=Text("Export", context="button"),
            width=560,
        )
        self._parent, self._session = parent, session
        self.results = {result: check_box(title, True) for result, title in _RESULT_TITLES.items()}
        self.signal_format = Choice(_SIGNAL_FORMATS, ".edf", lambda _: None)
        self._spans = _ranges(session)
        self.range = choice_field(self._spans)
        self.anonymous = check_box(
            Text("Remove the patient's name, identifiers, dates and diary text")
        )
        self.anonymous.toggled.connect(self._suggest_name)
        self._pages = QStackedWidget()
        for parts in (
            self.results.values(),
            (
                self.signal_format,
                text_label(Text("Range", context="of time"), "muted"),
                self.range,
                self.anonymous,
            ),
        ):
            page = QWidget()
            page.setLayout(column(*parts, STRETCH))
            self._pages.addWidget(page)
        self.subject = Choice(_SUBJECTS, Subject.RESULTS, self._turn_to)
        place = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        self.folder = PathField(choose_folder, Path(place))
        self.folder.typed.setText(place)
        self.name = QLineEdit(session.recording.name)
        self.body.addWidget(self.subject)
        self.body.addWidget(self._pages)
        self.add_fields({Text("Folder"): self.folder, Text("Name", context="of a file"): self.name})

    def _turn_to(self, subject: Subject) -> None:
        self._pages.setCurrentIndex(list(Subject).index(subject))
        self._suggest_name()

    def _suggest_name(self) -> None:
        """Give an anonymous excerpt a neutral name, as recordings are often named for patients."""
        own = self._session.recording.name
        hidden = self.subject.value is Subject.SIGNAL and self.anonymous.isChecked()
        if self.name.text() in (own, _ANONYMOUS_NAME):
            self.name.setText(_ANONYMOUS_NAME if hidden else own)

    def _export(self) -> None:
        folder, name, session = self.folder.path, self.name.text().strip(), self._session
        if folder is None or not name or set(name) & set("/\\\0"):
            raise HolterError(Text("Give a folder, and a name without slashes."))
        targets, work = self._plan(folder, name)
        require_free(targets, session.study.original)
        files = list(targets)
        if present := [file.name for file in files if os.path.exists(file)]:  # noqa: PTH110
            question = Text("{path} already has {names}.", path=folder, names=", ".join(present))
            if not messages.confirm(self, question, Text("Replace")):
                raise HolterError(Text("Nothing was written; choose another name or folder."))

        def done(_: None) -> None:
            written = sum(file.exists() for file in files)
            said = Text(
                "Exported {n:,} file to {path}.",
                "Exported {n:,} files to {path}.",
                n=written,
                path=folder,
            )
            renamed = files[0].suffix == ".hea" and files[0].stem != name
            session.say(
                translated(join_text(" ", (said, renaming_text(files[0]) if renamed else "")))
            )

        run_with_progress(self._parent, Text("Exporting…"), work, done)

    def _plan(self, folder: Path, name: str) -> tuple[Targets, Callable[[Progress], None]]:
        study = self._session.study
        if self.subject.value is Subject.SIGNAL:
            path, span = folder / f"{name}{self.signal_format.value}", self._chosen_span
            anonymous = self.anonymous.isChecked()
            return excerpt_targets(path), lambda progress: write_excerpt(
                study, path, span, anonymous=anonymous, progress=progress
            )
        ticked = [result for result, box in self.results.items() if box.isChecked()]
        if not ticked:
            raise HolterError(Text("Tick at least one result to export."))
        targets = {result: result.path_in(folder, name) for result in ticked}
        return result_targets(targets), lambda progress: write_results(study, targets, progress)

    @property
    def _chosen_span(self) -> Span:
        return list(self._spans.values())[self.range.currentIndex()]


def _ranges(session: Session) -> dict[str, Span]:
    clock, whole = session.recording.clock, session.review.extent
    named = {
        Text("The selection"): session.selection.span,
        Text("The strip"): session.strip_span,
        Text("Everything"): whole,
    }
    spans = {
        name: Span(max(span.start, 0), min(span.stop, whole.stop))
        for name, span in named.items()
        if span and span.overlap(whole)
    }
    return {
        Text(
            "{range}: {start} to {end}",
            range=name,
            start=clock.full_text(span.start),
            end=clock.full_text(span.stop),
        ): span
        for name, span in spans.items()
    }
