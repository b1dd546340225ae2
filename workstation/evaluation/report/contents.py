"""A table of contents. Each page number is a PDF form, filled in when its section is reached."""

from collections.abc import Sequence

from reportlab.lib.units import mm
from reportlab.platypus import Flowable

from workstation.language import translated
from workstation.paper.blocks import Block
from workstation.paper.colours import RULE
from workstation.paper.fonts import wrapped
from workstation.paper.pen import Align, Pen

LINE_MM = 4.4
_NUMBER_MM = 12.0
_SIZE_PT = 8.5


def contents(titles: Sequence[str]) -> list[Block]:
    return [_Entry(number, title) for number, title in enumerate(titles)]


class Anchor(Flowable):  # type: ignore[misc]
    """Marks the page of the contents' entry with this number."""

    def __init__(self, number: int) -> None:
        super().__init__()
        self._name = _name(number)

    def draw(self) -> None:
        page = self.canv.getPageNumber()
        self.canv.bookmarkPage(self._name)
        self.canv.beginForm(self._name, 0, 0, _NUMBER_MM * mm, LINE_MM * mm)
        pen = Pen(self.canv, _NUMBER_MM, LINE_MM)
        pen.text(_NUMBER_MM, LINE_MM - 1.2, str(page), _SIZE_PT, align=Align.RIGHT)
        self.canv.endForm()


class _Entry(Flowable):  # type: ignore[misc]
    def __init__(self, number: int, title: str) -> None:
        super().__init__()
        self._name, self._title = _name(number), title

    def wrap(self, available_width: float, _available_height: float) -> tuple[float, float]:
        self.width, self.height = available_width, LINE_MM * mm
        return self.width, self.height

    def draw(self) -> None:
        pen = Pen(self.canv, self.width / mm, LINE_MM)
        title = wrapped(translated(self._title), pen.width_mm - _NUMBER_MM, _SIZE_PT, False)[0]
        pen.text(0, LINE_MM - 1.2, title, _SIZE_PT)
        pen.lines([(0, LINE_MM, pen.width_mm, LINE_MM)], RULE, 0.1)
        self.canv.linkRect("", self._name, (0, 0, self.width, self.height), relative=1)
        self.canv.translate(self.width - _NUMBER_MM * mm, 0)
        self.canv.doForm(self._name)


def _name(number: int) -> str:
    return f"section-{number}"
