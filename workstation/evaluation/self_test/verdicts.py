"""Judges measured values against the limits of the standards' clauses."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from workstation.language import Text, join_text, numeral
from workstation.study.wording import with_unit

NOT_MEASURABLE = Text("not measurable", context="self-test")


def iec(clause: str) -> str:
    """Name a clause of IEC 60601-2-47, which GOST R numbers alike. "101" is 201.12.4.4.101."""
    return Text("IEC/GOST {clause}", clause=clause if "." in clause else f"201.12.4.4.{clause}")


def ec38(clause: str) -> str:
    return f"EC38 {clause}"


def yy(clause: str) -> str:
    return f"YY {clause}"


@dataclass(frozen=True)
class Limit:
    clauses: tuple[str, ...]
    low: float = -math.inf
    high: float = math.inf
    exclusive: bool = False

    def admits(self, value: float) -> bool:
        return self.low <= value <= self.high and not (self.exclusive and value == self.high)

    @property
    def text(self) -> str:
        if self.low == -math.inf and self.exclusive:
            return Text("under {high:g}", context="limit", high=self.high)
        if self.low == -math.inf:
            return Text("at most {high:g}", context="limit", high=self.high)
        if self.high == math.inf:
            return Text("at least {low:g}", context="limit", low=self.low)
        return _range_text(self.low, self.high, "g")


def _range_text(low: float, high: float, spec: str) -> str:
    if low == high:
        return numeral(low, spec)
    return Text(
        "{low} to {high}", context="self-test", low=numeral(low, spec), high=numeral(high, spec)
    )


def at_most(high: float, *clauses: str) -> Limit:
    return Limit(clauses, high=high)


def under(high: float, *clauses: str) -> Limit:
    return Limit(clauses, high=high, exclusive=True)


def at_least(low: float, *clauses: str) -> Limit:
    return Limit(clauses, low=low)


def between(low: float, high: float, *clauses: str) -> Limit:
    return Limit(clauses, low, high)


@dataclass(frozen=True)
class Verdict:
    """One row of the self-test's table: a test, its limit, what was measured and the outcome."""

    test: str
    clauses: tuple[str, ...]
    limit: str
    measured: str
    passed: bool

    @property
    def cells(self) -> tuple[str, str, str, str, str]:
        """The row's words, in the order of `HEADINGS`."""
        verdict = (
            Text("Pass", context="self-test") if self.passed else Text("FAIL", context="self-test")
        )
        return self.test, join_text(", ", self.clauses), self.limit, self.measured, verdict


def judged(test: str, values: ArrayLike, unit: str, digits: int, *limits: Limit) -> list[Verdict]:
    """One row for each limit. Every value must meet it once rounded; no value is a failure."""
    rounded = np.round(np.ravel(np.asarray(values, dtype=np.float64)), digits) + 0.0
    if not rounded.size or not np.isfinite(rounded).all():
        extremes: list[float] = []
        measured: str = NOT_MEASURABLE
    else:
        extremes = sorted({float(rounded.min()), float(rounded.max())})
        measured = with_unit(_range_text(extremes[0], extremes[-1], f".{digits}f"), unit)
    return [
        Verdict(
            test,
            limit.clauses,
            with_unit(limit.text, unit),
            measured,
            bool(extremes) and all(map(limit.admits, extremes)),
        )
        for limit in limits
    ]


def inspected(test: str, found: list[bool], *clauses: str) -> list[Verdict]:
    """The row of a test by inspection, which passes only if the thing is found in every case."""
    measured = Text(
        "in {count:d} of {total:d}", context="self-test", count=sum(found), total=len(found)
    )
    return [Verdict(test, clauses, Text("in every case"), measured, bool(found) and all(found))]
