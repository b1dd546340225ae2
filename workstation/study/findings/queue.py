"""The review queue: first what matters most, and what the engine is least sure of."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from workstation.arrays import Positions
from workstation.study.events import Event, EventKind, Severity, Verdict
from workstation.study.wording import counted

if TYPE_CHECKING:
    from workstation.study.findings.findings import Findings


@dataclass(frozen=True, eq=False)
class QueueItem:
    """An event to confirm or reject, or else a group of like beats to relabel or approve."""

    title: str
    reason: str
    position: int
    positions: Positions
    event: Event | None = None


def review_queue(findings: "Findings") -> tuple[QueueItem, ...]:
    events = [
        e for e in findings.events if e.verdict is Verdict.OPEN and e.severity >= Severity.SERIOUS
    ]
    events.sort(
        key=lambda e: (e.kind is not EventKind.DOUBTFUL_ASYSTOLE, -e.severity, -e.magnitude)
    )
    none = np.empty(0, dtype=np.int64)
    items = [QueueItem(e.title, e.detail, e.position, none, e) for e in events]
    confidence = findings.review.beats.confidence
    for template in sorted(findings.templates, key=lambda t: -(1 - confidence[t.rows]).sum()):
        if not template.reviewed:
            items.append(
                QueueItem(
                    template.name,
                    counted(template.count, "beat"),
                    int(template.positions[0]),
                    template.positions,
                )
            )
    return tuple(items)
