"""Noise stress, laid out as in the MIT-BIH Noise Stress Test but without its `em` noise."""

from functools import cache

import numpy as np
from scipy.signal import resample_poly

from tests.benchmarks.unseen.figures import pair, se_and_pp
from tests.benchmarks.unseen.records import (
    Case,
    reference_of,
    samples_of,
    set_aside,
    study_of_samples,
)
from workstation.evaluation.annotations import Annotations
from workstation.evaluation.statistics import gross

# Baseline wander played fast reaches the band of the QRS, as electrode motion does.
_NOISES = {"muscle": ("ma", 1), "wander": ("bw", 1), "motion": ("bw", 16)}
_SNR_DB = (12, 6, 0, -6)
_CLEAN_S, _TURN_S, _DURATION_S = 120, 120, 480


def noise():
    tallies = {}
    for number, name in enumerate(set_aside("mitdb", "svdb")):
        samples_mv, rate_hz = samples_of(name)
        samples_mv = samples_mv[:, : round(_DURATION_S * rate_hz)]
        rows = [row for row in reference_of(name).rows if row.position < samples_mv.shape[1]]
        reference = Annotations.of(rows)
        # Every record meets every noise, and the levels take turns.
        for turn, kind in enumerate(_NOISES):
            snr_db = _SNR_DB[(number + turn) % len(_SNR_DB)]
            noise_mv = np.roll(_noise(kind, rate_hz), -round(97 * number * rate_hz), axis=1)
            noisy = _with_noise(samples_mv, rate_hz, reference, noise_mv, snr_db)
            case = Case(name, study_of_samples(noisy, rate_hz), reference)
            tallies[name, kind, snr_db] = case.tallies(_CLEAN_S)
    total = gross(tallies.values())
    figures = {"qrs": se_and_pp("QRS", total, "qrs"), "veb": se_and_pp("V", total, "veb")}
    for group in (*_NOISES, *_SNR_DB):
        part = gross(each for key, each in tallies.items() if group in key)
        title = f"{group} dB" if group in _SNR_DB else group
        figures[title] = {
            key: se_and_pp(f"  {title}, {label}", part, key)
            for label, key in (("QRS", "qrs"), ("V", "veb"))
        }
    for (name, kind, snr_db), each in tallies.items():
        wrong = [
            each[key].denominator - each[key].numerator
            for key in ("qrs_se", "qrs_pp", "veb_se", "veb_pp")
        ]
        if sum(wrong) >= 10:
            print(
                f"    {name} {kind} {snr_db} dB: QRS {pair(each, 'qrs')}, V {pair(each, 'veb')}; "
                "beats missed {}, false {}; V missed {}, false {}".format(*wrong)
            )
    return figures


@cache
def _noise(kind, rate_hz):
    record, speed = _NOISES[kind]
    noise_mv, own_hz = samples_of(f"nstdb/{record}")
    noise_mv = noise_mv - noise_mv.mean(axis=1, keepdims=True)
    played = resample_poly(noise_mv, round(rate_hz), round(own_hz * speed), axis=1)
    return np.hstack([played, played[:, ::-1]] * speed)  # mirrored, so that it joins without a step


def _with_noise(samples_mv, rate_hz, reference, noise_mv, snr_db):
    """As WFDB's nst: signal power is the QRS's height squared over 8, noise power that of 1 s."""
    count, second, reach = samples_mv.shape[1], round(rate_hz), round(0.05 * rate_hz)
    normal = np.array([beat.position for beat in reference.beats if beat.beat_class == "N"])
    around = np.clip(normal[:, None] + np.arange(-reach, reach + 1), 0, count - 1)
    height_mv = np.nanmedian(np.ptp(samples_mv[:, around], axis=2), axis=1)
    noise_mv = noise_mv[:, :count]
    rms_mv = noise_mv.reshape(len(noise_mv), -1, second).std(axis=2).mean(axis=1)
    gain = height_mv / np.sqrt(8) / rms_mv / 10 ** (snr_db / 20)
    seconds = np.arange(count) / rate_hz - _CLEAN_S
    on = (seconds >= 0) & (seconds // _TURN_S % 2 == 0)
    # Summing the steps holds the last level through each clean turn.
    added = np.cumsum(np.diff(noise_mv, prepend=noise_mv[:, :1]) * on, axis=1)
    return (samples_mv + gain[:, None] * added).astype(np.float32)
