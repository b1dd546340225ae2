"""The section for a paced patient. The candidates for failure are listed among the episodes."""

from workstation.language import tr
from workstation.paper.blocks import Block, columns, facts, heading, note, space
from workstation.paper.snapshot import Snapshot
from workstation.study.events import PACING_FAILURES, Verdict
from workstation.study.findings.pacing import ASSUMED_LOWER_RATE_BPM, CHAMBERS, METHOD
from workstation.study.wording import percent


def pacing(study: Snapshot) -> list[Block]:
    findings, order = study.findings, study.review.order
    if (paced := findings.pacing) is None or not (beats := findings.total.beats):
        return []

    def part(count: int) -> str:
        return tr(
            "{n:,} beat ({share})",
            "{n:,} beats ({share})",
            n=count,
            share=percent(100 * count / beats),
        )

    shares = [(chamber.title, part(len(paced.by_chamber[chamber]))) for chamber in CHAMBERS]
    shares.append((tr("Not paced"), part(beats - paced.beats)))
    seen = tr(
        "{spikes:,}, with {n:,} beat",
        "{spikes:,}, with {n:,} beats",
        spikes=paced.spikes,
        n=paced.beats_with_spike,
    )
    shares.append((tr("Spikes seen"), seen))
    failures = [(tr("Pacemaker, by the order"), order.pacemaker_text)]
    none = tr("none found") if paced.shows_most_spikes else tr("too few spikes to tell")
    for kind in PACING_FAILURES:
        events = findings.standing_events[kind]
        confirmed = sum(event.verdict is Verdict.CONFIRMED for event in events)
        found = none
        if events:
            found = tr(
                "{all:,}, of which {confirmed:,} confirmed", all=len(events), confirmed=confirmed
            )
        failures.append((kind.title, tr("not sought") if paced.failures is None else found))
    if paced.failures is not None and not order.lower_rate_bpm:
        assumed = tr("not given; {rate:g} bpm was assumed", rate=ASSUMED_LOWER_RATE_BPM)
        failures.append((tr("Lower rate"), assumed))
    return [
        *heading(tr("Pacing"), room_mm=50),
        columns([facts(shares)], [facts(failures, name_share=0.47)]),
        space(1.5),
        note(METHOD),
    ]
