from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workstation.analysis.rhythm.decoding import likeliest_stretches
from workstation.recording.spans import Span, spans_where


def worth(stretches, log_odds, cost):
    return sum(log_odds[rows.start : rows.stop].sum() - cost for rows in stretches)


@given(st.lists(st.integers(-6, 6), max_size=8), st.integers(1, 8))
def test_no_other_choice_of_stretches_holds_more_evidence(values, cost):
    log_odds = np.array(values, dtype=float)
    choices = (spans_where(np.array(on, bool)) for on in product((0, 1), repeat=len(values)))
    best = max(worth(stretches, log_odds, cost) for stretches in choices)
    assert worth(likeliest_stretches(log_odds, cost), log_odds, cost) == best


@pytest.mark.parametrize(
    ("dip", "expected"),
    [(-4, [Span(0, 5)]), (-6, [Span(0, 2), Span(3, 5)]), (-np.inf, [Span(0, 2), Span(3, 5)])],
)
def test_only_a_dip_deeper_than_the_cost_splits_a_stretch(dip, expected):
    assert list(likeliest_stretches(np.array([9.0, 9, dip, 9, 9]), cost=5)) == expected
