"""The report's sections, in order."""

from collections.abc import Callable, Iterator
from pathlib import Path

from workstation.language import ENGLISH, speaking, tr
from workstation.paper.blocks import Block, page_break
from workstation.paper.document import Page, write_document
from workstation.paper.identity import study_frame
from workstation.paper.report import episodes, periods
from workstation.paper.report.chosen_strips import strips, with_one_gain_for_each_lead
from workstation.paper.report.first_page import first_page
from workstation.paper.report.methods import settings_and_methods
from workstation.paper.report.pacing import pacing
from workstation.paper.report.sleep import sleep_and_waking
from workstation.paper.report.templates import templates
from workstation.paper.report.trends import trends
from workstation.paper.report.variability import turbulence, variability
from workstation.paper.size import PaperSize
from workstation.paper.snapshot import Snapshot
from workstation.paper.strip.style import StripStyle
from workstation.progress import Progress, stage, unreported
from workstation.study import Study
from workstation.study.clinic import Clinic
from workstation.study.report_layout import FULL, ReportLayout, Section

_STANDARD_STYLE = StripStyle()


def write_report(
    study: Study | Snapshot,
    target: Path | str,
    *,
    style: StripStyle = _STANDARD_STYLE,
    paper: PaperSize = PaperSize.A4,
    progress: Progress = unreported,
    layout: ReportLayout = FULL,
    language: str = ENGLISH,
) -> None:
    """Write the clinical report as a PDF, under the clinic's letterhead.

    `style` is that of its strips, `layout` chooses its sections, and `language` is a code such as
    "ru". What a user has typed is never translated.
    """
    with speaking(language):
        study = Snapshot.of(study)
        page = Page(study_frame(study, tr("Holter report"), is_report=True), paper)
        sections: list[list[Block]] = []
        for section in _sections(study, with_one_gain_for_each_lead(study, style), page, layout):
            progress(min(0.4, 0.035 * len(sections)))
            sections.append(section)
        write_document(target, sections, page, stage(progress, 0.4, 1))


def _sections(
    study: Snapshot, style: StripStyle, page: Page, layout: ReportLayout
) -> Iterator[list[Block]]:
    many_days, chosen = periods.has_many_days(study), set(layout.sections)
    if Section.EPISODES in chosen:
        chosen.discard(Section.EXTREMES)
    makers: dict[Section, Callable[[], list[Block]]] = {
        Section.HOURS: lambda: periods.daily(study) if many_days else periods.hourly(study),
        Section.EPISODES: lambda: episodes.episode_tables(study, shortened=False),
        Section.EXTREMES: lambda: episodes.episode_tables(study, shortened=True),
        Section.SLEEP: lambda: sleep_and_waking(study),
        Section.PACING: lambda: pacing(study),
        Section.TRENDS: lambda: trends(study),
        Section.VARIABILITY: lambda: [*variability(study), *turbulence(study)],
        Section.TEMPLATES: lambda: templates(study, style, page),
        Section.MARKS: lambda: episodes.patient_marks(study),
        Section.SETTINGS: lambda: settings_and_methods(study, style),
        Section.STRIPS: lambda: strips(study, style, page, layout.most_pages),
    }
    yield [*first_page(study, Clinic.load(), page), page_break()]
    yield from (makers[section]() for section in Section if section in chosen)
    if many_days and Section.HOURS in chosen and not layout.most_pages:
        yield [page_break(), *periods.hourly(study)]
