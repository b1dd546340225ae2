"""Bedside alarms of Challenge 2015: would the study's beats and episodes raise the same alarm?"""

import numpy as np

from resources.training.strips import strips_of
from tests.benchmarks.unseen.figures import share
from tests.benchmarks.unseen.records import ECG, study_of_samples
from workstation.analysis import Label
from workstation.analysis.decoding.beatless import _BEAT_REACH_S
from workstation.recording import Span

_ALARM_S, _LOOKS_BACK_S = 90, 16


def alarms():
    verdicts = {"true": {}, "false": {}}
    for strip in strips_of(ECG, "cinc2015", aside=True):
        (kind,), (verdict,) = strip.tags & _RULES.keys(), strip.tags & verdicts.keys()
        study = study_of_samples(*strip.read())
        clock = study.review.clock
        window = Span(clock.position(_ALARM_S - _LOOKS_BACK_S), clock.position(_ALARM_S))
        raised = _RULES[kind](study.findings, window)
        verdicts[verdict][f"{strip.name} ({kind})"] = raised == (verdict == "true")
    return {
        "true_kept": share("True alarms kept", verdicts["true"], False),
        "false_rejected": share("False alarms rejected", verdicts["false"], False),
    }


def _asystole(findings, window):
    """No beat for 4 s. A stretch that is left to the operator keeps the alarm."""
    # Such a stretch begins after the last QRS, but the alarm counts from its middle.
    reach = findings.review.clock.position(_BEAT_REACH_S)
    doubtful = [Span(span.start - reach, span.stop) for span in findings.doubtful_asystoles]
    spans = [*(pause.span for pause in findings.pauses), *doubtful]
    return _lasts_4_s(spans, findings, window)


def _bradycardia(findings, window):
    """Five beats in a row at under 40 bpm."""
    return _asystole(findings, window) or bool((_rates(findings, window, 5) < 40).any())


def _tachycardia(findings, window):
    """Seventeen beats in a row at over 140 bpm."""
    return _fibrillation(findings, window) or bool((_rates(findings, window, 17) > 140).any())


def _ventricular_tachycardia(findings, window):
    """Five V beats in a row at over 100 bpm. VF in its place keeps the alarm."""
    rates = _rates(findings, window, 5, Label.VENTRICULAR)
    return _fibrillation(findings, window) or bool((rates > 100).any())


def _fibrillation(findings, window):
    """Ventricular flutter or fibrillation for 4 s."""
    return _lasts_4_s(findings.vf, findings, window)


def _lasts_4_s(spans, findings, window):
    seconds = findings.review.clock.seconds
    return any(span.overlap(window) and seconds(span.length) >= 4 for span in spans)


def _rates(findings, window, beats, label=None):
    """Of each unbroken sequence of so many beats that ends in the window."""
    series = findings.series
    rows = series.rows_in(window)
    sequences = np.arange(max(rows.start, beats - 1), rows.stop)[:, None] - np.arange(beats)
    if label is not None:
        sequences = sequences[(series.label[sequences] == label).all(axis=1)]
    return 60_000 / series.rr_ms[sequences[:, :-1]].mean(axis=1)


_RULES = {
    "Asystole": _asystole,
    "Bradycardia": _bradycardia,
    "Tachycardia": _tachycardia,
    "Ventricular_Tachycardia": _ventricular_tachycardia,
    "Ventricular_Flutter_Fib": _fibrillation,
}
