"""A document that can be laid out for any paper, and its finished PDF."""

import io
import math
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from workstation.paper import PaperSize
from workstation.paper.pdfium_lock import PDFIUM
from workstation.progress import Progress

if TYPE_CHECKING:
    from pypdfium2 import PdfDocument

MM_PER_POINT = 25.4 / 72

_GRID_SHOWS_PX_PER_MM = 8


@dataclass(frozen=True)
class Document:
    """Something to print, not yet laid out. `write` holds all that it needs but the paper size."""

    title: str
    file_name: str
    write: Callable[[Path, PaperSize, Progress], None]

    def laid_out(self, paper: PaperSize, progress: Progress) -> "Pdf":
        """Make the PDF, which is slow. Its file is private, and deleted once it has been read."""
        with tempfile.TemporaryDirectory(prefix="holter-") as folder:
            draft = Path(folder) / "draft.pdf"
            self.write(draft, paper, progress)
            return Pdf.of(draft.read_bytes(), paper)


@dataclass(frozen=True, eq=False)
class Pdf:
    """A finished document. The same bytes are previewed, saved and printed."""

    content: bytes
    paper: PaperSize
    page_count: int
    width_mm: float
    height_mm: float

    @classmethod
    def of(cls, content: bytes, paper: PaperSize) -> "Pdf":
        with _opened(content) as pdf:
            width, height = pdf.get_page_size(0)
            return cls(content, paper, len(pdf), width * MM_PER_POINT, height * MM_PER_POINT)

    def image(self, page: int, px_per_mm: float) -> QImage:
        with _opened(self.content) as pdf, closing(pdf[page]) as sheet:
            bitmap = sheet.render(scale=px_per_mm * MM_PER_POINT, rev_byteorder=True)
            pixels = np.array(bitmap.to_numpy()[..., :3], order="C")
            bitmap.close()
        height, width, _ = pixels.shape
        return QImage(pixels.data, width, height, 3 * width, QImage.Format.Format_RGB888).copy()

    def screen_image(self, page: int, px_per_mm: float) -> QImage:
        """A page for the preview, rendered large and then shrunk.

        PDFium draws no line thinner than a pixel, which would turn a small grid solid red.
        """
        factor = math.ceil(_GRID_SHOWS_PX_PER_MM / px_per_mm)
        return self.image(page, px_per_mm * factor).scaled(
            round(self.width_mm * px_per_mm),
            round(self.height_mm * px_per_mm),
            mode=Qt.TransformationMode.SmoothTransformation,
        )

    def only(self, pages: Sequence[int]) -> bytes:
        """A PDF of these pages, counted from zero."""
        if list(pages) == list(range(self.page_count)):
            return self.content
        with _opened(self.content) as whole, closing(whole.new()) as part:
            part.import_pages(whole, list(pages))
            part.save(buffer := io.BytesIO())
        return buffer.getvalue()


@contextmanager
def _opened(content: bytes) -> Iterator["PdfDocument"]:
    from pypdfium2 import PdfDocument  # importing it earlier would slow the window's start

    with PDFIUM, closing(PdfDocument(content)) as pdf:
        yield pdf
