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
from workstation.language import Text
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

_TITLES: dict[Check, str] = {
    amplitude.dynamic_range: Text("Dynamic range", context="self-test"),
    amplitude.gain_accuracy: Text("Gain accuracy", context="self-test"),
    amplitude.gain_stability: Text("Gain stability", context="self-test"),
    amplitude.gain_labels: Text("Gain labels", context="self-test"),
    amplitude.system_noise: Text("System noise", context="self-test"),
    amplitude.crosstalk: Text("Crosstalk", context="self-test"),
    response.impulse_response: Text("Impulse response", context="self-test"),
    response.sine_response: Text("Sine response", context="self-test"),
    response.triangle_response: Text("Triangle response", context="self-test"),
    response.optional_filters: Text("Optional filters", context="self-test"),
    amplitude.hysteresis: Text("Hysteresis", context="self-test"),
    amplitude.minimum_feature: Text("Minimum feature", context="self-test"),
    amplitude.system_error: Text("System error", context="self-test"),
    amplitude.baseline_stability: Text("Baseline stability", context="self-test"),
    response.scan_display: Text("Scan display", context="self-test"),
    pacing.pacemaker_tolerance: Text("Pacemaker tolerance", context="self-test"),
    pacing.pacemaker_marks: Text("Pacemaker marks", context="self-test"),
    timing.time_base: Text("Time base", context="self-test"),
    timing.grid: Text("Grid", context="self-test"),
    timing.day_timing: Text("Day timing", context="self-test"),
    timing.full_disclosure: Text("Full disclosure", context="self-test"),
    timing.alignment: Text("Alignment", context="self-test"),
    timing.skew_warning: Text("Skew warning", context="self-test"),
    variability.hrv_noise_floor: Text("Hrv noise floor", context="self-test"),
    variability.hrv_sine_patterns: Text("Hrv sine patterns", context="self-test"),
}
"""What a check is called in its row if it breaks off."""

_log = logging.getLogger(__name__)


def run_self_test(scan_path: ScanPath, progress: Progress = unreported) -> tuple[Verdict, ...]:
    """Run every check, and give the rows of the table.

    `scan_path` gives the samples that the scan would draw for a span.
    """
    verdicts: list[Verdict] = []
    with tempfile.TemporaryDirectory(prefix="holter-", ignore_cleanup_errors=True) as folder:
        bench = Bench(Path(folder), scan_path)
        for done, check in enumerate(CHECKS):
            bench.checkpoint = partial(progress, done / len(CHECKS))
            verdicts += run_check(check, bench)
    progress(1)
    return tuple(verdicts)


def run_check(check: Check, bench: Bench) -> list[Verdict]:
    """Run one check. An error in it becomes a failed row, so that the others still run."""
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
        title = _TITLES.get(check, check.__name__)
        verdicts.append(
            Verdict(
                title, (), Text("runs to its end"), Text("broke off ({cause})", cause=cause), False
            )
        )
    return verdicts
