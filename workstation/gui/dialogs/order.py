"""The fields of the order, and of the hook-up time."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QPlainTextEdit, QWidget

from workstation.clinic.worklist_item import WorklistItem
from workstation.errors import HolterError
from workstation.gui.dialogs.form import choice_field, text_box
from workstation.language import Text, numeral, tr, translated
from workstation.recording.clock import parse_start
from workstation.study import Study, edits
from workstation.study.order import Order, Pacemaker

_DIARY_CHOICES = (
    "",
    Text("stay where they are in the ECG"),
    Text("keep their clock times, and move"),
)
_MOVING = 2  # the last of those choices


class OrderFields:
    def __init__(self, order: Order) -> None:
        self._indication, self._medication = text_box(order.indication), text_box(order.medication)
        self._notes = text_box(order.notes)
        self._pacemaker = choice_field(answer.title for answer in Pacemaker)
        self._pacemaker.setCurrentIndex(list(Pacemaker).index(order.pacemaker))
        rate = translated(numeral(order.lower_rate_bpm)) if order.lower_rate_bpm else ""
        self._lower_rate = QLineEdit(rate, placeholderText=tr("bpm, if known"))
        self._known_af = QCheckBox(tr("The patient is known to have AF or flutter"))
        self._known_af.setChecked(order.known_af)
        self._referrer, self.number = QLineEdit(order.referrer), QLineEdit(order.number)
        self._recorder = QLineEdit(order.recorder)
        self._scheduled = order.scheduled
        self.administrative: dict[str, QWidget] = {
            Text("Referred by"): self._referrer,
            Text("Order number"): self.number,
            Text("Recorder"): self._recorder,
        }
        self.clinical: dict[str, QWidget] = {
            Text("Indication"): self._indication,
            Text("Medication"): self._medication,
            Text("Pacemaker"): self._pacemaker,
            Text("Its lower rate"): self._lower_rate,
            Text("Known AF"): self._known_af,
            Text("Notes"): self._notes,
        }

    def typed(self, patient_id: str) -> Order:
        rate = self._lower_rate.text().strip()
        if rate and not rate.isdecimal():
            raise HolterError(Text("Write the pacemaker's lower rate as a whole number, like 60."))
        number, scheduled = self.number.text().strip(), self._scheduled
        order = Order(
            indication=_text(self._indication),
            medication=_text(self._medication),
            pacemaker=list(Pacemaker)[self._pacemaker.currentIndex()],
            lower_rate_bpm=float(rate) if rate else None,
            known_af=self._known_af.isChecked(),
            referrer=self._referrer.text().strip(),
            number=number,
            recorder=self._recorder.text().strip(),
            notes=_text(self._notes),
            scheduled=scheduled if scheduled and scheduled.accession_number == number else None,
        )
        order.require_of(patient_id)
        return order

    def fill_in(self, item: WorklistItem) -> None:
        """Take the order from the worklist. A typed indication stays, as it is usually fuller."""
        if self._scheduled and self._scheduled.patient_id != item.patient.id:
            self._referrer.clear()  # these came with another patient's order
            self._indication.clear()
        self._scheduled = item.scheduled
        self.number.setText(item.scheduled.accession_number)
        self._referrer.setText(item.referrer or self._referrer.text())
        self._indication.setPlainText(_text(self._indication) or item.reason)


class HookUpFields:
    def __init__(self, study: Study) -> None:
        clock, self._of_file = study.review.clock, study.original.clock
        self._shown = translated(clock.start_words) if clock.start_time is not None else ""
        self._date = clock.start_date
        self._start = QLineEdit(self._shown, placeholderText=tr("YYYY-MM-DD HH:MM"))
        self._start.setToolTip(
            tr("The file's is {start}. Clear this to use it.", start=self._of_file.start_words)
        )
        self.by_name: dict[str, QWidget] = {Text("Hook-up time"): self._start}
        self._diary: QComboBox | None = None
        if self._shown and any(mark.text for mark in study.review.marks):
            self._diary = diary = choice_field(_DIARY_CHOICES)
            diary.setEnabled(False)
            self._start.textChanged.connect(lambda text: diary.setEnabled(text != self._shown))
            self.by_name[Text("Diary entries")] = diary

    def edit(self) -> edits.SetHookUp | None:
        """The edit for the typed time; None if unchanged. A time without a date keeps the date."""
        if (text := self._start.text().strip()) == self._shown:
            return None
        start, day = (
            parse_start(text) if text else (self._of_file.start_time, self._of_file.start_date)
        )
        if self._diary is not None and not self._diary.currentIndex():
            self._diary.setFocus()
            raise HolterError(
                Text(
                    "Say what the diary entries do. Those that were written down with a clock time "
                    "must move; those made with the recorder's button, or at the cursor, must stay."
                )
            )
        moving = self._diary is not None and self._diary.currentIndex() == _MOVING
        return edits.SetHookUp(start, (day or self._date) if text else day, moving)


def _text(box: QPlainTextEdit) -> str:
    return box.toPlainText().strip()
