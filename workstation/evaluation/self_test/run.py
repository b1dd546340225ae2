"""Runs every check."""

import logging
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from workstation.errors import Cancelled, HolterError
from workstation.evaluation.self_test import amplitude, pacing, response, timing, variability
from workstation.evaluation.self_test.bench import Bench, ScanPath
from workstation.evaluation.self_test.verdicts import Verdict
from workstation.progress import Progress, unreported

Check = Callable[[Bench], Iterator[Verdict]]

CHECKS: tuple[Check, ...] = (
    amplitude.dynamic_range,
    amplitude.gain_accuracy,
    amplitude.gain_stability,
    amplitude.gain_labels,
    amplitude.system_noise,
    amplitude.crosstalk,
    response.impulse_response,
    response.sine_response,
    response.triangle_response,
    response.optional_filters,
    amplitude.hysteresis,
    amplitude.minimum_feature,
    amplitude.system_error,
    amplitude.baseline_stability,
    response.scan_display,
    pacing.pacemaker_tolerance,
    pacing.pacemaker_marks,
    timing.time_base,
    timing.grid,
    timing.day_timing,
    timing.full_disclosure,
    timing.alignment,
    timing.skew_warning,
    variability.hrv_noise_floor,
    variability.hrv_sine_patterns,
)

_log = logging.getLogger(__name__)


def run_self_test(scan_path: ScanPath, progress: Progress = unreported) -> tuple[Verdict, ...]:
    """The scan belongs to the window, which lies above this package, so its path is passed in."""
    verdicts: list[Verdict] = []
    with tempfile.TemporaryDirectory(prefix="holter-", ignore_cleanup_errors=True) as folder:
        bench = Bench(Path(folder), scan_path)
        for done, check in enumerate(CHECKS):
            bench.checkpoint = partial(progress, done / len(CHECKS))
            verdicts += run_check(check, bench)
    progress(1)
    return tuple(verdicts)


def run_check(check: Check, bench: Bench) -> list[Verdict]:
    """A printout too broken to measure fails its check, and the others still run."""
    verdicts = []
    try:
        with np.errstate(divide="ignore", invalid="ignore"):
            for verdict in check(bench):
                verdicts.append(verdict)
    except Cancelled:
        raise
    except Exception as error:
        _log.info("The check %s broke off", check.__name__, exc_info=True)
        cause = str(error) if isinstance(error, HolterError) else f"{type(error).__name__}: {error}"
        title = check.__name__.replace("_", " ").capitalize()
        verdicts.append(Verdict(title, (), "runs to its end", f"broke off ({cause})", False))
    return verdicts
