"""Goes to a time that the operator types."""

import re
import unicodedata

from PySide6.QtWidgets import QLineEdit, QWidget

from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form
from workstation.gui.session import navigation
from workstation.gui.session.session import Session
from workstation.language import Text
from workstation.recording import Recording
from workstation.recording.clock import SECONDS_PER_DAY

_TIME = re.compile(r"(\+)?\s*(\d{1,4})[:.]([0-5]\d)(?:[:.]([0-5]\d))?")


def go_to_time(parent: QWidget, session: Session) -> None:
    """Ask for a time, and move the cursor there."""
    clock = session.recording.clock
    typed = QLineEdit(clock.time_text(session.cursor))
    typed.selectAll()
    note = (
        Text("The file gives no time of day, so this is the time since the start.")
        if clock.start_time is None
        else Text(
            "A time of day, on the day nearest the cursor. With + before it, the time since the "
            "start."
        )
    )

    def go() -> None:
        position = position_of(typed.text(), session.recording, session.cursor)
        navigation.go_near(session, position, clock.position(1))

    form = Form(
        parent, Text("Go to a time"), go, verb=Text("Go", context="button"), note=note, width=400
    )
    form.add_fields({Text("HH:MM:SS"): typed})
    form.open()


def position_of(text: str, recording: Recording, near: int) -> int:
    """The sample at a typed time. If that time occurs more than once, the one nearest `near`."""
    clock, duration_s = recording.clock, recording.signal.duration_s
    # A Chinese input method types a full-width colon.
    if not (match := _TIME.fullmatch(unicodedata.normalize("NFKC", text).strip())):
        raise HolterError(Text("Write the time as HH:MM or HH:MM:SS."))
    typed_s = int(match[2]) * 3600 + int(match[3]) * 60 + int(match[4] or 0)
    if match[1] or clock.start_time is None:
        elapsed_s = [float(typed_s)]
    else:
        days = clock.day_number(recording.signal.sample_count) * (typed_s < SECONDS_PER_DAY)
        watch_s = [typed_s + day * SECONDS_PER_DAY for day in range(days)]
        elapsed_s = [at_s for shown_s in watch_s for at_s in clock.elapsed_at(shown_s)]
    within = [clock.position(at_s) for at_s in elapsed_s if 0 <= at_s < duration_s]
    if not within:
        last = clock.full_text(recording.signal.sample_count - 1)
        raise HolterError(
            Text("The recording runs from {first} to {last}.", first=clock.full_text(0), last=last)
        )
    return min(within, key=lambda position: abs(position - near))
