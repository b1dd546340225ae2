"""The list of kinds, and the list of the chosen kind's entries."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen, QPolygonF

from workstation.analysis import Label
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, draw_text, text_width
from workstation.gui.widgets.fitted_text import draw_within
from workstation.gui.widgets.row_list import RowList, paint_highlight, paint_place
from workstation.language import Text, numeral
from workstation.paper.colours import PATIENT_MARK_COLOUR
from workstation.study.event_sections import Entry, Pile, Section, time_of
from workstation.study.findings import Event, EventKind, Severity, Verdict
from workstation.study.ticks import moment_text

_TITLE_SHARE = 0.47
_WIDEST_TITLE_PX = 230


def severity_colour(severity: Severity) -> QColor:
    colours = theme.current()
    return (colours.muted, colours.accent, colours.warning, colours.danger)[severity]


class _PickedList(RowList):
    picked = Signal(int)

    def __init__(self, row_px: int) -> None:
        super().__init__(row_px)
        self.current: int | None = None

    def make_current(self, index: int | None) -> None:
        self.current = index
        self.reveal(index)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (index := self.index_at(event.position())) is not None:
            self.picked.emit(index)


class SectionList(_PickedList):
    def __init__(self) -> None:
        super().__init__(25)
        self.sections: Sequence[Section] = ()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            super().mousePressEvent(event)

    @property
    def widest_title_px(self) -> int:
        return max((text_width(one.title, theme.font()) for one in self.sections), default=0)

    def show_sections(self, sections: Sequence[Section]) -> None:
        self.sections = sections
        self.set_count(len(sections))

    def paint_row(self, painter: QPainter, index: int, area: QRectF) -> None:
        colours, section, y = theme.current(), self.sections[index], area.center().y()
        if chosen := index == self.current:
            paint_place(painter, area.adjusted(0, 1, -2, -1))
        left, font = 8, theme.font(14, chosen or section.key is Pile.QUEUE)
        if isinstance(section.key, EventKind):
            left = 26
            _paint_sign(painter, QPointF(13, y), section.key, section.severity or Severity.INFO)
        done = bool(section.entries) and not section.open
        count, colour = numeral(section.standing, ","), colours.good if done else colours.muted
        box = draw_text(painter, area.right() - 9, y, count, colour, font, Align.AlignRight)
        if done:
            _paint_tick(painter, QPointF(box.left() - 10, y))
        colour = colours.text if section.standing else colours.muted
        draw_within(painter, left, box.left() - (19 if done else 5), y, section.title, colour, font)


class EntryList(_PickedList):
    def __init__(self, session: Session) -> None:
        super().__init__(25)
        self._session = session
        self.entries: Sequence[Entry] = ()

    @property
    def highlighted(self) -> int | None:
        """The open entry's row, for as long as that entry is the selection."""
        index, subject = self.current, self._session.selection.subject
        return index if index is not None and self.entries[index] is subject else None

    def show_entries(self, entries: Sequence[Entry]) -> None:
        self.entries = entries
        self.set_count(len(entries))

    def paint_row(self, painter: QPainter, index: int, area: QRectF) -> None:
        colours, entry, y = theme.current(), self.entries[index], area.center().y()
        session, font, small = self._session, theme.font(), theme.font(13)
        if index == self.highlighted:
            paint_highlight(painter, area.adjusted(0, 1, -2, -1))
        elif index == self.current:
            paint_place(painter, area.adjusted(0, 1, -2, -1))
        rejected = isinstance(entry, Event) and entry.verdict is Verdict.REJECTED
        if isinstance(entry, Event):
            _paint_sign(painter, QPointF(13, y), entry.kind, entry.severity)
        else:
            self._paint_letter(painter, entry.position, y)
        start = time_of(entry)
        time = moment_text(session.recording.clock, session.review.extent, start)
        after_time = draw_text(painter, 26, y, time, colours.muted, small).right() + 6
        left = max(82 if len(time) <= 8 else 128, after_time)
        right = self._paint_state(painter, entry, area)
        middle = left + min((area.width() - left) * _TITLE_SHARE, _WIDEST_TITLE_PX)
        colour = colours.muted if rejected else colours.text
        title = draw_within(painter, left, right, y, entry.title, colour, font)
        if rejected:  # text that is shaped in advance takes no line from its font
            painter.drawLine(QLineF(title.left(), y + 1, title.right(), y + 1))
        detail = entry.detail if isinstance(entry, Event) else entry.reason
        # The details form a column, which a long one leaves rather than be cut short.
        left = max(min(middle, right - text_width(detail, small)), title.right() + 10)
        draw_within(painter, left, right, y, detail, colours.muted, small)

    def _paint_letter(self, painter: QPainter, position: int, y: float) -> None:
        if (row := self._session.row_at(position)) is not None:
            label = Label(self._session.beats.label[row])
            colour, bold = theme.current().label(label), theme.font(13, True)
            draw_text(painter, 13, y, label.letter, colour, bold, Align.AlignHCenter)

    def _paint_state(self, painter: QPainter, entry: Entry, area: QRectF) -> float:
        """Paint the verdict, and a badge if a kept strip shows it. Returns the text's limit."""
        colours, right, y = theme.current(), area.right() - 8, area.center().y()
        if not isinstance(entry, Event):
            return right
        if entry.verdict is Verdict.CONFIRMED:
            _paint_tick(painter, QPointF(right - 6, y))
            right -= 20
        words = (
            [(Text("removed", context="badge of an event"), colours.muted)]
            if entry.verdict is Verdict.REJECTED
            else []
        )
        if any(s.span.start <= entry.position < s.span.stop for s in self._session.review.strips):
            words.append((Text("kept", context="badge of an event"), colours.good))
        for word, colour in words:
            font, wash = theme.font(11, True), theme.faded(colour, 0.14)
            box = draw_text(painter, right - 4, y, word, colour, font, Align.AlignRight, wash)
            right = box.left() - 9
        return right


def _paint_sign(painter: QPainter, middle: QPointF, kind: EventKind, severity: Severity) -> None:
    """Paint the severity's symbol. Each has its own shape, so that colour is not the only sign."""
    colour, x, y = severity_colour(severity), middle.x(), middle.y()
    corners: list[tuple[float, float]] = []
    if kind is EventKind.PATIENT_MARK:
        colour, corners = theme.current().of(PATIENT_MARK_COLOUR), [(-4, -3), (4, -3), (0, 4)]
    elif severity is Severity.CRITICAL:
        corners = [(-5.5, 4.5), (5.5, 4.5), (0, -5.5)]
    elif severity is Severity.SERIOUS:
        corners = [(-4.5, 0), (0, -4.5), (4.5, 0), (0, 4.5)]
    painter.setPen(QPen(colour, 1.2))
    painter.setBrush(colour if severity > Severity.INFO or corners else Qt.BrushStyle.NoBrush)
    if corners:
        painter.drawPolygon(QPolygonF([QPointF(x + dx, y + dy) for dx, dy in corners]))
    else:
        painter.drawEllipse(middle, 3, 3)
    painter.setBrush(Qt.BrushStyle.NoBrush)


def _paint_tick(painter: QPainter, middle: QPointF) -> None:
    painter.setPen(QPen(theme.current().good, 1.8, c=Qt.PenCapStyle.RoundCap))
    x, y = middle.x(), middle.y()
    painter.drawLines([QLineF(x - 4, y, x - 1, y + 3), QLineF(x - 1, y + 3, x + 5, y - 4)])
