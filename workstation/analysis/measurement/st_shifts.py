"""Finds episodes of ST deviation. An episode says that the segment moved, and not why."""

from dataclasses import dataclass

import numpy as np

from workstation.analysis.measurement.averages import ST_TIME_MS
from workstation.analysis.measurement.st_levels import StSeries, StSettings
from workstation.arrays import Floats, Integers, Mask
from workstation.recall import Recall
from workstation.recording import Span

# As in the European ST-T Database, an episode lasts while the deviation is over half the threshold.
EDGE_SHARE = 0.5
# An onset is abrupt if this share of the shift comes within `_ABRUPT_EPOCHS` (30 s). Turning over
# is that quick, whereas ischaemia builds up more slowly.
_ABRUPT_SHARE = 0.6
_ABRUPT_EPOCHS = 2
_COMPARED_EPOCHS = 3  # averaged on each side of the onset, to steady the QRS's height
_NEARBY_EPOCHS = 40  # ten minutes: how far from the onset a figure is sought
# R and S must change by this share for a change of axis. Less would flag more changes of posture,
# and more true episodes with them.
_QRS_CHANGE = 0.15


@dataclass(frozen=True)
class StEpisode:
    """A stretch in which one lead's ST segment is depressed or elevated."""

    lead: int
    span: Span
    extremum_position: int
    extremum_uv: float
    """The greatest deviation from the patient's baseline; negative for a depression."""
    level_uv: float
    slope_uv_s: float
    """The level and the slope are those at the extremum."""
    axis_shift: bool
    """Whether it began abruptly as the QRS changed, as on turning over in bed. It still counts."""

    @property
    def is_elevation(self) -> bool:
        return self.extremum_uv > 0


def st_episodes(
    series: StSeries, settings: StSettings | None = None, recall: Recall | None = None
) -> tuple[StEpisode, ...]:
    """Every lead's episodes, in order of onset.

    None reaches across time without a figure, or across a change of conduction.
    """
    settings, recall = settings or StSettings(), recall or Recall()

    def episode(lead: int, sign: int, first: int, last: int) -> StEpisode:
        read = slice(max(first - _NEARBY_EPOCHS, 0), max(last + 1, first + _NEARBY_EPOCHS))
        columns = series.deviation_uv, series.level_uv, series.slope_uv_s
        return recall.of(
            ("st", lead, sign, first, last),
            lambda *_: _episode(series, lead, sign, first, last),
            *(column[lead, read].tobytes() for column in columns),
        )

    episodes = [
        episode(lead, sign, first, last)
        for lead in series.measured_leads
        for sign, threshold_uv in ((1, settings.elevation_uv), (-1, settings.depression_uv))
        for first, last in _stretches(
            series, sign * series.deviation_uv[lead] / threshold_uv, settings
        )
    ]
    return tuple(sorted(episodes, key=lambda episode: (episode.span, episode.lead)))


def _stretches(series: StSeries, excess: Floats, settings: StSettings) -> list[tuple[int, int]]:
    """The first and last epoch of each episode. `excess` is the deviation divided by its limit."""
    start, stop, rate_hz = series.averages.start, series.stop, series.sampling_rate_hz
    broken = np.isnan(excess) | (start != np.roll(stop, 1))
    broken |= series.conduction != np.roll(series.conduction, 1)
    piece = np.cumsum(broken)

    def runs(beyond: Mask, bridge_s: float) -> tuple[Integers, Integers]:
        rows = np.flatnonzero(beyond)
        between = start[rows[1:]] - stop[rows[:-1]]
        apart = (between >= max(bridge_s * rate_hz, 1)) | (np.diff(piece[rows]) > 0)
        return rows[np.r_[True, apart][: len(rows)]], rows[np.r_[apart, True][: len(rows)]]

    first, last = runs(excess >= 1, 0)
    # An epoch is a whole number of samples, so four of them may fall just short of a minute.
    cores = first[stop[last] - start[first] >= 0.995 * settings.min_duration_s * rate_hz]
    first, last = runs(excess >= EDGE_SHARE, settings.separation_s * 0.995)
    holding = np.unique(np.searchsorted(first, cores, side="right") - 1)
    return list(zip(first[holding].tolist(), last[holding].tolist(), strict=True))


def _episode(series: StSeries, lead: int, sign: int, first: int, last: int) -> StEpisode:
    deviation_uv = sign * series.deviation_uv[lead, first : last + 1]
    # The running median flattens a peak over two epochs or more: take their middle.
    highest = np.flatnonzero(deviation_uv == deviation_uv.max())
    peak = first + int(highest[len(highest) // 2])
    return StEpisode(
        lead,
        Span(int(series.averages.start[first]), int(series.stop[last])),
        int(series.position[peak]),
        float(series.deviation_uv[lead, peak]),
        float(series.level_uv[lead, peak]),
        float(series.slope_uv_s[lead, peak]),
        _began_with_axis_shift(series, lead, sign, first, float(np.median(deviation_uv))),
    )


def _began_with_axis_shift(
    series: StSeries, lead: int, sign: int, first: int, usual_uv: float
) -> bool:
    """Whether the shift came abruptly, together with a change in the heights of R and S.

    Turning over makes noise, so epochs without a figure around the onset are skipped.
    """
    nearby = max(first - _NEARBY_EPOCHS, 0)
    measured = (
        np.flatnonzero(np.isfinite(series.deviation_uv[lead, nearby : first + _NEARBY_EPOCHS]))
        + nearby
    )
    measured = measured[series.conduction[measured] == series.conduction[first]]
    onset = int(np.searchsorted(measured, first))
    deviation_uv = sign * series.deviation_uv[lead, measured]
    for before in range(max(onset - _ABRUPT_EPOCHS, 0), onset + 1):
        after = before + _ABRUPT_EPOCHS
        if after < len(measured) and (
            deviation_uv[after] - deviation_uv[before] >= _ABRUPT_SHARE * usual_uv
        ):
            old = _qrs_peaks(series, measured[: before + 1][-_COMPARED_EPOCHS:])
            new = _qrs_peaks(series, measured[after:][:_COMPARED_EPOCHS])
            both = np.isfinite(old + new)
            if np.linalg.norm((new - old)[both]) > _QRS_CHANGE * np.linalg.norm(old[both]):
                return True
    return False


def _qrs_peaks(series: StSeries, epochs: Integers) -> Floats:
    """(2, leads): the height of R and the depth of S, whose proportions give the axis."""
    beat = series.averages.waveform_mv[epochs].astype(np.float32).mean(axis=0)
    onset_ms, j_point_ms = series.averages.qrs_onset_ms[epochs[0]], series.j_point_ms[epochs[0]]
    first, last = np.searchsorted(ST_TIME_MS, [onset_ms - 8, j_point_ms - 8])
    qrs = beat[:, first : max(last, first + 1)] - beat[:, first, None]
    return np.stack([qrs.max(axis=1), qrs.min(axis=1)])
