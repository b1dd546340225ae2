"""Pairs each kind of heart rate that the product shows: IEC 60601-2-47, 201.12.1.101.2.3.3.1.

The rate at a beat is in `rhythm_measures`, as it is also written to files for mxm.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from workstation.evaluation.comparators.heart_rate import RatePairs, Rates, pair_by_standard
from workstation.evaluation.comparators.period import Period
from workstation.recording import Span
from workstation.study import Findings
from workstation.study.automatic_strips import ROW_S
from workstation.study.findings.heart_rate import Rate
from workstation.study.findings.series import HOUR_S

_Rated = list[tuple[Span, float]]


def pair_rate_kinds(reference: Findings, test: Findings, period: Period) -> dict[str, RatePairs]:
    """The reference and test rates of each kind, by the key of its statistic."""
    pairs = {
        key: pair_by_standard(measure(reference, period), measure(test, period), period)
        for key, measure in _CONTINUAL_RATES.items()
    }
    for key, events in _EVENT_RATES.items():
        pairs[key] = _overlapping(events(reference), events(test), period)
    return pairs


def _intervals(findings: Findings, _period: Period) -> Rates:
    series = findings.series
    return Rates(series.position[series.linked], 60_000 / series.rr_ms[series.linked])


def _strips(findings: Findings, period: Period) -> Rates:
    return _at_middles((span, findings.rate_in(span)) for span in _pieces(period, ROW_S))


def _hours(part: int, findings: Findings, period: Period) -> Rates:
    """`part` picks the lowest, the mean or the highest rate."""
    rates = ((span, findings.heart_rate.of_period(span)[part]) for span in _pieces(period, HOUR_S))
    return _at_middles((span, rate.bpm if isinstance(rate, Rate) else rate) for span, rate in rates)


def _runs(findings: Findings) -> list[_Rated]:
    classes = findings.ventricular_runs, findings.supraventricular_runs
    return [[(run.span, run.rate_bpm) for run in runs] for runs in classes]


def _episodes(findings: Findings) -> list[_Rated]:
    kinds = (*findings.af, *findings.flutter), findings.bradycardias, findings.tachycardias
    return [[(one.span, one.mean_bpm) for one in kind if one.mean_bpm] for kind in kinds]


_CONTINUAL_RATES: dict[str, Callable[[Findings, Period], Rates]] = {
    "hr_interval_rms_error": _intervals,
    "hr_strip_rms_error": _strips,
    "hr_hour_lowest_rms_error": partial(_hours, 0),
    "hr_hour_mean_rms_error": partial(_hours, 1),
    "hr_hour_highest_rms_error": partial(_hours, 2),
}
_EVENT_RATES = {"hr_run_rms_error": _runs, "hr_episode_rms_error": _episodes}
"""Each gives a list for every kind of event, as only like is compared with like."""


def _pieces(period: Period, length_s: float) -> list[Span]:
    starts = range(period.start, period.stop, round(length_s * period.sampling_rate_hz))
    return [Span(*ends) for ends in pairwise([*starts, period.stop])]


def _at_middles(rates: Iterable[tuple[Span, float | None]]) -> Rates:
    known = {(span.start + span.stop) // 2: bpm for span, bpm in rates if bpm}
    return Rates(np.array(list(known), dtype=np.int64), np.array(list(known.values())))


def _overlapping(reference: Sequence[_Rated], test: Sequence[_Rated], period: Period) -> RatePairs:
    """Each reference event with the test event that overlaps it most.

    A missed event has no rate to compare. It counts in the statistics of detection.
    """
    pairs = []
    for true, claimed in zip(reference, test, strict=True):
        for span, bpm in true:
            overlap, test_bpm = max(((span.overlap(s), b) for s, b in claimed), default=(0, 0))
            if overlap and span.stop > period.start:
                pairs.append((span.start, bpm, test_bpm))
    position, reference_bpm, tested_bpm = np.array(sorted(pairs)).reshape(-1, 3).T
    return RatePairs(position.astype(np.int64), reference_bpm, tested_bpm, len(pairs))
