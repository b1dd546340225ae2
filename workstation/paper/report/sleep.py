"""Sleep and waking, period by period."""

import re

from workstation.language import Text, tr, translated
from workstation.paper.blocks import Block, heading, note, paragraph
from workstation.paper.report.periods import BEATS, RATE_HEADER, RUNS
from workstation.paper.snapshot import Snapshot
from workstation.paper.tables import table
from workstation.study.findings.key_findings import variability_caveat
from workstation.study.findings.sleep import METHOD, Phase
from workstation.study.wording import DASH, figure, lasting

_TITLE = Text("Sleep and waking")
_GROUPS = (
    ("", 4),
    (Text("Rate, bpm"), 3),
    (Text("Ventricular", context="narrow heading of beats"), 2),
    (Text("Supravent."), 2),
    ("", 1),
    (Text("HRV, ms"), 2),
    ("", 1),
)
_HEADER = (
    *(
        "",
        Text("From", context="time"),
        Text("Times by"),
        Text("Analysed", context="narrow"),
        *RATE_HEADER,
    ),
    *(BEATS, RUNS, BEATS, RUNS, Text("Pauses"), "SDNN", "RMSSD", Text("Circadian\nindex")),
)
_COUNTS = ("v_beats", "v_runs", "s_beats", "s_runs", "pauses")


def sleep_and_waking(study: Snapshot) -> list[Block]:
    if (sleep := study.findings.sleep) is None:
        reason = tr("Neither the diary nor the settings put a sleep within this recording.")
        return [*heading(_TITLE, room_mm=14), paragraph(reason)]
    rows = [
        _row(phase, phase.title, study, index)
        for phase, index in zip(sleep.phases, sleep.indices, strict=True)
    ]
    totals = [_row(sleep.awake, tr("All awake"), None, None)] if sleep.awake else []
    totals.append(_row(sleep.asleep, tr("All asleep"), None, sleep.circadian_index))
    bold = range(-len(totals), 0)
    listed = table(
        _HEADER, rows + totals, groups=_GROUPS, text_columns=(0, 1, 2), bold_rows=bold, size_pt=7.4
    )
    caveat = variability_caveat(study.findings)
    warning = (
        [paragraph(tr("HRV is not representative: {reason}.", reason=caveat), bold=True)]
        if caveat
        else []
    )
    return [*heading(_TITLE, room_mm=50), listed, *warning, note(METHOD)]


def _to_the_minute(moment: str) -> str:
    return re.sub(r"(\d\d:\d\d):\d\d", r"\1", translated(moment))


def _row(phase: Phase, name: str, study: Snapshot | None, index: float | None) -> list[str]:
    counts = phase.counts
    return [
        name,
        _to_the_minute(study.moment_text(phase.periods[0].span.start)) if study else "",
        phase.source.title if phase.source else "",
        lasting(phase.analysed_s),
        *map(figure, (phase.lowest_bpm, phase.mean_bpm, phase.highest_bpm)),
        *(figure(counts[key]) if phase.analysed_s else DASH for key in _COUNTS),
        *map(figure, (phase.sdnn_ms, phase.rmssd_ms)),
        figure(index, 2) if phase.asleep else "",
    ]
