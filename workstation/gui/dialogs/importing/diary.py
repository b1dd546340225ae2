"""Adds a patient's diary to the open study."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QTreeWidgetItem, QWidget

from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form
from workstation.gui.dialogs.importing.details import DATE_ORDERS
from workstation.gui.dialogs.importing.files import choose_diary
from workstation.gui.dialogs.importing.preview import cause_of
from workstation.gui.dialogs.importing.repeated_hour import ask_repeated_hour
from workstation.gui.session.session import Session
from workstation.gui.style.controls import Choice, flat_list
from workstation.language import Text, tr, translated
from workstation.recording.diary import Diary, read_diary
from workstation.recording.errors import DateOrderNeeded, RepeatedHourNeeded
from workstation.study import edits


def import_diary(parent: QWidget, session: Session) -> None:
    """Ask for a diary file, settle any unclear dates, and add its entries as patient marks."""
    if session.study.refusal:
        raise HolterError(session.study.refusal)
    if path := choose_diary(parent, session.recording.path.parent):
        _read(parent, session, path, session.recording.options.day_first)


def _read(
    parent: QWidget,
    session: Session,
    path: Path,
    day_first: bool | None,
    repeated_hour: tuple[int, ...] = (),
) -> None:
    try:
        diary = read_diary(path, session.recording, day_first, repeated_hour)
    except DateOrderNeeded as error:
        _ask_date_order(parent, session, path, cause_of(error, path))
    except RepeatedHourNeeded as question:
        ask_repeated_hour(parent, question, partial(_read, parent, session, path, day_first))
    else:
        _confirm(parent, session, diary)


def _ask_date_order(parent: QWidget, session: Session, path: Path, cause: str) -> None:
    order = Choice(
        {day_first: text for text, day_first in DATE_ORDERS.items()}, True, lambda _: None
    )

    def read() -> None:
        _read(parent, session, path, order.value)

    form = Form(parent, Text("Import a diary"), read, verb=Text("Continue"), note=cause)
    form.body.addWidget(order)
    form.open()


def _confirm(parent: QWidget, session: Session, diary: Diary) -> None:
    """Show the time of each entry, and ask before adding them as patient marks."""

    def add() -> None:
        if session.apply(edits.AddMarks(diary.marks, diary.warnings)):
            session.say(
                tr(
                    "The diary gave {n:,} patient mark.",
                    "The diary gave {n:,} patient marks.",
                    n=len(diary.marks),
                )
            )

    entries = flat_list([Text("Time"), Text("Entry", context="of a diary")])
    for mark in diary.marks:
        QTreeWidgetItem(
            entries, [translated(session.recording.clock.full_text(mark.position)), mark.text]
        )
    form = Form(parent, Text("Import a diary"), add, verb=Text("Add the marks"), width=620)
    form.body.addWidget(entries)
    form.add_warnings(diary.warnings, tallest_px=300)
    form.open()
