"""Pages: their size, the frame around each, and the PDF that holds them."""

import threading
import zlib
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from reportlab.lib.units import mm
from reportlab.pdfbase import pdfdoc
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Frame, PageTemplate

from workstation import __version__
from workstation.atomic import written_whole
from workstation.language import Text, current_language, tr, translated
from workstation.paper.blocks import Block
from workstation.paper.colours import ACCENT, ALERT, INK, MUTED, RULE
from workstation.paper.fonts import font_name, one_line, width_mm, wrapped
from workstation.paper.pen import Align, Pen
from workstation.paper.size import PaperSize
from workstation.progress import Progress, unreported

# On either paper: the calibration pulse, and seven or ten seconds at 25 mm/s.
_PORTRAIT_BODY_MM, _LANDSCAPE_BODY_MM = 185.0, 260.0
_TOP_MARGIN_MM = 9.0
_FOOTER_MM = 15.0
_PAGE_NUMBER_MM = 28.0
_PRODUCT = Text("Holter workstation {version}", version=__version__)
_MOST_HEADER_LINES = 3
_COMPRESSION_LEVEL = 2  # 5 saves an eighth of the size, and takes twice as long
# ReportLab's fonts are shared by all documents, and subsetting one is not thread-safe.
_SUBSETTING = threading.Lock()


@dataclass(frozen=True)
class PageFrame:
    """What every page of a document says."""

    title: str
    subject: str = ""
    """Top left, in bold: whom or what the document is about."""
    details: str = ""
    warnings: tuple[str, ...] = ()
    status: str = ""
    """Bottom left."""


@dataclass(frozen=True)
class _HeaderLine:
    text: str
    size_pt: float
    colour: str
    bold: bool
    baseline_mm: float


@dataclass(frozen=True)
class Page:
    frame: PageFrame
    paper: PaperSize = PaperSize.A4
    landscape: bool = False

    @property
    def size_mm(self) -> tuple[float, float]:
        short, long = self.paper.size_mm
        return (long, short) if self.landscape else (short, long)

    @property
    def margin_mm(self) -> float:
        return (self.size_mm[0] - self.body_width_mm) / 2

    @property
    def body_width_mm(self) -> float:
        return _LANDSCAPE_BODY_MM if self.landscape else _PORTRAIT_BODY_MM

    @property
    def body_height_mm(self) -> float:
        return self.size_mm[1] - self._header_lines()[-1].baseline_mm - 4.5 - _FOOTER_MM

    def _header_lines(self) -> list[_HeaderLine]:
        frame, width = self.frame, self.body_width_mm
        beside_title_mm = width - width_mm(frame.title, 11, bold=True) - 6
        parts = [(frame.subject, beside_title_mm, 11.0, INK, True)]
        parts += [(frame.details, width, 8.0, MUTED, False)] if frame.details else []
        parts += [(warning, width, 8.0, ALERT, True) for warning in frame.warnings]
        lines, baseline_mm = [], _TOP_MARGIN_MM - 1.5
        for text, limit_mm, size_pt, colour, bold in parts:
            for line in _abridged(text, limit_mm, size_pt, bold):
                baseline_mm += size_pt * 0.3 + 1.4
                lines.append(_HeaderLine(line, size_pt, colour, bold, baseline_mm))
        return lines

    def draw_frame(self, pen: Pen) -> None:
        left, right = self.margin_mm, pen.width_mm - self.margin_mm
        lines = self._header_lines()
        for line in lines:
            pen.text(left, line.baseline_mm, line.text, line.size_pt, line.colour, bold=line.bold)
        title = self.frame.title
        pen.text(right, lines[0].baseline_mm, title, 11, ACCENT, bold=True, align=Align.RIGHT)
        under, over = lines[-1].baseline_mm + 2, pen.height_mm - _FOOTER_MM + 1.5
        pen.lines([(left, under, right, under)], ACCENT, 0.35)
        pen.lines([(left, over, right, over)], RULE, 0.15)
        product_mm = width_mm(_PRODUCT, 7.5) + _PAGE_NUMBER_MM
        status = _abridged(
            self.frame.status, self.body_width_mm - product_mm - 4, 7.5, True, most=2
        )
        for number, text in enumerate(status):
            pen.text(left, over + 3.6 + 3 * number, text, 7.5, bold=True)
        pen.text(right - _PAGE_NUMBER_MM, over + 3.6, _PRODUCT, 7.5, MUTED, align=Align.RIGHT)

    def draw_number(self, pen: Pen, number: int, count: int) -> None:
        right, y = pen.width_mm - self.margin_mm, pen.height_mm - _FOOTER_MM + 5.1
        pen.text(
            right,
            y,
            tr("Page {number:d} of {count:d}", number=number, count=count),
            7.5,
            bold=True,
            align=Align.RIGHT,
        )


