"""What the Rhythm view highlights, read from its plots and not from the session."""

import numpy as np


def highlighted_beats(view):
    """The positions that the plots' highlight stands for, or None if there is none.

    The beats that stand out in each plot, and those within any lasso or range, must agree.
    """
    outlined = [beats for plot in view.plots if (beats := plot.outlined()) is not None]
    first, *others = outlined + [plot.highlighted for plot in view.plots]
    assert all(np.array_equal(first, other) for other in others), "the plots' highlights differ"
    return first if len(first) else None
