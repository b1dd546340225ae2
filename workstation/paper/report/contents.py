"""The report's sections, in order."""

from collections.abc import Iterator
from pathlib import Path

from workstation.paper.blocks import Block, page_break
from workstation.paper.document import Page, write_document
from workstation.paper.identity import study_frame
from workstation.paper.report import episodes, periods
from workstation.paper.report.chosen_strips import strips
from workstation.paper.report.first_page import first_page
from workstation.paper.report.methods import settings_and_methods
from workstation.paper.report.templates import templates
from workstation.paper.report.trends import trends
from workstation.paper.report.variability import variability
from workstation.paper.size import PaperSize
from workstation.paper.snapshot import Snapshot
from workstation.paper.strip.style import StripStyle
from workstation.progress import Progress, stage, unreported
from workstation.study import Study

_STANDARD_STYLE = StripStyle()


def write_report(
    study: Study | Snapshot,
    target: Path | str,
    *,
    style: StripStyle = _STANDARD_STYLE,
    paper: PaperSize = PaperSize.A4,
    progress: Progress = unreported,
) -> None:
    """`style` is that of the report's strips."""
    study = Snapshot.of(study)
    page = Page(study_frame(study, "Holter report"), paper)
    sections: list[list[Block]] = []
    for section in _sections(study, style, page):
        progress(min(0.4, 0.04 * len(sections)))
        sections.append(section)
    write_document(target, sections, page, stage(progress, 0.4, 1))


def _sections(study: Snapshot, style: StripStyle, page: Page) -> Iterator[list[Block]]:
    many_days = periods.has_many_days(study)
    yield [*first_page(study, page), page_break()]
    yield periods.daily(study) if many_days else periods.hourly(study)
    yield episodes.episode_tables(study)
    yield trends(study)
    yield variability(study)
    yield templates(study, style, page)
    yield episodes.patient_marks(study)
    yield settings_and_methods(study, style)
    yield strips(study, style, page)
    if many_days:
        yield [page_break(), *periods.hourly(study)]