def _abridged(
    text: str, limit_mm: float, size_pt: float, bold: bool, most: int = _MOST_HEADER_LINES
) -> list[str]:
    """Wrap a text of the header or footer, and cut it short so that the body keeps its room."""
    lines = wrapped(one_line(text), limit_mm - 3, size_pt, bold)
    return lines if len(lines) <= most else [*lines[: most - 1], f"{lines[most - 1]}…"]


class _Template(BaseDocTemplate):  # type: ignore[misc]
    def __init__(self, draft: Path, page: Page, progress: Progress, block_count: int) -> None:
        width, height = page.size_mm
        # The title names no patient: print queues show it to everyone.
        super().__init__(
            str(draft),
            pagesize=(width * mm, height * mm),
            title=translated(page.frame.title),
            author="",
            subject="",
            creator=_PRODUCT,
            initialFontName=font_name(),
            printScaling="None",  # stays English: a PDF keyword
            lang=current_language(),
        )
        self._page, self._progress, self._block_count = page, progress, block_count
        self._blocks_done = 0
        body_mm = (page.margin_mm, _FOOTER_MM, page.body_width_mm, page.body_height_mm, 0, 0, 0, 0)
        body = Frame(*(length * mm for length in body_mm))
        self.addPageTemplates(PageTemplate(frames=body, onPage=self._begin_page))

    def _begin_page(self, canvas: Canvas, _document: BaseDocTemplate) -> None:
        self._page.draw_frame(Pen(canvas, *self._page.size_mm))
        canvas.doForm(_number_form(canvas.getPageNumber()))

    def afterFlowable(self, _block: Block) -> None:
        self._blocks_done += 1
        self._progress(min(self._blocks_done / self._block_count, 1.0))


def _number_form(number: int) -> str:
    return f"page-number-{number}"


class _NumberedCanvas(Canvas):  # type: ignore[misc]
    page: Page
    compressor: Executor
    _compression: Future[None] | None = None

    def showPage(self) -> None:
        """Compress each page while the next is drawn, so that weeks of disclosure fit in memory."""
        super().showPage()
        self._await_compression()
        self._compression = self.compressor.submit(_compress, self._doc.Pages.pages[-1])

    def _await_compression(self) -> None:
        if self._compression:
            self._compression.result()

    def save(self) -> None:
        """Draw the page numbers, now that the total is known. Each page left a form for them."""
        self._await_compression()
        count = self.getPageNumber() - 1
        for number in range(1, count + 1):
            self.beginForm(_number_form(number))
            self.page.draw_number(Pen(self, *self.page.size_mm), number, count)
            self.endForm()
        with _SUBSETTING:
            super().save()


# stays English: PDF keywords
def _compress(page: pdfdoc.PDFPage) -> None:
    page.Contents = pdfdoc.PDFStream(
        pdfdoc.PDFDictionary({"Filter": pdfdoc.PDFName("FlateDecode")}),
        zlib.compress(page.stream.encode("latin-1"), _COMPRESSION_LEVEL),
    )
    page.stream = None


def write_document(
    target: Path | str,
    blocks: Iterable[Block | Sequence[Block]],
    page: Page,
    progress: Progress = unreported,
) -> None:
    """Write the PDF whole or not at all. Lists among the blocks are spread out."""
    story = [one for block in blocks for one in (block if isinstance(block, list) else [block])]

    def canvas(*arguments: object, **options: object) -> Canvas:
        made = _NumberedCanvas(*arguments, **options)
        made.page, made.compressor = page, compressor
        return made

    with written_whole(target) as draft, ThreadPoolExecutor(1) as compressor:
        _Template(draft, page, progress, len(story)).build(story, canvasmaker=canvas)
