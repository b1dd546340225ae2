"""The evaluation report as a document."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby
from pathlib import Path

from workstation import __version__
from workstation.evaluation.caveats import caveats
from workstation.evaluation.figures import Topic
from workstation.evaluation.report.contents import LINE_MM, Anchor, contents
from workstation.evaluation.report.disclosure import Facts, methods
from workstation.evaluation.report.provenance import (
    database_facts,
    environment_facts,
    input_table,
    model_table,
    settings_table,
)
from workstation.evaluation.report.scatter import st_scatter
from workstation.evaluation.results import Evaluation
from workstation.evaluation.tables.sections import Section, sections
from workstation.evaluation.tables.table import Stress, Table
from workstation.language import ENGLISH, Text, join_text, speaking
from workstation.paper import blocks, tables
from workstation.paper.blocks import Block
from workstation.paper.colours import ACCENT
from workstation.paper.document import Page, PageFrame, write_document
from workstation.progress import Progress

_TABLE_PT = 7.5
_ROW_MM = 3.85
_HEADINGS_AND_NOTE_MM = 28.0
_MOST_ROWS_KEPT_TOGETHER = 56
_SIGNATURE_MM = 26.0
_FACT_NAME_SHARE = 0.2
_LAST_SECTIONS = (Text("Disclosure", context="evaluation"), Text("Inputs", context="evaluation"))


def write_pdf(
    target: Path,
    evaluation: Evaluation,
    results_sha256: str,
    progress: Progress,
    *,
    language: str = ENGLISH,
) -> None:
    with speaking(language):
        story = _story(evaluation, results_sha256)
        write_document(target, story, Page(_frame(evaluation, results_sha256)), progress)


def _story(evaluation: Evaluation, results_sha256: str) -> list[Block]:
    summary, *others = sections(evaluation)
    names = [summary.title, *map(_title, others), *_LAST_SECTIONS]
    titles = [_numbered(str(number), name) for number, name in enumerate(names, 1)]
    story = list(_front_page(evaluation, summary, titles))
    bodies = [*map(_section, others, count(2))]
    bodies.append(_disclosure(evaluation, results_sha256, len(titles) - 1))
    bodies.append(_tables([input_table(each) for each in evaluation.databases], len(titles)))
    for number, body in enumerate(bodies, 1):
        story += [blocks.page_break(), Anchor(number), *blocks.heading(titles[number]), *body]
    return story


def _frame(evaluation: Evaluation, results_sha256: str) -> PageFrame:
    incomplete = join_text(", ", (each.name for each in evaluation.databases if not each.complete))
    return PageFrame(
        Text("Evaluation report", context="title of the document"),
        subject=Text("Automated ECG analysis by {standard}", standard=evaluation.standard.title),
        warnings=(Text("INCOMPLETE: {databases}", context="of a database", databases=incomplete),)
        if incomplete
        else (),
        status=Text(
            "Test mode, run of {started}. Results {checksum}",
            started=_started(evaluation),
            checksum=results_sha256[:12],
        ),
    )


def _numbered(number: str, title: str) -> str:
    return join_text("  ", [number, title])


def _title(section: Section) -> str:
    standard = section.result and section.result.database.standard
    if not standard:
        return section.title
    named = standard.title.startswith(section.title)
    return (
        standard.title
        if named
        else Text("{title} ({detail})", title=standard.title, detail=section.title)
    )


def _started(evaluation: Evaluation) -> str:
    return Text("{at:%Y-%m-%d %H:%M} UTC", at=evaluation.environment.started)


def _front_page(evaluation: Evaluation, summary: Section, titles: list[str]) -> Iterator[Block]:
    standard = evaluation.standard
    yield blocks.space(3)
    yield blocks.paragraph(
        Text("Evaluation of automated ECG analysis"), 19, ACCENT, bold=True, after_mm=3
    )
    yield _facts(
        (
            (
                Text("Software under test"),
                Text(
                    "Holter workstation {version}, with its factory settings", version=__version__
                ),
            ),
            (
                Text("Method"),
                Text(
                    "{standard}, {clauses}",
                    context="clauses of a standard",
                    standard=standard.title,
                    clauses=standard.clauses,
                ),
            ),
            (
                Text("Run", context="of test mode"),
                Text("{started}, in test mode, with no operator", started=_started(evaluation)),
            ),
            (
                Text("Scope", context="evaluation"),
                Text(
                    "This report states measured performance. The standard sets no pass mark for "
                    "it, and the report is not a certificate of conformity."
                ),
            ),
        )
    )
    yield blocks.space(2)
    if sentences := caveats(evaluation):
        yield blocks.alert(sentences, 9)
    yield Anchor(0)
    yield from blocks.heading(titles[0])
    yield from _section(summary, 1)
    yield from blocks.heading(Text("Contents"), 2, len(titles) * LINE_MM + _SIGNATURE_MM)
    yield from contents(titles)
    yield blocks.space(7)
    signature = [
        [blocks.space(7), blocks.facts([(name, "")])]
        for name in (Text("Evaluator"), Text("Date"), Text("Signature"))
    ]
    yield blocks.columns(*signature)


def _section(section: Section, number: int) -> Iterator[Block]:
    if not section.result:
        yield from _tables(section.tables, number)
        return
    yield _facts(database_facts(section.result))
    named = [
        replace(table, title=Text("{title}: {detail}", title=section.title, detail=table.title))
        for table in section.tables
    ]
    yield from _tables(named, number)
    if Topic.ST in section.result.topics:
        yield from st_scatter(section.result, f"{number}.{len(section.tables) + 1}")


def _disclosure(evaluation: Evaluation, results_sha256: str, number: int) -> Iterator[Block]:
    parts: dict[str, Facts] = {
        Text("Environment", context="evaluation"): environment_facts(evaluation, results_sha256)
    }
    parts |= methods(evaluation.standard)
    for part, (title, facts) in enumerate(parts.items(), 1):
        yield from blocks.heading(_numbered(f"{number}.{part}", title), 2)
        yield _facts(facts)
    yield from _tables([settings_table(), model_table(evaluation.models)], number, len(parts) + 1)


def _facts(facts: Facts) -> Block:
    return blocks.facts(facts, name_share=_FACT_NAME_SHARE)


def _tables(listed: Sequence[Table], number: int, first: int = 1) -> Iterator[Block]:
    for part, table in enumerate(listed, first):
        # A table that can stand on one page is not split over two.
        rows = len(table.rows) if len(table.rows) <= _MOST_ROWS_KEPT_TOGETHER else 8
        room_mm = rows * _ROW_MM + _HEADINGS_AND_NOTE_MM if rows else 8
        yield from blocks.heading(_numbered(f"{number}.{part}", table.title), 2, room_mm)
        if not table.rows:
            yield blocks.paragraph(table.when_empty, 8.5)
            continue
        yield _grid(table)
        if table.note:
            yield blocks.note(table.note)


def _grid(table: Table) -> Block:
    def rows_with(stress: Stress) -> list[int]:
        return [number for number, row in enumerate(table.rows) if row.stress is stress]

    groups = [(name, len(list(same))) for name, same in groupby(h.group for h in table.headings)]
    return tables.table(
        [heading.title for heading in table.headings],
        [[cell.text for cell in row.cells] for row in table.rows],
        groups=groups if any(name for name, _ in groups) else (),
        text_columns=[number for number, heading in enumerate(table.headings) if heading.text],
        bold_rows=rows_with(Stress.TOTAL),
        alert_rows=rows_with(Stress.ALERT),
        size_pt=_TABLE_PT,
    )
