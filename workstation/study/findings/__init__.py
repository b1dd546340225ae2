"""The findings, from the edited beats, the episodes and the settings. See docs/findings.md."""

from workstation.study.events import Event, EventKind, Severity, Verdict
from workstation.study.findings.ectopy import Run
from workstation.study.findings.findings import Findings
from workstation.study.findings.heart_rate import Rate, RateEpisode, RateTrend
from workstation.study.findings.hrv import Hrv
from workstation.study.findings.notices import Notice, NoticeKind
from workstation.study.findings.pauses import Pause
from workstation.study.findings.periods import Ectopy, Period
from workstation.study.findings.queue import QueueItem
from workstation.study.findings.rhythms import Rhythm, RhythmKind
from workstation.study.findings.templates import Template

__all__ = [
    "Ectopy",
    "Event",
    "EventKind",
    "Findings",
    "Hrv",
    "Notice",
    "NoticeKind",
    "Pause",
    "Period",
    "QueueItem",
    "Rate",
    "RateEpisode",
    "RateTrend",
    "Rhythm",
    "RhythmKind",
    "Run",
    "Severity",
    "Template",
    "Verdict",
]
