"""Turns evidence that varies from row to row into unbroken stretches."""

from itertools import accumulate

import numpy as np
import scipy

from workstation.arrays import Floats
from workstation.recording.spans import Span, spans_where


def likeliest_stretches(log_odds: Floats, cost: float) -> tuple[Span, ...]:
    """The stretches of rows whose log odds sum highest, when each stretch is charged `cost`.

    This is Viterbi's algorithm for two states. A stretch must gather more than `cost` to exist, and
    a dip must lose more than `cost` to split one.
    """
    if not (log_odds > 0).any():
        return ()
    # The lead of the best path that ends inside a stretch over the best that ends outside.
    leads = accumulate(
        np.ascontiguousarray(log_odds).data,  # read one by one, as a list would take 32 bytes each
        lambda lead, evidence: evidence + (-cost if lead < -cost else 0.0 if lead > 0 else lead),
        initial=-cost,
    )
    ahead = np.fromiter(leads, np.float64, len(log_odds) + 1)[1:]
    # A row whose lead is between the two bounds takes the state of the next that is not.
    settled = np.append(np.flatnonzero((ahead[:-1] > 0) | (ahead[:-1] <= -cost)), len(ahead) - 1)
    return spans_where(np.repeat(ahead[settled] > 0, np.diff(settled, prepend=-1)))


def confidence_of(log_odds: Floats) -> float:
    """The mean probability, rounded so that it does not depend on the processor."""
    return round(float(scipy.special.expit(log_odds).mean()), 3)
