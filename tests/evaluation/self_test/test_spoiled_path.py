"""Each check must fail when the part of the path that it tests is spoiled."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

from workstation.analysis import Beats
from workstation.analysis.measurement import skew, spikes
from workstation.evaluation import hrv_patterns
from workstation.evaluation.self_test import amplitude, pacing, response, timing, variability
from workstation.evaluation.self_test import bench as bench_module
from workstation.evaluation.self_test.bench import Bench
from workstation.evaluation.self_test.run import CHECKS, run_check
from workstation.evaluation.self_test.scan import scan_sweep
from workstation.paper.pen import Pen
from workstation.paper.strip import drawing, rows
from workstation.simulation.standard_signals import catalogue
from workstation.study import beat_windows, display
from workstation.study.display import DisplayFilter


def opening(change):
    """The reader gives a changed recording."""

    def spoil(monkeypatch):
        real = bench_module.open_recording
        monkeypatch.setattr(bench_module, "open_recording", lambda path: change(real(path)))

    return spoil


def reading(distort):
    """The reader gives distort(millivolts, seconds)."""

    def change(recording):
        true = recording.signal

        def read(start, stop):
            return distort(true.read(start, stop), np.arange(start, stop) / true.sampling_rate_hz)

        return replace(recording, signal=replace(true, reader=read))

    return opening(change)


def setting(owner, name, value):
    return lambda monkeypatch: monkeypatch.setattr(owner, name, value)


def filtering(owner, choice):
    """Another filter is applied than the one that was chosen."""
    return setting(owner, "filtered", lambda *given: display.filtered(*given[:3], choice))


def stretching(across=1.0, down=1.0):
    def spoil(monkeypatch):
        curve, lines = Pen.curve, Pen.lines
        factors = [across, down] * 2
        monkeypatch.setattr(Pen, "curve", lambda p, x, y, *r: curve(p, x * across, y * down, *r))
        monkeypatch.setattr(
            Pen, "lines", lambda p, s, *r: lines(p, [np.multiply(one, factors) for one in s], *r)
        )

    return spoil


def after_effect(share, samples):
    """Each sample leaves a part of itself behind for a while."""
    return reading(
        lambda mv, _: mv + share * ndimage.uniform_filter1d(mv, samples, origin=samples // 2)
    )


def running_fast(recording):
    clock = replace(recording.clock, sampling_rate_hz=recording.clock.sampling_rate_hz / 1.001)
    return replace(recording, clock=clock)


def miscounting_hrv(monkeypatch):
    real = hrv_patterns.hrv_of_beat_times
    monkeypatch.setattr(
        hrv_patterns, "hrv_of_beat_times", lambda s, **options: real(np.round(s, 1), **options)
    )


def losing_a_beat(monkeypatch):
    real = hrv_patterns.analyze

    def analyze(*given, **options):
        analysis = real(*given, **options)
        return replace(analysis, beats=Beats.at(analysis.beats.position[1:]))

    monkeypatch.setattr(hrv_patterns, "analyze", analyze)
    monkeypatch.setattr(hrv_patterns, "TRIAL_S", 60)


def late_second_lead(mv, time_s):
    return np.stack([mv[0], np.roll(mv[1], round(0.022 / (time_s[1] - time_s[0])))])


def mislaying_a_gain(monkeypatch):
    real = rows.lane_for
    monkeypatch.setattr(rows, "lane_for", lambda lead, gain, *r: real(lead, min(gain, 17), *r))


def drifting_gain(monkeypatch):
    reading(lambda mv, s: mv * (1 + 0.005 * np.minimum(s / 60, 20)))(monkeypatch)
    monkeypatch.setattr(amplitude, "GAINS_MM_MV", (10,))  # a third of the strips suffices


SPOILED = [
    (amplitude.dynamic_range, reading(lambda mv, _: np.minimum(mv, 302)), "Dynamic range"),
    (amplitude.gain_accuracy, reading(lambda mv, _: 0.88 * mv), "2 mV sine"),
    (amplitude.gain_accuracy, mislaying_a_gain, "against 10 mm/mV"),
    (amplitude.gain_stability, drifting_gain, "Gain stability"),
    (amplitude.gain_labels, setting(drawing, "_gain_text", lambda _: "10 mm/mV"), "printed on"),
    (amplitude.gain_labels, setting(drawing, "_gain_text", lambda _: "10 mm/mV"), "no scale"),
    (amplitude.gain_labels, stretching(down=0.9), "printed pulse"),
    (amplitude.gain_labels, reading(lambda mv, _: 1.07 * mv), "recorded pulses"),
    (amplitude.system_noise, reading(lambda mv, s: mv + 0.06 * np.sin(314 * s)), "Noise"),
    (amplitude.crosstalk, reading(lambda mv, _: mv + 0.06 * mv[::-1]), "Crosstalk"),
    (response.impulse_response, filtering(rows, DisplayFilter.MONITOR), "displacement"),
    (response.impulse_response, filtering(rows, DisplayFilter.MONITOR), "slope"),
    (
        response.impulse_response,
        reading(lambda mv, _: 1.2 * mv - 0.2 * np.roll(mv, 5)),
        "overshoot",
    ),
    (response.sine_response, filtering(rows, DisplayFilter.MONITOR), "for "),
    (response.sine_response, filtering(rows, DisplayFilter.STRONG), "0.67 to 40"),
    (response.triangle_response, after_effect(1e6, 25), "Triangles"),
    (response.optional_filters, filtering(rows, DisplayFilter.STRONG), "filter"),
    (amplitude.hysteresis, after_effect(3, 1301), "Hysteresis"),
    (amplitude.minimum_feature, reading(lambda mv, _: np.round(mv, 1)), "50 µV"),
    (amplitude.system_error, reading(lambda mv, _: np.tanh(mv)), "system error"),
    (amplitude.baseline_stability, reading(lambda mv, s: mv + 0.6 * np.sin(s)), "drift"),
    (response.scan_display, filtering(beat_windows, DisplayFilter.STRONG), "sines"),
    (response.scan_display, reading(lambda mv, _: np.minimum(mv, 302)), "Linearity"),
    (pacing.pacemaker_tolerance, after_effect(0.6, 301), "peak"),
    (pacing.pacemaker_marks, setting(drawing, "PACEMAKER_MARK_MM", 1.5), "height"),
    (pacing.pacemaker_marks, setting(spikes, "MIN_HEIGHT_MV", 3), "pulses marked"),
    (timing.time_base, stretching(across=0.94), "mm/s"),
    (timing.grid, stretching(down=0.97), "ten rulings"),
    (timing.grid, setting(drawing, "SQUARE_MM", 4), "fifth"),
    (timing.day_timing, opening(running_fast), "error"),
    (timing.full_disclosure, stretching(across=0.8), "speed"),
    (timing.full_disclosure, reading(lambda mv, _: np.nan_to_num(mv)), "gap"),
    (timing.alignment, reading(late_second_lead), "Skew of both edges"),
    (timing.skew_warning, setting(skew, "SKEW_LIMIT_MS", 30), "Leads 24 ms apart"),
    (variability.hrv_noise_floor, losing_a_beat, "counted as beats"),
    (variability.hrv_sine_patterns, miscounting_hrv, "pattern 2: RMSSD"),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The signals' files are sound, and are written once."""
    made = tmp_path_factory.mktemp("signals")
    yield made
    for signal in (catalogue.DAY_OF_SINE, catalogue.DAY_OF_PULSES, catalogue.DAY_OF_SILENCE):
        (made / f"{signal.name}.dat").unlink(missing_ok=True)


def test_every_check_is_spoiled():
    assert {check for check, _, _ in SPOILED} == set(CHECKS)


@pytest.mark.parametrize(
    ("check", "spoil", "rows_named"),
    SPOILED,
    ids=[f"{check.__name__}-{named}" for check, _, named in SPOILED],
)
def test_a_check_fails_when_its_path_is_spoiled(folder, monkeypatch, check, spoil, rows_named):
    spoil(monkeypatch)
    verdicts = run_check(check, Bench(folder, scan_sweep))
    assert not [one for one in verdicts if "broke off" in one.measured]
    concerned = [one for one in verdicts if rows_named in one.test]
    assert concerned
    assert not [one for one in concerned if one.passed]


def test_a_blank_printout_fails_and_does_not_crash(folder, monkeypatch):
    monkeypatch.setattr(Pen, "curve", lambda *_: None)
    verdicts = run_check(amplitude.system_noise, Bench(folder, scan_sweep))
    assert [one.passed for one in verdicts] == [False]
