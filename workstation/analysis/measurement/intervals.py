"""The trends of QRS duration, PR, QT and QTc."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workstation.analysis.beats import Beats
from workstation.analysis.episodes import Episode, EpisodeKind, spans_of
from workstation.analysis.measurement.survey import Measurements
from workstation.arrays import Floats, Mask, Positions
from workstation.recall import Recall


class QtcFormula(Enum):
    """How QT is corrected for the rate. Studies store these values, so they never change."""

    FRIDERICIA = "fridericia"
    BAZETT = "bazett"


_RR_EXPONENT = {QtcFormula.FRIDERICIA: 1 / 3, QtcFormula.BAZETT: 1 / 2}
_NEIGHBOURS = 3  # minutes on either side, so a change must last four minutes to be shown
# A figure is dropped if most of those minutes differ from it by more. Wider limits would keep more
# brief true changes, and more wrongly placed wave limits.
_QRS_STRAY_MS, _PR_STRAY_MS, _QTC_STRAY_MS = 16, 30, 30


@dataclass(frozen=True, eq=False)
class IntervalSeries:
    """The intervals of each minute that had beats to average; NaN where there is no figure."""

    position: Positions
    rr_ms: Floats
    qrs_ms: Floats
    pr_ms: Floats
    qt_ms: Floats
    qtc_ms: Floats


def interval_series(
    measurements: Measurements,
    beats: Beats,
    episodes: Sequence[Episode],
    formula: QtcFormula = QtcFormula.FRIDERICIA,
    recall: Recall | None = None,
) -> IntervalSeries:
    """The intervals of normal beats, with the beats and episodes as the operator has left them."""
    minutes = measurements.intervals
    standing = minutes.standing(beats, episodes, recall)
    onset_ms = np.where(standing, minutes.qrs_onset_ms, np.nan)
    # A flutter wave keeps step with the QRS, and would pass for a P wave.
    no_p = spans_of(episodes, EpisodeKind.ATRIAL_FIBRILLATION, EpisodeKind.ATRIAL_FLUTTER)
    pr_ms = np.where(minutes.touching(no_p), np.nan, onset_ms - minutes.p_onset_ms)
    qt_ms, rr_s = minutes.t_end_ms - onset_ms, minutes.rr_ms / 1000
    qt_ms[_stray(qt_ms / np.cbrt(rr_s), standing, _QTC_STRAY_MS)] = np.nan
    qrs_ms = minutes.j_point_ms - onset_ms
    return IntervalSeries(
        position=minutes.position,
        rr_ms=np.where(standing, minutes.rr_ms, np.nan),
        qrs_ms=np.where(_stray(qrs_ms, standing, _QRS_STRAY_MS), np.nan, qrs_ms),
        pr_ms=np.where(_stray(pr_ms, standing, _PR_STRAY_MS), np.nan, pr_ms),
        qt_ms=qt_ms,
        qtc_ms=qt_ms / rr_s ** _RR_EXPONENT[formula],
    )


def _stray(values_ms: Floats, standing: Mask, tolerance_ms: float) -> Mask:
    """Which figures disagree with most of the minutes around them.

    One minute's U wave taken for the T wave would otherwise be the day's longest QT.
    """
    stray = np.zeros(len(values_ms), dtype=bool)
    values_ms = values_ms[standing]
    if len(values_ms):
        around = np.pad(values_ms, _NEIGHBOURS, "reflect")
        apart = np.abs(sliding_window_view(around, 2 * _NEIGHBOURS + 1) - values_ms[:, None])
        stray[standing] = (apart <= tolerance_ms).sum(axis=1) <= _NEIGHBOURS
    return stray
