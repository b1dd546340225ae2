"""A measured value set against the limit of a clause."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike


def iec(clause: str) -> str:
    """GOST R IEC 60601-2-47 is a translation with the same numbers. Most are under 201.12.4.4."""
    return f"IEC/GOST {clause if '.' in clause else f'201.12.4.4.{clause}'}"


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
        if self.low == -math.inf:
            return f"{'under' if self.exclusive else 'at most'} {self.high:g}"
        if self.high == math.inf:
            return f"at least {self.low:g}"
        return f"{self.low:g}" if self.low == self.high else f"{self.low:g} to {self.high:g}"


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
    """One row of the table."""

    test: str
    clauses: tuple[str, ...]
    limit: str
    measured: str
    passed: bool

    @property
    def cells(self) -> tuple[str, str, str, str, str]:
        verdict = "Pass" if self.passed else "FAIL"
        return self.test, ", ".join(self.clauses), self.limit, self.measured, verdict


def judged(test: str, values: ArrayLike, unit: str, digits: int, *limits: Limit) -> list[Verdict]:
    """One row per limit. Every value must meet it, as printed; to measure nothing is to fail."""
    rounded = np.round(np.ravel(np.asarray(values, dtype=np.float64)), digits) + 0.0
    if not rounded.size or not np.isfinite(rounded).all():
        extremes, measured = [], "not measurable"
    else:
        extremes = sorted({float(rounded.min()), float(rounded.max())})
        measured = f"{' to '.join(f'{value:.{digits}f}' for value in extremes)} {unit}".strip()
    return [
        Verdict(
            test,
            limit.clauses,
            f"{limit.text} {unit}".strip(),
            measured,
            bool(extremes) and all(map(limit.admits, extremes)),
        )
        for limit in limits
    ]


def inspected(test: str, found: list[bool], *clauses: str) -> list[Verdict]:
    """For what a clause checks by looking: it has to be there in every case."""
    measured = f"in {sum(found)} of {len(found)}"
    return [Verdict(test, clauses, "in every case", measured, bool(found) and all(found))]
