"""Tables of the key findings: totals over a database, and record by record."""

from collections.abc import Sequence

from workstation.evaluation.agreement import Agreement, FindingMatch, FindingTotals, Outcome
from workstation.evaluation.cases import Behind, Cases
from workstation.evaluation.figures import DASH, number_text
from workstation.evaluation.key_findings import KeyFinding
from workstation.evaluation.results import DatabaseResult, RecordResult
from workstation.evaluation.tables.by_record import legend, record_label
from workstation.evaluation.tables.table import RECORD, Cell, Heading, Row, Stress, Table
from workstation.language import Text, join_text
from workstation.recording import Span

_WORST_NAMED = 5
_SHORT_TITLES = {
    KeyFinding.AF: "AF",
    KeyFinding.BLOCK: Text("Block", context="evaluation"),
    KeyFinding.V_BURDEN: Text("V burden", context="evaluation"),
}
_KEY_FINDINGS = Text("Key findings", context="evaluation")
_FALSE_EPISODES = Heading(Text("False episodes"))
OUTCOME_TITLES = {
    Outcome.FOUND: Text("found", context="outcome"),
    Outcome.MISSED: Text("missed", context="outcome"),
    Outcome.FALSE: Text("false", context="outcome"),
}


def totals_table(
    agreement: Agreement, title: str = _KEY_FINDINGS, result: DatabaseResult | None = None
) -> Table:
    """The totals of each finding. With the database's `result`, figures lead to their episodes."""
    names = {record.name for record in agreement.records}

    def row(name: str, findings: Sequence[KeyFinding], stress: Stress) -> Row:
        behind = None
        if result:
            records = [each for each in result.records if result.agreement_of(each).name in names]
            behind = _behind(name, result, records, findings)
        figures = _figures(agreement.totals(*findings))
        return Row.of([name, *(Cell(text, behind) for text in figures)], stress)

    rows = [row(finding.title, [finding], Stress.NONE) for finding in agreement.judged]
    rows.append(row(Text("All", context="evaluation"), list(KeyFinding), Stress.TOTAL))
    count, worst = len(agreement.records), agreement.worst
    note = Text(
        "Recordings with no false or missed finding: {right} of {count} ({percent} %).",
        right=count - len(worst),
        count=count,
        percent=number_text(agreement.right_percent, 1),
    )
    if worst:
        worst_names = ", ".join(record.name for record in worst[:_WORST_NAMED])
        note = join_text(" ", [note, Text("The worst: {names}.", names=worst_names)])
    headings = (
        Heading(Text("Finding", context="evaluation"), text=True),
        *(
            Heading(each, Text("Recordings", context="evaluation"))
            for each in (
                Text("Judged"),
                Text("Found", context="evaluation"),
                Text("Missed", context="evaluation"),
                Text("False", context="evaluation"),
            )
        ),
        _FALSE_EPISODES,
        *(
            Heading(each, Text("False per 24 h"))
            for each in (
                Text("Findings", context="evaluation"),
                Text("Episodes", context="evaluation"),
            )
        ),
    )
    return Table(title, headings, tuple(rows), note)


def findings_by_record(result: DatabaseResult) -> Table:
    judged, rows = result.agreements["all"].judged, []
    for record in result.records:
        own = result.agreement_of(record)
        cells = [_cell(result, record, finding) for finding in judged]
        stress = Stress.ALERT if own.errors else Stress.NONE
        false = Cell(str(own.false_episodes), _behind(_KEY_FINDINGS, result, [record], judged))
        rows.append(Row.of([record_label(record), *cells, false], stress))
    headings = (
        RECORD,
        *(Heading(_SHORT_TITLES.get(finding, finding.title)) for finding in judged),
        _FALSE_EPISODES,
    )
    note = Text(
        "Both annotation files are read with the clinical definitions and the factory settings, "
        "over the whole record, paced records too. A finding is found if both have it anywhere; "
        "an empty cell means that neither has. An episode is false if none of its kind in the "
        "reference overlaps it. No standard asks for this table."
    )
    return Table(
        Text("Key findings by record"),
        headings,
        tuple(rows),
        join_text(" ", [note, legend(result)]),
    )


def _figures(totals: FindingTotals) -> list[str]:
    counts = (totals.records, totals.found, totals.missed, totals.false, totals.false_episodes)
    rates = (totals.false_per_24_h, totals.false_episodes_per_24_h)
    return [*map(str, counts), *(number_text(rate, 1) for rate in rates)]


def _cell(result: DatabaseResult, record: RecordResult, finding: KeyFinding) -> Cell:
    match = result.agreement_of(record).matches.get(finding)
    if match is None:
        return Cell(DASH)
    if match.outcome is Outcome.ABSENT:
        return Cell("")
    return Cell(OUTCOME_TITLES[match.outcome], _behind(finding.title, result, [record], [finding]))


def _behind(
    title: str,
    result: DatabaseResult,
    records: Sequence[RecordResult],
    findings: Sequence[KeyFinding],
) -> Behind:
    def find(record: RecordResult) -> Cases:
        matches = result.agreement_of(record).matches
        return Cases.listed([c for f in findings if f in matches for c in _cases(f, matches[f])])

    return Behind(title, tuple(records), find)


def _cases(finding: KeyFinding, match: FindingMatch) -> list[tuple[Span, float, str]]:
    false, title = set(match.false_episodes), finding.title
    missed = Text("{finding}, missed", finding=title)
    claimed = {
        True: Text("{finding}, false", finding=title),
        False: Text("{finding}, found", finding=title),
    }
    return [
        *((span, 1.0, missed) for span in match.missed_episodes),
        *((span, float(span in false), claimed[span in false]) for span in match.test),
    ]
