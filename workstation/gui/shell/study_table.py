"""The model of the list of studies. A row's text is made only when the row is shown."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics

from workstation.gui.shell.banner import length_text
from workstation.gui.style import theme
from workstation.gui.style.controls import plain_tip
from workstation.language import Text, tr, translated
from workstation.study import Status
from workstation.study.summary import StudySummary
from workstation.study.wording import share

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_COLUMNS = (
    Text("Patient"),
    Text("ID", context="study list"),
    Text("Serious findings", context="study list"),
    Text("Recording", context="study list"),
    Text("Start", context="study list"),
    Text("Length", context="study list"),
    Text("Status"),
    Text("Added", context="study list"),
)
_PATIENT, FINDINGS_COLUMN, _STATUS, _ADDED = 0, 2, 6, 7
_NOT_KNOWN = Text("Open the study to see its findings. They are listed here after its next edit.")
_END_LETTERS = 16
_ROOT = QModelIndex()


class StudyTable(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.rows: Sequence[StudySummary] = ()
        self._being_sent: set[Path | None] = set()
        self._cells: dict[int, list[dict[int, object]]] = {}

    def show(self, rows: Sequence[StudySummary], being_sent: set[Path | None]) -> None:
        self.beginResetModel()
        self.rows, self._being_sent, self._cells = rows, being_sent, {}
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(_COLUMNS)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> object:
        return translated(_COLUMNS[section]) if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        if (line := index.row()) not in self._cells:
            self._cells[line] = _cells(self.rows[line], self.rows[line].path in self._being_sent)
        return self._cells[line][index.column()].get(role)


def _cells(summary: StudySummary, being_sent: bool) -> list[dict[int, object]]:
    colours, patient, bold = theme.current(), summary.patient, theme.font(bold=True)
    name = " ".join(filter(None, (patient.name, tr("(simulated)") if summary.simulated else "")))
    findings, (status, status_colour) = _findings(summary), _status(summary, being_sent)
    texts = (
        _short(name) or tr("Unnamed"),
        _short(patient.id),
        "   ".join(findings)
        or (
            tr("Not known", context="findings")
            if summary.serious is None
            else tr("None found", context="findings")
        ),
        _short(summary.recording_name),
        translated(summary.start_to_the_minute),
        "" if summary.problem else length_text(summary.duration_s),
        status,
        tr("{at:%Y-%m-%d %H:%M}", at=summary.created_at.astimezone()),
    )
    cells: list[dict[int, object]] = [{Role.DisplayRole: text} for text in texts]
    # Two lines for the findings. Rows of one height need not be measured to be scrolled past.
    cells[FINDINGS_COLUMN][Role.SizeHintRole] = QSize(0, 2 * QFontMetrics(bold).lineSpacing() + 10)
    about_file = translated(summary.problem) or str(summary.path)
    unknown = _NOT_KNOWN if summary.serious is None and not summary.problem else ""
    for column, colour, is_bold, tip in (
        (
            _PATIENT,
            colours.text if patient.name else colours.muted,
            True,
            f"{name}\n{about_file}".strip(),
        ),
        (
            FINDINGS_COLUMN,
            colours.danger if findings else colours.muted,
            findings,
            "\n".join(dict.fromkeys((*findings, *_all_translated(summary.urgent)))) or unknown,
        ),
        (_STATUS, status_colour, True, "\n".join(_all_translated(summary.unsent)) or about_file),
        (
            _ADDED,
            colours.text,
            False,
            tr("Last changed {at:%Y-%m-%d %H:%M}", at=summary.changed_at.astimezone()),
        ),
    ):
        cells[column][Role.ForegroundRole] = colour
        cells[column][Role.FontRole] = bold if is_bold else None
        cells[column][Role.ToolTipRole] = plain_tip(tip) if tip else None
    return cells


def _short(text: str) -> str:
    """Cut the middle out of a long name, to leave room for the findings. Either end may matter."""
    line = " ".join(text.split())
    return (
        line
        if len(line) <= 2 * _END_LETTERS
        else f"{line[:_END_LETTERS]}…{line[-_END_LETTERS + 1 :]}"
    )


def _all_translated(texts: Sequence[str]) -> list[str]:
    return [translated(text) for text in texts]


def _findings(summary: StudySummary) -> list[str]:
    lines = [f"▲ {title}" for title in _all_translated(summary.serious or ())]
    lines = lines or _all_translated(summary.urgent)
    if summary.mostly_unread:
        read = summary.analysed_share
        lines.append(
            tr("Only {share} could be analysed", share=share(100 * read))
            if read
            else tr("Nothing could be analysed")
        )
    return [tr("URGENT"), *lines] if summary.urgent and not summary.signed else lines


def _status(summary: StudySummary, being_sent: bool) -> tuple[str, QColor]:
    colours = theme.current()
    if summary.problem:
        return tr("Cannot be read"), colours.danger
    if being_sent:
        return tr("Sending…"), colours.accent
    if summary.unsent:
        return tr("Signed, NOT SENT"), colours.danger
    tones = {
        Status.NEW: colours.muted,
        Status.EDITED: colours.accent,
        Status.REVIEWED: colours.text,
    }
    return translated(summary.status.title), tones.get(summary.status, colours.good)
