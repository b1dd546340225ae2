"""Page one of the report: the key findings, the conclusion and the signatures."""

from collections.abc import Sequence

from workstation.analysis import Label
from workstation.language import Text, join_text, tr, translated
from workstation.paper import colours
from workstation.paper.blocks import Block, alert, facts, height_of, note, paragraph, space
from workstation.paper.document import Page
from workstation.paper.fonts import fitting_pt, wrapped
from workstation.paper.pen import Figure, Pen
from workstation.paper.report.particulars import letterhead, particulars
from workstation.paper.report.timeline import event_lanes, rate_chart
from workstation.paper.snapshot import Snapshot
from workstation.study.clinic import Clinic
from workstation.study.findings import Rate
from workstation.study.findings.key_findings import KeyFinding
from workstation.study.findings.urgent import notification_lines, untold
from workstation.study.review import Signature
from workstation.study.wording import DASH, figure, short_share, unit_text

# Tried in turn: the size of type, and 2 for the rate trend with its lanes of events, 1 for the
# trend alone, or 0. The Trends section has both in any case.
_FITS = ((8.6, 2), (8.2, 2), (7.8, 2), (7.8, 1), (8.2, 0), (7.8, 0), (7.4, 0), (7.0, 0), (6.6, 0))
_TREND_MM = (24.0, 52.0)
_TILES_MM = 15.5
_SIGNATURE_MM = 15.0
_TOPIC_SHARE = 0.19
_NO_DIGEST = Text(
    "Signed under an earlier release, which kept no copy and no digest. The signer has not seen "
    "the kinds of finding that were added since."
)


def first_page(study: Snapshot, clinic: Clinic, page: Page) -> list[Block]:
    """Fit it all on one page if that can be done, with smaller type and then fewer charts."""
    least_mm, most_mm = _TREND_MM
    for size_pt, charts in _FITS:
        above = [
            *letterhead(clinic, size_pt),
            *particulars(study, size_pt),
            *_findings(study, size_pt),
        ]
        below = [event_lanes(study)] * (charts > 1) + _summary(study, size_pt)
        signatures = Figure(lambda pen: _draw_signatures(pen, study), _SIGNATURE_MM)
        used_mm = height_of([*above, *below, signatures], page.body_width_mm) + 1
        spare_mm = page.body_height_mm - used_mm
        if spare_mm >= least_mm * bool(charts):
            break
    trend_mm = min(spare_mm, most_mm) * bool(charts)
    trend = [rate_chart(study, trend_mm)] if charts else []
    return [*above, *trend, *below, space(max(0, spare_mm - trend_mm)), signatures]


def _findings(study: Snapshot, size_pt: float) -> list[Block]:
    def listed(rows: Sequence[KeyFinding]) -> list[Block]:
        serious = [number for number, row in enumerate(rows) if row.serious]
        pairs = [(row.topic, row.text) for row in rows]
        return [facts(pairs, size_pt, _TOPIC_SHARE, serious), space(1.5)] if rows else []

    findings, key = study.findings, study.findings.key_findings
    notices = [notice.text for notice in findings.warnings if not notice.on_every_page]
    symptoms = key.symptoms()
    return [
        *([note(join_text(" ", notices))] if notices else []),
        paragraph(findings.underlying_rhythm, size_pt + 3, colours.ACCENT, bold=True, after_mm=1),
        *listed(key.rhythm()),
        Figure(lambda pen: _draw_tiles(pen, _tiles(study)), _TILES_MM),
        space(1.5),
        *listed(key.arrhythmia()),
        *([_title(tr("Symptoms and the rhythm at that moment"), size_pt)] if symptoms else []),
        *listed(symptoms or [KeyFinding(tr("Symptoms"), tr("the patient marked none"))]),
        *_urgent(study, size_pt),
    ]


def _urgent(study: Snapshot, size_pt: float) -> list[Block]:
    urgent = study.findings.urgent
    told = notification_lines(urgent, study.review)
    if urgent:
        lines = (f"•  {translated(finding.text)}" for finding in urgent)
        title = (
            tr("Tell the physician today.")
            if untold(urgent, study.review)
            else tr("Urgent findings.")
        )
        return [alert([join_text(" ", [title, *told]), *lines], size_pt)]
    if not study.findings.total.analysed_s:
        return []
    text = tr("No finding meets the criteria for telling the physician today.")
    return [paragraph(join_text(" ", [text, *told]), size_pt, colours.MUTED)]


