"""Makes AV block and sinus pauses out of real sinus rhythm, by cutting waves out of it."""

import numpy as np

_MARGIN_S = 0.07  # from a beat's label back into its PR segment, before any search
_P_REACH_S = 0.3  # from a beat's label back to before its P wave
_SHORTEST_RR_S = 0.64  # at faster rates a T wave cannot be cut without the next P


def steady_sinus(reference, rate_hz, count):
    """The steadiest so many N beats in a row, as positions; None if the record has none."""
    position = np.array([beat.position for beat in reference.beats])
    normal = np.array([beat.beat_class == "N" for beat in reference.beats])
    rows = np.arange(0, len(position) - count, 5)[:, None] + np.arange(count)
    rr_s = np.diff(position[rows]) / rate_hz
    unevenness = np.ptp(rr_s, axis=1) / np.median(rr_s, axis=1)
    fit = normal[rows].all(axis=1) & (rr_s.min(axis=1) >= _SHORTEST_RR_S) & (unevenness < 0.3)
    return position[rows[fit][unevenness[fit].argmin()]] if fit.any() else None


def without_beats(samples_mv, rate_hz, position, dropped, keep_p):
    """The beats of these rows become a line, with as much noise as their neighbours carry."""
    cut, before_p = samples_mv.copy(), round(_P_REACH_S * rate_hz)
    usual = _usual_beat(samples_mv, position[1:-1], before_p, np.diff(position).min() - before_p)
    before_qrs = _qrs_lead_in(usual, before_p, rate_hz)
    level = max(2, round(0.012 * rate_hz))
    for row in dropped:
        start = position[row] - (before_qrs if keep_p else before_p)
        stop = position[row + 1] - before_p
        ends = (
            cut[:, start - level : start].mean(axis=1),
            cut[:, stop : stop + level].mean(axis=1),
        )
        cut[:, start:stop] = np.linspace(*ends, stop - start, axis=1)
        cut[:, start:stop] += _noise(samples_mv[:, stop - 4 * level : stop], stop - start, row)
    return cut


def _usual_beat(samples_mv, position, before, after):
    beats = samples_mv[:, position[:, None] + np.arange(-before, after)]
    return np.median(beats - beats.mean(axis=2, keepdims=True), axis=1)


def _qrs_lead_in(usual, label_at, rate_hz):
    """Samples from the flattest moment shortly before the QRS to the beat's label."""
    slope = np.abs(np.gradient(usual, axis=1)).sum(axis=0)
    slope = np.convolve(slope, np.ones(max(2, round(0.016 * rate_hz))), "same")
    first, last = (label_at - round((_MARGIN_S + more) * rate_hz) for more in (0.02, -0.03))
    return label_at - first - int(slope[first:last].argmin())


def _noise(quiet_mv, count, seed):
    """A perfectly straight line would be a clue that no patient gives."""
    rms_mv = np.diff(quiet_mv, 2).std(axis=1, keepdims=True) / np.sqrt(6)
    return rms_mv * np.random.default_rng(seed).standard_normal((len(quiet_mv), count))
