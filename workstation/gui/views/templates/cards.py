"""One card per template: its name, count, typical beat and spread."""

from functools import lru_cache, partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPen

from workstation.arrays import Positions
from workstation.gui.session.session import Session
from workstation.gui.session.tasks import Task, in_idle_time, report
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, clear_image, draw_text, draw_trace, polygon
from workstation.gui.widgets.beat_grid import stacked
from workstation.gui.widgets.tile_grid import TileGrid
from workstation.language import Text, numeral, tr
from workstation.progress import Progress
from workstation.recording import RecordingError
from workstation.study.beat_shapes import Sketch, sketch
from workstation.study.beat_windows import BeatWindows, extent_mv
from workstation.study.findings import Template

_CAPTION_PX = 22
_FOOT_PX = 15
_DRAG_PX = 12
_MOST_SKETCHES_KEPT = 500

Members = tuple[int, int]


def members_key(positions: Positions) -> Members:
    """A cache key for a group of beats, which does not depend on their template's name."""
    return len(positions), int(positions.sum())


def report_unless_unreadable(error: Exception) -> None:
    """Report an error, unless the recording cannot be read: the strip already says that."""
    if not isinstance(error, RecordingError):
        report(error)


class Cards(TileGrid):
    picked = Signal(int, Qt.KeyboardModifier)
    dropped = Signal(int, int)
    """The card that was dragged, and the one that it was dropped on."""

    def __init__(self, session: Session) -> None:
        super().__init__(QSize(106, 104), Text("No beats were found"))
        self._session = session
        self.templates: tuple[Template, ...] = ()
        self.current: int | None = None
        self.selected: set[int] = set()
        self.leads: tuple[int, ...] = ()
        self._windows: BeatWindows | None = None
        self._sketches: dict[Members, Sketch] = {}
        self._task: Task[dict[Members, Sketch]] | None = None
        self._pressed: tuple[int, QPointF] | None = None
        self._dragged_to: QPointF | None = None

    @property
    def busy(self) -> bool:
        return bool(self._task and self._task.running)

    def show_templates(self, templates: tuple[Template, ...], windows: BeatWindows) -> None:
        if windows != self._windows or len(self._sketches) > _MOST_SKETCHES_KEPT:
            self.rest()
            self._sketches.clear()
        self.templates, self._windows = templates, windows
        self.set_count(len(templates))

    def rest(self) -> None:
        if self._task:
            self._task.cancel()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.index_at(event.position())
        left = event.button() == Qt.MouseButton.LeftButton
        self._pressed = (index, event.position()) if left and index is not None else None
        if index is not None and ((left and event.modifiers()) or index not in self.selected):
            self.picked.emit(index, event.modifiers())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed and (event.position() - self._pressed[1]).manhattanLength() > _DRAG_PX:
            self._dragged_to = event.position()
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, dragged, target = self._pressed, self._dragged_to, self.index_at(event.position())
        self._pressed = self._dragged_to = None
        self.viewport().update()
        if pressed and dragged and target is not None and target != pressed[0]:
            self.dropped.emit(pressed[0], target)
        elif pressed and not dragged and not event.modifiers() and len(self.selected) > 1:
            self.picked.emit(pressed[0], event.modifiers())

    def paint_tiles(self, painter: QPainter, indices: range) -> None:
        missing = []
        for index in indices:
            template, tile = self.templates[index], self.tile(index)
            self.paint_frame(painter, tile, index in self.selected, index == self.current)
            if drawn := self._sketches.get(members_key(template.positions)):
                area = tile.adjusted(6, _CAPTION_PX, -6, -_FOOT_PX).toRect()
                colour, ratio = theme.current().label(template.label), self.devicePixelRatioF()
                size = area.width(), area.height()
                picture = _picture(drawn, self.leads, colour.name(), size, ratio)
                painter.drawImage(area.topLeft(), picture)
            else:
                missing.append(template.positions)
            self._paint_captions(painter, tile, template, drawn)
        if self._dragged_to:
            self._paint_drag(painter, self._dragged_to)
        if missing and self._windows and not self.busy:
            work = in_idle_time(partial(_sketch_all, self._windows, missing))
            self._task = Task(self, work, self._take, on_failed=report_unless_unreadable)

    def _take(self, sketches: dict[Members, Sketch]) -> None:
        self._sketches |= sketches
        self.viewport().update()

    def _paint_captions(
        self, painter: QPainter, tile: QRectF, template: Template, drawn: Sketch | None
    ) -> None:
        colours, y, foot = theme.current(), tile.top() + 12, tile.bottom() - 9
        left, right, small = tile.left() + 8, tile.right() - 8, theme.font(11)
        colour = colours.label(template.label)
        draw_text(painter, left, y, template.name, colour, theme.font(15, True))
        count = numeral(template.count, ",")
        draw_text(painter, right, y, count, colours.text, theme.font(14), Align.AlignRight)
        if drawn and template.count > 1:
            spread = tr("spread {percent:.0f} %", percent=drawn.spread_percent)
            draw_text(painter, left, foot, spread, colours.muted, small)
        if template.reviewed:
            painter.setPen(QPen(colours.good, 2, c=Qt.PenCapStyle.RoundCap))
            x, y_px = right + np.array([-11.0, -7, 0]), foot + np.array([0.0, 4, -4])
            painter.drawPolyline(polygon(x, y_px))

    def _paint_drag(self, painter: QPainter, point: QPointF) -> None:
        colours, target = theme.current(), self.index_at(point)
        text = Text("Drop on a card to merge")
        if self._pressed and target is not None and target != self._pressed[0]:
            painter.fillRect(self.tile(target), colours.selection)
            text = Text("Merge into {name}", name=self.templates[target].name)
        font, y = theme.font(13, True), point.y() - 14
        draw_text(
            painter, point.x(), y, text, colours.panel, font, Align.AlignHCenter, colours.accent
        )


@lru_cache(maxsize=100)
def _picture(
    drawn: Sketch, leads: tuple[int, ...], colour_name: str, size: tuple[int, int], ratio: float
) -> QImage:
    picture = clear_image(QSize(*size), ratio)
    colour, median_mv = QColor(colour_name), drawn.median_mv[list(leads)]
    px_per_mv, baselines = stacked(extent_mv(median_mv[None]), QRectF(0, 0, *size))
    x = np.linspace(0, size[0], median_mv.shape[1])
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for lead, y in zip(leads, baselines, strict=True):
            band_mv = np.r_[drawn.high_mv[lead], drawn.low_mv[lead, ::-1]]
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.faded(colour, 0.2))
            painter.drawPolygon(polygon(np.r_[x, x[::-1]], y - band_mv * px_per_mv))
            draw_trace(painter, drawn.median_mv[lead], 0, x[1], y, px_per_mv, colour, 1.2)
    return picture


def _sketch_all(
    windows: BeatWindows, groups: list[Positions], progress: Progress
) -> dict[Members, Sketch]:
    sketches = {}
    for done, positions in enumerate(groups):
        progress(done / len(groups))
        sketches[members_key(positions)] = sketch(windows, positions)
    return sketches
