"""Tables of any length. ReportLab's own takes quadratic time over thousands of rows."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from reportlab.lib.units import mm
from reportlab.platypus import Flowable

from workstation.language import translated
from workstation.paper.blocks import Block
from workstation.paper.colours import ACCENT, ALERT, INK, WASH
from workstation.paper.fonts import fitting_pt, width_mm, wrapped
from workstation.paper.line_breaks import unbreakable_parts
from workstation.paper.pen import Align, Pen

_ZERO = "#8b95a1"  # so that the counts that are not zero catch the eye
_PADDING_MM = 1.0
_ROW_PADDING_MM = 0.7
_LINE_MM_PER_PT = 0.42
_MOST_LINES_IN_A_ROW = 12
_FEWEST_ROWS_ON_A_PAGE = 2
_NARROWEST_TEXT_MM = 14.0
# A table of few columns is not spread so wide that the eye loses the row.
_MOST_SLACK_MM = 22.0


def table(
    header: Sequence[str],
    rows: Sequence[Sequence[str]],
    *,
    groups: Sequence[tuple[str, int]] = (),
    text_columns: Collection[int] = (0,),
    bold_rows: Collection[int] = (),
    alert_rows: Collection[int] = (),
    size_pt: float = 8,
    width_share: float | None = None,
    continued: str = "",
) -> Block:
    """A table that fits its column, and whose header repeats on each page.

    `groups` is an upper header of (title, number of columns). Text columns are set left and
    wrap; the others are set right. Row numbers may count from the end. `width_share` spreads
    the table over just that share of its column. `continued` heads its later pages.
    """
    bold, alerts = ({row % max(len(rows), 1) for row in given} for given in (bold_rows, alert_rows))
    body = [
        _Row(
            tuple(map(translated, cells)),
            n in bold or n in alerts,
            ALERT if n in alerts else INK,
            n % 2 == 1,
        )
        for n, cells in enumerate(rows)
    ]
    form = _Form(
        tuple(map(translated, header)),
        tuple(groups),
        frozenset(text_columns),
        size_pt,
        width_share,
        continued,
    )
    return _Table(form, body)


@dataclass(frozen=True)
class _Row:
    cells: tuple[str, ...]
    bold: bool = False
    colour: str = INK
    shaded: bool = False

    @property
    def line_count(self) -> int:
        return 1 + max(cell.count("\n") for cell in self.cells)


@dataclass(frozen=True)
class _Form:
    header: tuple[str, ...]
    groups: tuple[tuple[str, int], ...]
    text_columns: frozenset[int]
    size_pt: float
    width_share: float | None
    continued: str

    def indent_mm(self, column: int) -> float:
        """The extra gap before a text column that follows a column of numbers."""
        follows_number = column > 0 and column - 1 not in self.text_columns
        return 3.0 if follows_number and column in self.text_columns else 0.0

    def padding_mm(self, column: int) -> float:
        return 2 * _PADDING_MM + self.indent_mm(column)


@dataclass(frozen=True)
class _Layout:
    """The size of type and the widths of the columns that fit a table into its room."""

    form: _Form
    size_pt: float
    widths_mm: tuple[float, ...]

    @classmethod
    def of(cls, form: _Form, rows: Sequence[_Row], available_mm: float) -> "_Layout":
        def widest(texts: Collection[str]) -> float:
            lines = {line for text in texts for line in text.splitlines()}
            return max((width_mm(line, form.size_pt, bold=True) for line in lines), default=0)

        wanted, least = [], []
        available_mm *= form.width_share or 1
        for column, title in enumerate(form.header):
            cells = widest({row.cells[column] for row in rows})
            wraps = column in form.text_columns
            narrowest = min(cells, _NARROWEST_TEXT_MM) if wraps else cells
            wanted.append(max(cells, widest([title])) + form.padding_mm(column))
            least.append(max(narrowest, widest(unbreakable_parts(title))) + form.padding_mm(column))
        if sum(least) >= available_mm:
            paddings = [form.padding_mm(column) for column in range(len(least))]
            scale = (available_mm - sum(paddings)) / (sum(least) - sum(paddings))
            widths = [(w - pad) * scale + pad for w, pad in zip(least, paddings, strict=True)]
            return cls(form, form.size_pt * scale, tuple(widths))
        widths = _shared_out(least, wanted, available_mm)
        slack_mm = (available_mm - sum(widths)) / len(widths)
        slack_mm = slack_mm if form.width_share else min(slack_mm, _MOST_SLACK_MM)
        return cls(form, form.size_pt, tuple(width + slack_mm for width in widths))

    def broken(self, row: _Row) -> list[_Row]:
        """The row with its cells wrapped; a very tall one is cut up so that it can turn a page."""
        cells = [
            wrapped(cell, width - self.form.padding_mm(column) + 0.01, self.size_pt, row.bold)
            for column, (cell, width) in enumerate(zip(row.cells, self.widths_mm, strict=True))
        ]
        return [
            _Row(
                tuple("\n".join(lines[first : first + _MOST_LINES_IN_A_ROW]) for lines in cells),
                row.bold,
                row.colour,
                row.shaded,
            )
            for first in range(0, max(map(len, cells)), _MOST_LINES_IN_A_ROW)
        ]

    def height_mm(self, line_count: int) -> float:
        return line_count * self.size_pt * _LINE_MM_PER_PT + _ROW_PADDING_MM

    @property
    def header_row(self) -> _Row:
        return self.broken(_Row(self.form.header, bold=True, colour=ACCENT))[0]

    @property
    def groups_mm(self) -> float:
        return self.height_mm(1) + 0.4 if self.form.groups else 0.0

    @property
    def header_mm(self) -> float:
        return self.groups_mm + self.height_mm(self.header_row.line_count) + 0.5


def _shared_out(least: list[float], wanted: list[float], available_mm: float) -> list[float]:
    """Widen each column from its least to its wanted width, those that need little first."""
    widths, spare_mm = list(least), available_mm - sum(least)
    order = sorted(range(len(least)), key=lambda column: wanted[column] - least[column])
    for served, column in enumerate(order):
        extra_mm = min(wanted[column] - least[column], spare_mm / (len(order) - served))
        widths[column] += extra_mm
        spare_mm -= extra_mm
    return widths


class _Table(Flowable):  # type: ignore[misc]
    def __init__(self, form: _Form, rows: list[_Row], layout: _Layout | None = None) -> None:
        super().__init__()
        self._form, self._rows, self._layout = form, rows, layout
        self.spaceAfter = 2 * mm

    def _fitted(self, available_width: float) -> tuple[_Layout, list[float]]:
        """The layout, and the distance from the top to each boundary between rows."""
        if self._layout is None:
            self._layout = _Layout.of(self._form, self._rows, available_width / mm)
            self._rows = [part for row in self._rows for part in self._layout.broken(row)]
        heights = (self._layout.height_mm(row.line_count) for row in self._rows)
        return self._layout, list(accumulate(heights, initial=self._layout.header_mm))

    def wrap(self, available_width: float, _available_height: float) -> tuple[float, float]:
        self.width, self.height = available_width, self._fitted(available_width)[1][-1] * mm
        return self.width, self.height

    def split(self, available_width: float, available_height: float) -> list[Block]:
        layout, edges = self._fitted(available_width)
        fitting = sum(edge * mm <= available_height for edge in edges[1:])
        fitting = min(fitting, len(self._rows) - _FEWEST_ROWS_ON_A_PAGE)
        if fitting < _FEWEST_ROWS_ON_A_PAGE:
            return []
        later = self._form
        if later.continued:
            later = replace(later, groups=((later.continued, len(later.header)),))
        return [
            _Table(self._form, self._rows[:fitting], layout),
            _Table(later, self._rows[fitting:], replace(layout, form=later)),
        ]

    def draw(self) -> None:
        layout, edges = self._fitted(self.width)
        pen, right = Pen(self.canv, self.width / mm, edges[-1]), sum(layout.widths_mm)
        _draw_header(pen, layout)
        for row, top, bottom in zip(self._rows, edges, edges[1:], strict=False):
            if row.shaded:
                pen.box(0, top, right, bottom - top, fill=WASH)
            _draw_row(pen, layout, row, top)
        pen.lines([(0, y, right, y) for y in (edges[0], edges[-1])], ACCENT, 0.2)


def _draw_header(pen: Pen, layout: _Layout) -> None:
    edges, first = list(accumulate(layout.widths_mm, initial=0.0)), 0
    for title, count in layout.form.groups:
        left, right = edges[first] + _PADDING_MM * 1.5, edges[first + count] - _PADDING_MM
        first += count
        if title:
            y = layout.groups_mm - 0.3
            size_pt = fitting_pt(title, right - left + _PADDING_MM, layout.size_pt, bold=True)
            middle = (left + right) / 2
            pen.text(middle, y - 1.1, title, size_pt, ACCENT, bold=True, align=Align.CENTRE)
            pen.lines([(left, y, right, y)], ACCENT, 0.1)
    row = layout.header_row
    lowered = ("\n" * (row.line_count - 1 - cell.count("\n")) + cell for cell in row.cells)
    _draw_row(pen, layout, _Row(tuple(lowered), row.bold, row.colour), layout.groups_mm)


def _draw_row(pen: Pen, layout: _Layout, row: _Row, top: float) -> None:
    line_mm, left = layout.size_pt * _LINE_MM_PER_PT, 0.0
    text_columns = layout.form.text_columns
    for column, (cell, width) in enumerate(zip(row.cells, layout.widths_mm, strict=True)):
        x, align = left + width - _PADDING_MM, Align.RIGHT
        if column in text_columns:
            x, align = left + _PADDING_MM + layout.form.indent_mm(column), Align.LEFT
        for number, line in enumerate(cell.split("\n")):
            if line:
                y = top + _ROW_PADDING_MM / 2 + (number + 0.77) * line_mm
                colour = _ZERO if line == "0" and not row.bold else row.colour
                pen.text(x, y, line, layout.size_pt, colour, bold=row.bold, align=align)
        left += width
