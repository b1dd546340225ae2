"""Shows the pages of a document. Laying out and rendering both happen off the GUI thread."""

import threading
from enum import Enum, auto

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from workstation.errors import HolterError
from workstation.gui.dialogs.printing.documents import Document, Pdf
from workstation.gui.session.tasks import Task, in_idle_time, report
from workstation.gui.style import theme
from workstation.language import Text, tr, translated
from workstation.paper import PaperSize
from workstation.progress import Progress

_GAP_PX = 14
_WIDEST_PX_PER_MM = 7.0


class Zoom(Enum):
    PAGE = auto()
    WIDTH = auto()
    ACTUAL = auto()


ZOOM_TITLES = {
    Zoom.PAGE: Text("Page", context="zoom"),
    Zoom.WIDTH: Text("Width", context="zoom"),
    Zoom.ACTUAL: "100 %",
}
_LAYING_OUT = threading.Lock()


def _in_turn(document: Document, paper: PaperSize, progress: Progress) -> Pdf:
    """One layout at a time: a cancelled one may still be running, and 14 days take 400 MB."""
    with _LAYING_OUT:
        progress(0)
        return document.laid_out(paper, progress)


class Preview(QAbstractScrollArea):
    state_changed = Signal()
    """`state_text` has changed."""

    def __init__(self, actual_px_per_mm: float, zoom: Zoom = Zoom.WIDTH) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAccessibleName(tr("Preview"))
        self.actual_px_per_mm = actual_px_per_mm
        self.pdf: Pdf | None = None
        self._zoom = zoom
        self._px_per_mm = 1.0
        self._problem = ""
        self._share = 0.0
        self._images: dict[int, QImage] = {}
        self._fresh: set[int] = set()
        self._layout: Task[Pdf] | None = None
        self._rendering: Task[QImage] | None = None

    @property
    def current(self) -> Pdf | None:
        """The PDF on show, unless a newer one is on its way."""
        return None if self._layout else self.pdf

    @property
    def settled(self) -> bool:
        """Whether every page in sight is drawn, and up to date."""
        return self.current is not None and self._fresh.issuperset(self._pages_in_sight())

    @property
    def page(self) -> int:
        if self.pdf is None:
            return 0
        middle = self.verticalScrollBar().value() + min(self.viewport().height(), self._pitch) / 2
        return min(int(middle // self._pitch), self.pdf.page_count - 1)

    @property
    def state_text(self) -> str:
        if self._layout:
            return tr("Laying out… {share:.0%}", share=self._share)
        if self.pdf is None:
            return ""
        return tr("Page {page} of {pages}", page=self.page + 1, pages=self.pdf.page_count)

    def show_document(
        self, document: Document, paper: PaperSize, *, from_top: bool = False
    ) -> None:
        self.stop()
        if from_top:
            self._show(None)
        self._share, self._problem = 0.0, ""
        self._layout = Task(
            self,
            in_idle_time(lambda progress: _in_turn(document, paper, progress)),
            self._show,
            self._progressed,
            self._failed,
        )
        self.viewport().update()
        self.state_changed.emit()

    def show_problem(self, sentence: str) -> None:
        self.stop()
        self._problem = translated(sentence)
        self._show(None)

    def stop(self) -> bool:
        """Cancel the running layout, and say whether there was one."""
        layout, self._layout = self._layout, None
        if layout:
            layout.cancel()
        return layout is not None

    def set_zoom(self, zoom: Zoom) -> None:
        self._zoom = zoom
        self._fit()

    def turn(self, pages: int) -> None:
        self.verticalScrollBar().setValue(round((self.page + pages) * self._pitch))

    def scroll_by(self, steps: int) -> None:
        bar = self.verticalScrollBar()
        bar.setValue(bar.value() + steps * bar.singleStep())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self.viewport().update()
        self.state_changed.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, area = theme.current(), self.viewport().rect()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(area, colours.border)
            if self.pdf is None:
                painter.setPen(colours.text)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(area, flags, self._problem or self.state_text)
            for page in self._pages_in_sight():
                self._paint_page(painter, page)
        self._render_next()

    def _paint_page(self, painter: QPainter, page: int) -> None:
        sheet = self._sheet(page)
        painter.fillRect(sheet, Qt.GlobalColor.white)
        if page in self._fresh:
            painter.drawImage(sheet.topLeft(), self._images[page])
        elif page in self._images:
            painter.drawImage(sheet, self._images[page])
        if self._layout:  # What shows is out of date.
            painter.fillRect(sheet, theme.faded(theme.current().border, 0.55))

    @property
    def _pitch(self) -> float:
        return (self.pdf.height_mm * self._px_per_mm if self.pdf else 0) + _GAP_PX

    def _sheet(self, page: int) -> QRectF:
        width = self.pdf.width_mm * self._px_per_mm if self.pdf else 0
        left = max(_GAP_PX, (self.viewport().width() - width) / 2)
        left -= self.horizontalScrollBar().value()
        top = _GAP_PX + page * self._pitch - self.verticalScrollBar().value()
        return QRectF(round(left), round(top), width, self._pitch - _GAP_PX)

    def _pages_in_sight(self) -> range:
        top = self.verticalScrollBar().value()
        first, last = (int(y // self._pitch) for y in (top, top + self.viewport().height()))
        return range(first, min(last + 1, self.pdf.page_count if self.pdf else 0))

    def _progressed(self, share: float) -> None:
        if round(share, 2) != round(self._share, 2):
            self._share = share
            self.state_changed.emit()
            if self.pdf is None:
                self.viewport().update()

    def _failed(self, error: Exception) -> None:
        self._layout = None
        expected = isinstance(error, HolterError)
        self.show_problem(str(error) if expected else Text("The document could not be laid out."))
        if not expected:
            report(error)

    def _show(self, pdf: Pdf | None) -> None:
        self._layout, self.pdf = None, pdf
        if pdf is None:
            self._images.clear()
        self._outdate_images()
        self._fit()
        self.state_changed.emit()

    def _fit(self) -> None:
        across, down = self.horizontalScrollBar(), self.verticalScrollBar()
        place, area = down.value() / self._pitch, self.viewport().size()
        width, count = 0.0, 0
        if self.pdf:
            to_width = min((area.width() - 2 * _GAP_PX) / self.pdf.width_mm, _WIDEST_PX_PER_MM)
            to_page = min(to_width, (area.height() - 2 * _GAP_PX) / self.pdf.height_mm)
            scales = {Zoom.WIDTH: to_width, Zoom.PAGE: to_page, Zoom.ACTUAL: self.actual_px_per_mm}
            if (scale := max(scales[self._zoom], 0.5)) != self._px_per_mm:
                self._px_per_mm = scale
                self._outdate_images()
            width, count = self.pdf.width_mm * scale, self.pdf.page_count
        across.setRange(0, max(0, round(width) + 2 * _GAP_PX - area.width()))
        down.setRange(0, max(0, round(count * self._pitch) + _GAP_PX - area.height()))
        for bar, page_px in ((across, area.width()), (down, area.height())):
            bar.setSingleStep(40)
            bar.setPageStep(page_px)
        down.setValue(round(place * self._pitch))
        self.viewport().update()

    def _outdate_images(self) -> None:
        self._fresh.clear()
        if self._rendering:
            self._rendering.cancel()
            self._rendering = None

    def _render_next(self) -> None:
        pdf, in_sight = self.pdf, self._pages_in_sight()
        if pdf is None or self._rendering:
            return
        near = [*in_sight, *(p for p in (in_sight.stop, in_sight.start - 1) if p >= 0)]
        self._images = {page: image for page, image in self._images.items() if page in near}
        self._fresh.intersection_update(near)
        wanted = next((p for p in near if p < pdf.page_count and p not in self._fresh), None)
        if wanted is None:
            return
        ratio = self.devicePixelRatioF()
        px_per_mm = self._px_per_mm * ratio

        def rendered(image: QImage) -> None:
            image.setDevicePixelRatio(ratio)
            self._rendering, self._images[wanted] = None, image
            self._fresh.add(wanted)
            self.viewport().update()

        def failed(error: Exception) -> None:
            self._rendering = None
            self._failed(error)

        self._rendering = Task(
            self, lambda _: pdf.screen_image(wanted, px_per_mm), rendered, None, failed
        )
