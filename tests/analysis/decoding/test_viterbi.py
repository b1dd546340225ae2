from itertools import pairwise, product

import numpy as np
import pytest

from workstation.analysis.decoding import viterbi


def worth(path, scores, cost, start):
    moves = sum(cost[a, b] for a, b in pairwise(path))
    first = min(start + cost[:, path[0]])
    return scores[np.arange(len(path)), list(path)].sum() - moves - first


@pytest.mark.parametrize("lane_rows", [1, 2, 3, 512])
@pytest.mark.parametrize("seed", range(10))
def test_no_other_path_holds_more_evidence(seed, lane_rows, monkeypatch):
    monkeypatch.setattr(viterbi, "_LANE_ROWS", lane_rows)
    random = np.random.default_rng(seed)
    scores = random.integers(-6, 1, (7, 3)).astype(float)
    cost, start = random.integers(0, 8, (3, 3)) * (1 - np.eye(3)), random.integers(0, 4, 3)
    best = max(worth(path, scores, cost, start) for path in product(range(3), repeat=7))
    assert worth(viterbi.likeliest_states(scores, cost, start), scores, cost, start) == best


def test_evidence_is_remembered_across_any_stretch_that_has_none():
    scores = np.zeros((5000, 2))
    scores[:3, 0] = -9
    assert viterbi.likeliest_states(scores, 5 - 5 * np.eye(2), np.array([0, 5])).all()
