"""Page one: all that a busy cardiologist reads."""

from collections.abc import Sequence

from workstation.analysis import Label
from workstation.paper import colours
from workstation.paper.blocks import Block, alert, columns, height_of, note, paragraph, space
from workstation.paper.blocks import facts as facts_block
from workstation.paper.document import Page
from workstation.paper.fonts import wrapped
from workstation.paper.pen import Figure, Pen
from workstation.paper.report import key_figures
from workstation.paper.report.key_figures import Facts
from workstation.paper.report.timeline import event_lanes, rate_chart, unrejected_events
from workstation.paper.snapshot import Snapshot
from workstation.study.findings import EventKind, Rate, Severity
from workstation.study.wording import DASH, counted, figure, percent

# The size of type, and whether the lanes of events (which Trends repeats) stay on this page.
_FITS = ((8.8, True), (8.2, True), (7.6, True), (7.6, False), (7.0, False))
_TREND_MM = (27.0, 52.0)
_TILES_MM = 15.5
_SIGNATURE_MM = 13.0


def first_page(study: Snapshot, page: Page) -> list[Block]:
    """The trend takes the room that is left; the type shrinks a little before the page turns."""
    least_mm, most_mm = _TREND_MM
    for size_pt, with_lanes in _FITS:
        above = _above_trend(study, size_pt)
        below = [event_lanes(study)] * with_lanes + _summary(study, size_pt)
        signature = Figure(lambda pen: _draw_signature(pen, study), _SIGNATURE_MM)
        used_mm = height_of([*above, *below, signature], page.body_width_mm) + 1
        spare_mm = page.body_height_mm - used_mm
        if spare_mm >= least_mm:
            break
    trend_mm = min(max(spare_mm, least_mm), most_mm)
    filler = space(max(0, spare_mm - trend_mm))
    return [*above, rate_chart(study, trend_mm), *below, filler, signature]


def _above_trend(study: Snapshot, size_pt: float) -> list[Block]:
    def panel(title: str, pairs: Facts, name_share: float = 0.36) -> list[Block]:
        return [_title(title, size_pt), facts_block(pairs, size_pt, name_share)]

    blocks = [
        columns(
            panel("Patient", key_figures.patient(study), 0.3),
            panel("Recording", key_figures.recording(study), 0.17),
            weights=(1, 2),
        ),
        space(2),
    ]
    if serious := _serious_findings(study):
        blocks.append(alert(serious, size_pt + 0.4))
    notices = [notice.text for notice in study.findings.warnings if not notice.on_every_page]
    blocks += [note(" ".join(notices))] if notices else []
    return [
        *blocks,
        Figure(lambda pen: _draw_tiles(pen, _tiles(study)), _TILES_MM),
        space(2),
        columns(
            panel("Ventricular", key_figures.ectopy(study, Label.VENTRICULAR)),
            panel("Supraventricular", key_figures.ectopy(study, Label.SUPRAVENTRICULAR)),
        ),
        space(2),
        columns(
            panel("Rhythm", key_figures.rhythm(study)),
            panel("ST, pacing and variability", key_figures.waveform(study)),
        ),
        space(1.5),
    ]


def _summary(study: Snapshot, size_pt: float) -> list[Block]:
    review = study.review
    draft = "" if review.conclusion or review.signature else " (automatic draft)"
    lines = (review.conclusion or study.findings.draft_summary).splitlines()
    summary = [
        paragraph(line, size_pt, after_mm=0.3) if line.strip() else space(2) for line in lines
    ]
    return [space(2), _title(f"Summary and conclusion{draft}", size_pt), *summary]


def _title(text: str, size_pt: float) -> Block:
    return paragraph(text, size_pt + 1, colours.ACCENT, bold=True, after_mm=0.6)


def _serious_findings(study: Snapshot) -> list[str]:
    lines = []
    for kind, events in unrejected_events(study).items():
        if serious := [event for event in events if event.severity >= Severity.SERIOUS]:
            worst = max(serious, key=lambda event: event.magnitude)
            title, count = kind.title, len(events)
            if kind is EventKind.PAUSE:
                limit_s = study.review.settings.serious_pause_ms / 1000
                title, count = f"{title} of {limit_s:g} s or more", len(serious)
            which = f"{counted(count, 'episode')}, the longest " if count > 1 else ""
            at = study.moment_text(worst.span.start)
            lines.append(f"{title}: {which}{worst.detail}, from {at}")
    return lines


def _tiles(study: Snapshot) -> list[tuple[str, str, str, str]]:
    """Each is a name, a figure, its unit and a remark."""
    total = study.findings.total

    def extreme(name: str, rate: Rate | None) -> tuple[str, str, str, str]:
        if rate is None:
            return name, DASH, "", ""
        return name, figure(rate.bpm), "bpm", f"at {study.moment_text(rate.position)}"

    def burden(name: str, value: float | None, whole: str) -> tuple[str, str, str, str]:
        text = percent(value).replace("under ", "<").replace("over ", ">").removesuffix(" %")
        return (name, DASH, "", "") if value is None else (name, text, "%", whole)

    return [
        ("Beats", figure(total.beats), "", ""),
        extreme("Lowest rate", total.lowest),
        ("Mean rate", figure(total.mean_bpm), "bpm" if total.mean_bpm else "", ""),
        extreme("Highest rate", total.highest),
        burden("V burden", total.percent(Label.VENTRICULAR), "of beats"),
        burden("S burden", total.percent(Label.SUPRAVENTRICULAR), "of beats"),
        burden("AF burden", total.af_percent, "of analysed time"),
    ]


def _draw_tiles(pen: Pen, tiles: Sequence[tuple[str, str, str, str]]) -> None:
    pitch = (pen.width_mm + 0.8) / len(tiles)
    for number, (name, value, unit, remark) in enumerate(tiles):
        left = number * pitch
        pen.box(left, 0, pitch - 0.8, pen.height_mm, colours.WASH)
        pen.text(left + 1.6, 3.9, name, 7.5, colours.MUTED)
        width = pen.text(left + 1.6, 9.8, value, 15, colours.ACCENT, bold=True)
        pen.text(left + 2.4 + width, 9.8, unit, 7.5, colours.ACCENT)
        pen.text(left + 1.6, 13.5, remark, 7 if len(remark) < 18 else 6.3, colours.MUTED)


def _draw_signature(pen: Pen, study: Snapshot) -> None:
    signature, y = study.review.signature, pen.height_mm - 4
    fields = (
        ("Physician", signature.name if signature else "", 0.0, 0.40),
        ("Signature", "Signed in the study" if signature else "", 0.43, 0.78),
        ("Date", f"{signature.signed_at:%Y-%m-%d %H:%M}" if signature else "", 0.81, 1.0),
    )
    for name, value, start, stop in fields:
        left, right = start * pen.width_mm, stop * pen.width_mm
        pen.lines([(left, y, right, y)], colours.INK, 0.2)
        pen.text(left, y + 3.1, name, 7.5, colours.MUTED)
        for number, line in enumerate(reversed(wrapped(value, right - left, 9)[:2])):
            pen.text(left, y - 1.3 - 3.6 * number, line, 9)
