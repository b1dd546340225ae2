"""The likeliest sequence of states, exactly, without a step of Python for every row."""

import numpy as np

from workstation.arrays import Floats, Integers

_LANE_ROWS = 512
_FORGOTTEN = -200  # a state this far behind has no say in what follows


def likeliest_states(scores: Floats, cost: Floats, start: Floats) -> Integers:
    """`scores` is (rows, states), `cost` (from, to), and `start` the cost of each first state.

    The rows are cut into lanes that are run side by side. Each lane starts from where the one
    before it ended, so lanes are run again until no start changes. That is soon, as paths merge.
    """
    count, states = scores.shape
    length = min(count, _LANE_ROWS)
    lanes = -(-count // length)
    # Whole numbers, so that paths which have merged are equal to the last bit.
    whole = np.zeros((lanes * length, states), dtype=np.int32)
    whole[:count] = np.round(64 * scores)
    whole = whole.reshape(lanes, length, states)
    # The state that a path comes from rides in the lowest four bits of its score.
    moves = (np.round(-64 * cost).astype(np.int32) << 4) + np.arange(states, dtype=np.int32)[
        :, None
    ]
    came_from = np.zeros(whole.shape, dtype=np.int8)
    starts, ends = np.zeros((2, lanes, states), dtype=np.int32)
    starts[0] = np.round(-64 * start)
    stale = np.arange(lanes)
    while len(stale):
        best = starts[stale].T
        for row in range(length):
            moved = ((best << 4)[:, None] + moves[..., None]).max(axis=0)
            came_from[stale, row] = (moved & 15).T
            best = (moved >> 4) + whole[stale, row].T
            best = np.maximum(best - best.max(axis=0), 64 * _FORGOTTEN)
        ends[stale] = best.T
        stale = 1 + np.flatnonzero((starts[1:] != ends[:-1]).any(axis=1))
        starts[1:] = ends[:-1]
    return _traced_back(came_from, int(ends[-1].argmax()))[:count]


def _traced_back(came_from: Integers, last: int) -> Integers:
    lanes, length, states = came_from.shape
    # Every lane's path for every state that it might end in; then the one that it does end in.
    paths, state = np.empty_like(came_from), np.tile(np.arange(states), (lanes, 1))
    each = np.arange(lanes)
    for row in reversed(range(length)):
        paths[:, row] = state
        state = came_from[each[:, None], row, state]
    ends = [last]
    for lane in range(lanes - 1, 0, -1):
        ends.append(state[lane, ends[-1]])
    return np.asarray(paths[each, :, ends[::-1]].ravel())
