"""Sums up one statistic over a database: IEC 60601-2-47, Annex AA on 201.12.1.101.1.5.1."""

import math
import operator
from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np

from workstation.arrays import Floats
from workstation.evaluation.figures import Better
from workstation.evaluation.statistics import Form, Tally

BOOTSTRAP_DRAWS = 2000  # more would steady the limits, but lengthen every run
BOOTSTRAP_SEED = 60601  # fixed, so that every run gives the same limits
CONFIDENCE_PERCENT = 95

Limits = tuple[float, float]


@dataclass(frozen=True)
class Aggregate:
    gross: Tally
    gross_limits: Limits | None
    average: float | None
    """Over the records in which the statistic is defined."""
    average_limits: Limits | None
    worst: float | None
    worst_record: str | None
    """Also None if all records have the same value."""
    records: int
    """How many records the statistic is defined in."""


def aggregate(by_record: Mapping[str, Tally], better: Better) -> Aggregate:
    """Sum up the tallies of at least one record."""
    gross = reduce(operator.add, by_record.values())
    values = {name: value for name, part in by_record.items() if (value := part.value) is not None}
    if not values:
        return Aggregate(gross, None, None, None, None, None, 0)
    worst, worst_record = None, None
    if better is not Better.NEITHER:
        worst_record = (min if better is Better.HIGHER else max)(values, key=values.__getitem__)
        worst = values[worst_record]
    # With a single record to draw from, the limits would collapse onto it and claim certainty.
    limits = _bootstrap(list(by_record.values())) if len(values) > 1 else (None, None)
    return Aggregate(
        gross,
        limits[0],
        math.fsum(values.values()) / len(values),
        limits[1],
        worst,
        worst_record if len(set(values.values())) > 1 or len(values) == 1 else None,
        len(values),
    )


def _bootstrap(parts: list[Tally]) -> tuple[Limits, Limits]:
    """Confidence limits of the gross and the average figure, by resampling whole records."""
    columns = np.array(
        [
            (part.numerator, part.denominator, part.value or 0, part.value is not None)
            for part in parts
        ]
    )
    draws = np.random.default_rng(BOOTSTRAP_SEED).integers(
        len(parts), size=(BOOTSTRAP_DRAWS, len(parts))
    )
    sums = columns[draws].sum(axis=1)
    numerator, denominator, total, defined = sums[sums[:, 3] > 0].T
    return _limits(_figures(numerator, denominator, parts[0].form)), _limits(total / defined)


def _figures(numerator: Floats, denominator: Floats, form: Form) -> Floats:
    """`Tally.value` for many tallies at once."""
    if form is Form.TOTAL:
        return numerator
    ratio = numerator / denominator
    if form is Form.ROOT_MEAN_SQUARE:
        return np.sqrt(ratio)
    return 100 * ratio if form is Form.PERCENT else ratio


def _limits(figures: Floats) -> Limits:
    tail = (100 - CONFIDENCE_PERCENT) / 2
    lower, upper = np.percentile(figures, [tail, 100 - tail], method="nearest").tolist()
    return lower, upper