def _summary(study: Snapshot, size_pt: float) -> list[Block]:
    review = study.review
    title = tr("Summary and conclusion")
    if not (review.conclusion or review.signature):
        title = tr("Summary and conclusion (automatic draft)")
    lines = translated(review.conclusion or study.findings.draft_summary).splitlines()
    summary = [
        paragraph(line, size_pt, after_mm=0.3) if line.strip() else space(2) for line in lines
    ]
    return [space(1), _title(title, size_pt), *summary]


def _title(text: str, size_pt: float) -> Block:
    return paragraph(text, size_pt + 1, colours.ACCENT, bold=True, after_mm=0.6)


def _tiles(study: Snapshot) -> list[tuple[str, str, str, str]]:
    """The boxes of main figures. Each has a name, a figure, its unit and a remark."""
    total, bpm = study.findings.total, unit_text("bpm")
    atrial = None
    if total.analysed_s:
        atrial = round(100 * (total.af_s + total.flutter_s) / total.analysed_s, 9)

    def extreme(name: str, rate: Rate | None) -> tuple[str, str, str, str]:
        if rate is None:
            return name, DASH, "", ""
        return name, figure(rate.bpm), bpm, tr("at {time}", time=study.moment_text(rate.position))

    def burden(name: str, value: float | None, whole: str) -> tuple[str, str, str, str]:
        return (name, DASH, "", "") if value is None else (name, short_share(value), "%", whole)

    return [
        (tr("Beats"), figure(total.beats), "", ""),
        extreme(tr("Lowest rate"), total.lowest),
        (
            tr("Mean rate"),
            figure(total.mean_bpm),
            bpm if total.mean_bpm else "",
            tr("of all rhythms"),
        ),
        extreme(tr("Highest rate"), total.highest),
        burden(tr("V burden"), total.percent(Label.VENTRICULAR), tr("of beats")),
        burden(tr("S burden"), total.percent(Label.SUPRAVENTRICULAR), tr("of beats")),
        burden(
            tr("AF and flutter") if total.flutter_s else tr("AF burden"),
            atrial,
            tr("of analysed time"),
        ),
    ]


def _draw_tiles(pen: Pen, tiles: Sequence[tuple[str, str, str, str]]) -> None:
    pitch = (pen.width_mm + 0.8) / len(tiles)
    for number, (name, value, unit, remark) in enumerate(tiles):
        left = number * pitch
        pen.box(left, 0, pitch - 0.8, pen.height_mm, colours.WASH)
        pen.text(left + 1.6, 3.9, name, fitting_pt(name, pitch - 3.2, 7.5), colours.MUTED)
        width = pen.text(left + 1.6, 9.8, value, 15, colours.ACCENT, bold=True)
        pen.text(left + 2.4 + width, 9.8, unit, 7.5, colours.ACCENT)
        pen.text(left + 1.6, 13.5, remark, fitting_pt(remark, pitch - 3.2, 7), colours.MUTED)


def _draw_signatures(pen: Pen, study: Snapshot) -> None:
    def date_of(one: Signature | None) -> str:
        return tr("{at:%Y-%m-%d %H:%M}", at=one.signed_at) if one else ""

    reviewer, signature, y = study.review.reviewer, study.review.signature, pen.height_mm - 6.5
    fields = (
        (tr("Reviewed by (technician)"), reviewer.name if reviewer else "", 0.0, 0.28),
        (tr("Date"), date_of(reviewer), 0.29, 0.44),
        (tr("Signed by (physician)"), signature.name if signature else "", 0.48, 0.84),
        (tr("Date"), date_of(signature), 0.85, 1.0),
    )
    for name, value, start, stop in fields:
        left, right = start * pen.width_mm, stop * pen.width_mm
        pen.lines([(left, y, right, y)], colours.INK, 0.2)
        pen.text(left, y + 3, name, 7.5, colours.MUTED)
        size_pt = max(7.5, fitting_pt(value, right - left - 0.1, 9))  # a date stays on one line
        for number, line in enumerate(reversed(wrapped(value, right - left, size_pt)[:2])):
            pen.text(left, y - 1.3 - 3.6 * number, line, size_pt)
    if signature:
        digest = tr(
            "Digest of the analysis and the journal, as signed (SHA-256): {digest}",
            digest=signature.digest,
        )
        proof = digest if signature.digest else _NO_DIGEST
        pen.text(0, y + 6.2, proof, fitting_pt(proof, pen.width_mm, 6.5), colours.MUTED)
