"""Turns wavering evidence into stretches."""

import numpy as np
import scipy

from workstation.arrays import Floats
from workstation.recording.spans import Span, spans_where


def likeliest_stretches(log_odds: Floats, cost: float) -> tuple[Span, ...]:
    """The rows that hold the most evidence in all, when each stretch is charged `cost`.

    This is Viterbi's algorithm for two states. A stretch must gather more than `cost` to exist,
    and a dip must lose more than `cost` to split one.
    """
    if not (log_odds > 0).any():
        return ()
    # The lead of the best path that ends inside a stretch over the best that ends outside.
    lead = -cost
    leads = []
    for evidence in log_odds.tolist():
        lead = evidence + (-cost if lead < -cost else 0.0 if lead > 0 else lead)
        leads.append(lead)
    ahead = np.array(leads)
    # A row whose lead is between the two bounds takes the state of the next that is not.
    settled = np.append(np.flatnonzero((ahead > 0) | (ahead <= -cost)), len(ahead) - 1)
    return spans_where(ahead[settled[np.searchsorted(settled, np.arange(len(ahead)))]] > 0)


def confidence_of(log_odds: Floats) -> float:
    """The mean probability, rounded so that it does not depend on the processor."""
    return round(float(scipy.special.expit(log_odds).mean()), 3)
