"""The skew between the leads as they are shown, and its warning (EC38 4.2.9)."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import combinations

import numpy as np

from workstation.analysis.measurement.corrections import LeadCorrection, for_each_lead
from workstation.analysis.measurement.lags import (
    SKEW_LIMIT_MS,
    Lag,
    PairSkew,
    SkewSource,
    lead_delays_ms,
)
from workstation.analysis.measurement.survey import Measurements
from workstation.language import Text, join_text
from workstation.recording import Signal


class SkewStatus(Enum):
    """How the skew is known."""

    MEASURED = "measured"
    DECLARED = "declared"
    """Known only from the file's header."""
    NOT_MEASURED = "not measured"  # stays English: the exports have this value


@dataclass(frozen=True)
class Skew:
    """The skew between the leads, with the words that the report prints for it."""

    status: SkewStatus
    skew_ms: float | None
    """The largest of any pair, where there is a figure."""
    pairs: tuple[PairSkew, ...]
    summary: str
    warning: str | None
    corrections_ms: tuple[float, ...]
    """For each lead, the `LeadCorrection.delay_ms` that would cancel the skew."""


def assess_skew(
    measurements: Measurements, signal: Signal, corrections: Sequence[LeadCorrection] = ()
) -> Skew:
    """The skew as shown: what was measured, plus what the file declares, less the corrections.

    The display filters delay no lead, so they add nothing.
    """
    lags, rate_hz, count = measurements.skew, signal.sampling_rate_hz, len(signal.leads)
    stated = np.array([lead.declared_skew_ms for lead in signal.leads], dtype=float)
    moved = np.array([c.delay_samples(rate_hz) for c in for_each_lead(signal, corrections)])
    moved_ms = 1000 * moved / rate_hz
    measured = {(g.first, g.second): g for g in lags if g.source is not SkewSource.QRS_TIMING}

    shown, uncorrected = [], []
    for first, second in combinations(range(count), 2):
        lag = measured.get((first, second))
        if lag or stated[first] != stated[second]:
            ends = np.array([lag.least_ms, lag.most_ms] if lag else [0.0])
            ends += stated[second] - stated[first]
            uncorrected.append(PairSkew(first, second, float(ends.mean())))
            ends -= moved_ms[second] - moved_ms[first]
            shown.append(PairSkew(first, second, round(float(max(ends, key=abs)), 1)))
    status, skew_ms, summary, warning = _wording(shown, list(measured.values()), signal)
    clauses = [summary]
    if measured and np.ptp(stated):
        clauses.append(
            Text("{skew_ms:.1f} ms declared by the file is included", skew_ms=np.ptp(stated))
        )
    if moved.any():
        leads = zip(signal.leads, moved_ms, strict=True)
        moves = [
            Text("{name} by {shift_ms:+.1f} ms", name=lead.name, shift_ms=-ms)
            for lead, ms in leads
            if ms
        ]
        clauses.append(Text("after the operator moved {moves}", moves=join_text(", ", moves)))
    summary = join_text("; ", clauses)
    return Skew(status, skew_ms, tuple(shown), summary, warning, lead_delays_ms(uncorrected, count))


def _wording(
    pairs: list[PairSkew], measured: list[Lag], signal: Signal
) -> tuple[SkewStatus, float | None, str, str | None]:
    """The status, the largest skew, the summary and the warning."""
    worst = max(pairs, key=lambda pair: abs(pair.skew_ms), default=None)
    if worst is None:
        return SkewStatus.NOT_MEASURED, None, Text("not measured", context="skew"), None
    skew_ms, warning = abs(worst.skew_ms), None
    if skew_ms >= SKEW_LIMIT_MS:
        first_name, second_name = signal.leads[worst.first].name, signal.leads[worst.second].name
        warning = Text(
            "Channel skew of {skew_ms:.1f} ms between {first_name} and {second_name}: "
            "channel-to-channel time comparison is not advised.",
            skew_ms=skew_ms,
            first_name=first_name,
            second_name=second_name,
        )
    if not measured:
        declared = Text("{skew_ms:.1f} ms declared by the file; not measured", skew_ms=skew_ms)
        return SkewStatus.DECLARED, skew_ms, declared, warning
    summary = _measured_from({lag.source for lag in measured}, skew_ms)
    seen = {lead for lag in measured for lead in (lag.first, lag.second)}
    if unseen := [lead.name for index, lead in enumerate(signal.leads) if index not in seen]:
        summary = join_text(
            "; ", [summary, Text("not measured for {names}", names=", ".join(unseen))]
        )
    return SkewStatus.MEASURED, skew_ms, summary, warning


def _measured_from(sources: set[SkewSource], skew_ms: float) -> str:
    if sources == {SkewSource.CALIBRATION_PULSES}:
        return Text("{skew_ms:.1f} ms, from calibration pulses", skew_ms=skew_ms)
    if sources == {SkewSource.PACEMAKER_SPIKES}:
        return Text("{skew_ms:.1f} ms, from pacemaker spikes", skew_ms=skew_ms)
    return Text("{skew_ms:.1f} ms, from calibration pulses and pacemaker spikes", skew_ms=skew_ms)
