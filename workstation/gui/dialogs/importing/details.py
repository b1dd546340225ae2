"""Asks for what a file does not state: its sampling rate, its unit and which leads are ECG."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form, choice_field
from workstation.gui.dialogs.importing.files import PathField, choose_diary, choose_labels
from workstation.gui.dialogs.importing.preview import Glimpse, Preview, cause_of, glimpse
from workstation.gui.session.tasks import Task
from workstation.gui.style.controls import column, row, text_label
from workstation.language import ENGLISH, Text, join_text, numeral, tr, translated
from workstation.recording import DetailsNeeded, OpenOptions
from workstation.recording.text.cells import NumberStyle
from workstation.study.wording import unit_text

DATE_ORDERS = {Text("Day first: 31/12/2026"): True, Text("Month first: 12/31/2026"): False}

_UNITS = ("", unit_text("µV"), unit_text("mV"), Text("V", context="unit"))
_TYPING_MS = 250  # a judgement: longer than the gap between two keys, too short to feel like a wait


@dataclass(frozen=True)
class ImportChoice:
    """How to open a recording, and the diary and labels to bring in with it."""

    options: OpenOptions
    diary: Path | None = None
    labels: Path | None = None


def ask_import_details(
    parent: QWidget,
    path: Path,
    options: OpenOptions | None = None,
    reason: DetailsNeeded | None = None,
) -> ImportChoice | None:
    """Ask how to open the file, and wait for the answer; None for Cancel."""
    answers: list[ImportChoice] = []
    form, waiting = DetailsForm(parent, path, options or OpenOptions(), reason), QEventLoop()
    form.accepted.connect(lambda: answers.append(form.choice))
    form.finished.connect(waiting.quit)
    form.destroyed.connect(waiting.quit)
    form.open()
    waiting.exec()
    return answers[0] if answers else None


class DetailsForm(Form):
    def __init__(
        self, parent: QWidget, path: Path, options: OpenOptions, reason: DetailsNeeded | None = None
    ) -> None:
        super().__init__(
            parent,
            Text("Open a recording"),
            self._check,
            verb=Text("Open", context="button"),
            width=880,
        )
        self._path, self._chosen_leads = path, options.channels
        # The cause may lie further into a long file than the preview reads.
        self._refusals = {options: cause_of(reason, path)} if reason else {}
        self._task: Task[Glimpse] | None = None
        self._previewed: OpenOptions | None = None
        self._open_when_previewed = False
        rate_hz = options.sampling_rate_hz
        self.rate = QLineEdit(translated(numeral(rate_hz, ".10g")) if rate_hz else "", maxLength=20)
        self.unit = choice_field(_UNITS)
        self.unit.setEditable(True)
        self.unit.setCurrentText(translated(unit_text(options.unit or "")))
        self.unit.setToolTip(tr("Or the size of one count, such as 4.88 µV."))
        self.date_order = choice_field(())
        for text, day_first in {Text("As the file shows"): None, **DATE_ORDERS}.items():
            self.date_order.addItem(translated(text), day_first)
        self.date_order.setCurrentIndex([None, True, False].index(options.day_first))
        self.diary = PathField(choose_diary, path.parent, Text("None", context="diary"))
        self.labels = PathField(
            choose_labels, path.parent, Text("None: the engine labels the beats")
        )
        self.leads, self.preview = QListWidget(), Preview()
        self.leads.setAccessibleName(tr("ECG leads"))
        self.leads.setFixedWidth(180)
        self.notes = text_label(Text("Reading…"), "muted", wrap=True)
        self._lay_out()
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._typing.timeout.connect(self._refresh)
        self.rate.textChanged.connect(lambda: self._typing.start())
        self.unit.currentTextChanged.connect(lambda: self._typing.start())
        self.date_order.currentIndexChanged.connect(self._refresh)
        self.leads.itemChanged.connect(self._take_ticks)
        self._refresh()

    @property
    def choice(self) -> ImportChoice:
        return ImportChoice(self._options(), self.diary.path, self.labels.path)

    def accept(self) -> None:
        """Try the typed details on the file, and close only if it can be read with them."""
        if self._typing.isActive() or self._previewed is None:
            self._refresh()
        self._open_when_previewed = bool(self._task and self._task.running)
        if not self._open_when_previewed:
            super().accept()

    def _lay_out(self) -> None:
        self.body.addWidget(text_label(self._path.name, "heading", wrap=True))
        self.add_fields(
            {
                Text("Sampling rate, Hz"): self.rate,
                Text("Unit"): self.unit,
                Text("Dates"): self.date_order,
                Text("Diary"): self.diary,
                Text("Existing labels"): self.labels,
            }
        )
        leads = column(text_label(Text("ECG leads"), "muted"), self.leads, spacing=4)
        trace = column(text_label(Text("Preview"), "muted"), spacing=4)
        trace.addWidget(self.preview, 1)
        self.body.addLayout(row(leads, trace, spacing=14), 1)
        self.body.addWidget(self.notes)

    def _options(self) -> OpenOptions:
        typed = self.rate.text().lower().strip()
        for hertz in ("Hz", translated(unit_text("Hz"))):
            typed = typed.removesuffix(hertz.lower()).strip()
        rate_hz = NumberStyle().value(typed) if typed else None
        if rate_hz is not None and math.isnan(rate_hz):
            raise HolterError(Text("Write the sampling rate as a number, such as 130 or 513.6."))
        # The study stores an offered unit in English, and any other as it was typed.
        unit = self.unit.currentText().strip()
        unit = {translated(one): translated(one, ENGLISH) for one in _UNITS}.get(unit, unit)
        return OpenOptions(self._chosen_leads, rate_hz, unit or None, self.date_order.currentData())

    def _check(self) -> None:
        self._options()
        if self.preview.shown.problem:
            raise HolterError(self.preview.shown.problem)
        for path in filter(None, (self.diary.path, self.labels.path)):
            if not path.is_file():
                raise HolterError(Text("Cannot find {path}; check its name and folder.", path=path))

    def _take_ticks(self) -> None:
        items = (self.leads.item(number) for number in range(self.leads.count()))
        ticked = (item.text() for item in items if item.checkState() is Qt.CheckState.Checked)
        self._chosen_leads = tuple(ticked)
        self._refresh()

    def _refresh(self) -> None:
        self._typing.stop()
        self._previewed = None
        if self._task:
            self._task.cancel()
        try:
            path, options = self._path, self._options()
        except HolterError as error:
            self.complain(str(error))
            return
        self._task = Task(self, lambda _: glimpse(path, options), lambda g: self._show(options, g))

    def _show(self, options: OpenOptions, shown: Glimpse) -> None:
        self._previewed = options
        if not shown.problem and options in self._refusals:
            shown = replace(shown, problem=self._refusals[options])
        self.preview.show_glimpse(shown)
        self.complain(shown.problem)
        recording = shown.recording
        if shown.channel_names:
            used = [lead.name for lead in recording.signal.leads] if recording else []
            self._list_channels(shown.channel_names, used or list(self._chosen_leads))
        notes: list[str] = []
        if recording and not shown.problem:
            rate = numeral(recording.signal.sampling_rate_hz)
            self.rate.setPlaceholderText(
                "" if options.sampling_rate_hz else tr("{rate}, from the file", rate=rate)
            )
            start = (
                recording.clock.full_text(0) if recording.clock.start_time else Text("not given")
            )
            read = Text(
                "{format}, {rate} Hz, start {start}.",
                format=recording.format,
                rate=rate,
                start=start,
            )
            notes = [read, *recording.warnings]
        if recording and (typed := self.unit.lineEdit()):
            known = all(lead.calibrated for lead in recording.signal.leads)
            typed.setPlaceholderText(
                tr("From the file") if known else tr("Not known: opens UNCALIBRATED")
            )
        self.notes.setText(translated(join_text(" ", notes)))
        if self._open_when_previewed:
            self.accept()

    def _list_channels(self, names: tuple[str, ...], ticked: list[str]) -> None:
        with QSignalBlocker(self.leads):
            for number, name in enumerate(names):
                item = self.leads.item(number) or QListWidgetItem(name, self.leads)
                item.setCheckState(
                    Qt.CheckState.Checked if name in ticked else Qt.CheckState.Unchecked
                )
        self.leads.viewport().update()
