"""The main figures and sentences of a report, for a system that cannot read its PDF."""

# stays English: the figures' names are stored, and are read by hospital systems

from dataclasses import dataclass

from workstation.analysis import Label
from workstation.study.findings import Findings
from workstation.study.findings.periods import Period
from workstation.study.review import Review


@dataclass(frozen=True)
class Figure:
    code: str
    """Hospitals map their own fields to these, so they never change."""
    name: str
    value: str
    """A decimal number, rounded as on paper."""
    unit: str
    """In UCUM. A count has none."""


@dataclass(frozen=True)
class Abstract:
    """A report's main content, stored with the signed PDF so that the two can never disagree."""

    figures: tuple[Figure, ...]
    conclusion: str
    urgent: tuple[str, ...]
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, review: Review, findings: Findings) -> "Abstract":
        hours = (
            ("RECORDED", "Recorded time", review.clock.seconds(review.extent.length) / 3600),
            ("ANALYSED", "Analysed time", findings.total.analysed_s / 3600),
        )
        times = [Figure(code, name, f"{value:.2f}", "h") for code, name, value in hours]
        # Where nothing could be read, a count of zero would pass for a normal result.
        measured = _measured(findings.total) if findings.total.analysed_s else []
        return cls(
            (*times, *measured),
            review.conclusion or findings.draft_summary,
            tuple(finding.text for finding in findings.urgent),
            tuple(notice.text for notice in findings.warnings),
        )


def _measured(total: Period) -> list[Figure]:
    """The figures of the whole recording, without those that could not be measured."""
    v, s, pause = total.ventricular, total.supraventricular, total.longest_pause
    rows = (
        ("BEATS", "Beats", total.beats, ""),
        ("HR_MIN", "Lowest heart rate", total.lowest.bpm if total.lowest else None, "/min"),
        ("HR_MEAN", "Mean heart rate", total.mean_bpm, "/min"),
        ("HR_MAX", "Highest heart rate", total.highest.bpm if total.highest else None, "/min"),
        ("V_BEATS", "Ventricular ectopic beats", v.beats, ""),
        ("V_BURDEN", "Ventricular burden", total.percent(Label.VENTRICULAR), "%"),
        ("V_PAIRS", "Ventricular couplets", v.pairs, ""),
        ("V_RUNS", "Ventricular runs at any rate", v.runs, ""),
        ("VT", "Runs of ventricular tachycardia", v.tachycardias, ""),
        ("S_BEATS", "Supraventricular ectopic beats", s.beats, ""),
        ("S_BURDEN", "Supraventricular burden", total.percent(Label.SUPRAVENTRICULAR), "%"),
        ("S_PAIRS", "Supraventricular couplets", s.pairs, ""),
        ("S_RUNS", "Supraventricular runs at any rate", s.runs, ""),
        ("SVT", "Runs of supraventricular tachycardia", s.tachycardias, ""),
        ("AF_BURDEN", "Atrial fibrillation burden", total.af_percent, "%"),
        ("FLUTTER_BURDEN", "Atrial flutter burden", total.flutter_percent, "%"),
        ("PAUSES", "Pauses", total.pauses, ""),
        ("PAUSE_MAX", "Longest pause", pause.duration_s if pause else None, "s"),
    )
    return [
        Figure(code, name, _number(value, unit), unit)
        for code, name, value, unit in rows
        if value is not None
    ]


def _number(value: float, unit: str) -> str:
    """The value as text. A burden gets more decimals where one would round it to 0 or 100 %."""
    if unit != "%":
        return f"{value:.2f}" if unit == "s" else f"{value:.0f}"
    at_an_end = 0 < min(round(value, 9), round(100 - value, 9)) < 0.1
    return f"{value:.5f}".rstrip("0") if at_an_end else f"{value:.1f}"
