"""Findings as flat records, so that the CSV tables and the JSON give the same names and numbers."""

import math

import numpy as np

from workstation.analysis import Label
from workstation.arrays import Integers
from workstation.recording import Clock, Span
from workstation.study.findings import Ectopy, Event, Findings, Period, Rate
from workstation.study.review import Review

Value = str | int | float | bool | None
Record = dict[str, Value]

SECONDS_DIGITS = 4  # a tenth of a millisecond: one sample at the highest rate
EVENT_KEYS = (
    "kind", "start_s", "end_s", "duration_s", "clock_time", "title", "detail", "lead", "severity",
    "verdict",
)  # fmt: skip
_BEAT_LABELS = tuple(label for label in Label if label is not Label.ARTEFACT)


def figure(value: float | None, digits: int = 1) -> float | None:
    """The value rounded, or None if nothing was measured."""
    return round(float(value), digits) + 0.0 if value is not None and math.isfinite(value) else None


def seconds(clock: Clock, samples: int) -> float:
    return round(clock.seconds(int(samples)), SECONDS_DIGITS)


def clock_times(clock: Clock, positions: Integers) -> list[str | None]:
    """ISO 8601 to the millisecond, with the date if that is known; None without a time of day."""
    if clock.start_time is None:
        return [None] * len(positions)
    watch_s = clock.start_of_day_s + positions / clock.sampling_rate_hz
    for at, change in clock.placed_changes.items():
        watch_s += change.shift_s * (positions >= at)
    elapsed_ms = np.rint(1000 * watch_s)
    midnight = np.datetime64(clock.start_date or "2000-01-01", "ms")
    texts: list[str] = np.datetime_as_string(midnight + elapsed_ms.astype("m8[ms]")).tolist()
    return [text if clock.start_date else text.partition("T")[2] for text in texts]


def placed(clock: Clock, span: Span) -> Record:
    return {
        "start_s": seconds(clock, span.start),
        "end_s": seconds(clock, span.stop),
        "duration_s": seconds(clock, span.length),
        "clock_time": clock_times(clock, np.array([span.start]))[0],
    }


def event_record(event: Event, review: Review) -> Record:
    values = (
        event.kind.value,
        *placed(review.clock, event.span).values(),
        event.title,
        event.detail,
        None if event.lead is None else review.lead_names[event.lead],
        event.severity.name.lower(),
        event.verdict.value,
    )
    return dict(zip(EVENT_KEYS, values, strict=True))


def period_record(period: Period, findings: Findings) -> Record:
    clock, longest = findings.review.clock, period.longest_pause
    return {
        **placed(clock, period.span),
        "analysed_s": figure(period.analysed_s, 3),
        "beats": period.beats,
        **{f"{label.letter.lower()}_beats": period.counts[label] for label in _BEAT_LABELS},
        "artefacts": period.counts[Label.ARTEFACT],
        **rate_record("lowest", period.lowest, clock),
        "mean_bpm": figure(period.mean_bpm),
        **rate_record("highest", period.highest, clock),
        **_ectopy("s", period.supraventricular),
        **_ectopy("v", period.ventricular),
        "r_on_t": period.r_on_t,
        "pauses": period.pauses,
        "longest_pause_s": figure(longest.duration_s, 3) if longest else None,
        "bradycardias": period.bradycardias,
        "tachycardias": period.tachycardias,
        "af_s": figure(period.af_s, 3),
        "af_percent": figure(period.af_percent, 3),
        "flutter_s": figure(period.flutter_s, 3),
        "vf_s": figure(period.vf_s, 3),
        "st_episodes": period.st_episodes if findings.st.was_measured_in(period.span) else None,
        "s_tachycardia_s": figure(period.supraventricular.tachycardia_s, 3),
        "v_tachycardia_s": figure(period.ventricular.tachycardia_s, 3),
        "clock_change_s": sum(change.shift_s for change in clock.changes_in(period.span)),
    }


def rate_record(name: str, rate: Rate | None, clock: Clock) -> Record:
    return {
        f"{name}_bpm": figure(rate.bpm) if rate else None,
        f"{name}_at_s": seconds(clock, rate.position) if rate else None,
    }


def _ectopy(prefix: str, ectopy: Ectopy) -> Record:
    counts = ("singles", "pairs", "runs", "run_beats", "tachycardias", "bigeminy", "trigeminy")
    return {f"{prefix}_{name}": int(getattr(ectopy, name)) for name in counts}
