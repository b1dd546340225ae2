"""Remembers how the present rate came about.

The network sees only a minute of beats. This tells it, an hour into a tachycardia, whether that
began within a beat or two, as SVT does, or warmed up, as sinus tachycardia does.
"""

import numpy as np
from scipy import ndimage

from workstation.analysis.columnwise import running, stacked
from workstation.analysis.patient.timing import Timing
from workstation.arrays import Floats

_BEATS = 7  # to either side of a step
_ABRUPT = np.log(1.25)


def rate_step_features(timing: Timing) -> Floats:
    """(4, beats): the last and the next step in the interval, and how far it has strayed since."""
    # A mean of two is not misled by bigeminy, nor a median by a pause.
    paired = np.logaddexp(timing.before, timing.earlier)
    level = running(paired, 0.5, _BEATS)
    reach = _BEATS // 2 + 1
    padded = np.pad(level, reach, mode="edge")
    before, after = padded[: -2 * reach], padded[2 * reach :]
    # The middle of a step is where it is steepest, close up as well.
    steepness = np.abs(after - before) + np.abs(np.gradient(np.pad(level, 1, mode="edge"))[1:-1])
    is_step = steepness == ndimage.maximum_filter1d(steepness, 2 * reach + 1)
    is_step &= np.abs(after - before) > _ABRUPT
    features = []
    for side, own, other in ((1, after, before), (-1, before, after)):
        rows = np.where(is_step[::side], np.arange(len(level)), -1)
        last = np.maximum.accumulate(rows)
        size, start = ((last >= 0) * values[::side][last] for values in (own - other, own))
        strayed = (last >= 0) * np.abs(level[::side] - start)
        features += [4 * size[::side], 6 * strayed[::side]]
    return stacked(*features)
