"""The figures on the standard databases, by test mode's default standard."""

import numpy as np

from tests.benchmarks.figures.quote import Quote
from workstation.analysis import Label
from workstation.evaluation.annotations import PACED_SYMBOLS, read_annotations
from workstation.evaluation.figures import OTHER_RATES, number_text
from workstation.evaluation.statistics import gross
from workstation.recording.spans import without

DS2 = "100 103 105 111 113 117 121 123 200 202 210 212 213 214 219 221 222 228 231 232 233 234"
PAGE = "evaluation.md"
PAIRS = {
    "## Beats and runs": "qrs veb sveb ve_couplet ve_short_run ve_long_run",
    "## Episodes": "af_episode af_duration af_default_episode af_default_duration vf_episode "
    "vf_duration",
}
DECIMALS = {
    **dict.fromkeys(["hr_rms_error", *OTHER_RATES], 2),
    "rr_rms_error_ms": 1,
    "vf_false_episodes": 0,
    "shutdown_s": 0,
}


def quotes(records):
    groups = groups_of(records)
    sums = {name: gross(record.tallies for record in own) for name, own in groups.items()}
    for name, own in groups.items():
        title, unjudged = f"{name} ({len(own)})", name == "CU"
        for heading, keys in PAIRS.items():
            cells = (
                "" if unjudged and not key.startswith(("qrs", "vf")) else pair(sums[name], key, 2)
                for key in keys.split()
            )
            yield Quote.row(PAGE, title, *cells, after=heading)
        cells = (number_text(sums[name][key].value, places) for key, places in DECIMALS.items())
        yield Quote.row(PAGE, title, *cells, after="## Heart rate")
    yield from headlines(sums)
    floor = {each.index.key: each.measured for each in records.evaluation.hrv_patterns[0].readings}
    yield Quote.of(
        PAGE,
        "is {} ms for SDNN and {} ms for RMSSD",
        *(f"{floor[k]:.1f}" for k in ("sdnn_ms", "rmssd_ms")),
    )
    yield from fibrillation(records)
    yield from templates(records.mitdb)
    yield from paced_labels(record for record in records.mitdb if record.name in ("104", "217"))


def groups_of(records):
    counted = [record for record in records.mitdb if not record.paced]
    ds2 = [record for record in counted if record.name in DS2.split()]
    return {
        "MIT-BIH, DS2": ds2,
        "MIT-BIH, DS2 without 232": [record for record in ds2 if record.name != "232"],
        "MIT-BIH, all unseen": [record for record in counted if not record.known_to],
        "MIT-BIH, with training patients": counted,
        "NST": records.nstdb,
        "CU": records.cudb,
    }


def pair(sums, key, decimals):
    return " / ".join(number_text(sums[f"{key}_{part}"].value, decimals) for part in ("se", "pp"))


def headlines(sums):
    ds2, noise = sums["MIT-BIH, DS2"], sums["NST"]
    qrs = f"{ds2['qrs_se'].value:.3f} / {ds2['qrs_pp'].value:.2f}"
    others = ((ds2, "veb"), (ds2, "sveb"), (noise, "qrs"), (noise, "veb"))
    yield Quote.row("README.md", "**This engine**", qrs, *(pair(*each, 1) for each in others))
    without_232 = pair(sums["MIT-BIH, DS2 without 232"], "sveb", 0)
    yield Quote.of("README.md", "the figure above is {}.", without_232)
    af = (f"{ds2[key].value:.0f}" for key in ("af_duration_se", "af_episode_se"))
    yield Quote.of(
        "README.md", "the engine finds {} % of the time, but only {} % of the episodes", *af
    )
    found, claimed = ds2["qrs_se"], ds2["qrs_pp"]
    couplets, runs = ds2["ve_couplet_pp"], ds2["ve_short_run_se"]
    counts = (
        *(each.denominator - each.numerator for each in (found, claimed)),
        *(found.denominator, couplets.numerator, couplets.denominator),
        *(runs.numerator, runs.denominator),
    )
    yield Quote.of(
        PAGE,
        "the first row means {} beats missed and {} added among {}, {} true couplets among {} "
        "reported, and {} of {} short runs",
        *(f"{count:,}" for count in counts),
    )


def fibrillation(records):
    labelled = missed = doubted = 0
    for record in records.cudb:
        comparison, findings = record.comparison, record.study().findings
        true = comparison.period.clipped(comparison.reference.fibrillation)
        lost = without(true, findings.vf)
        silent = without(without(lost, findings.unreadable), findings.doubtful_asystoles)
        labelled += sum(span.length for span in true)
        missed += sum(span.length for span in lost)
        doubted += sum(span.length for span in lost) - sum(span.length for span in silent)
    share = f"{100 * missed / labelled:.0f}"
    yield Quote.of("README.md", "University database, {} % of the VF time is not", share)
    yield Quote.of(
        PAGE,
        "database, {} % of the labelled VF time is missed, and {} % of that is",
        share,
        f"{100 * doubted / missed:.0f}",
    )


def templates(mitdb):
    counts = []
    for record in mitdb:
        sizes = sorted((each.count for each in record.study().findings.templates), reverse=True)
        counts.append(1 + np.searchsorted(np.cumsum(sizes), 0.99 * sum(sizes)))
    yield Quote.of(
        PAGE, "number {} at the median and {} at most", f"{np.median(counts):g}", max(counts)
    )


def paced_labels(records):
    right = true = claimed = 0
    for record in records:
        labels = read_annotations(record.recording.path.with_suffix(".atr"), 360).beats
        paced = np.array([beat.position for beat in labels if beat.symbol in PACED_SYMBOLS])
        beats = record.analysis.beats
        found = beats.position[beats.label == Label.PACED]
        near = np.abs(paced[:, None] - found) <= record.comparison.period.match_window
        right, true, claimed = (
            right + near.any(axis=1).sum(),
            true + len(paced),
            claimed + len(found),
        )
    figures = (f"{100 * right / among:.1f}" for among in (true, claimed))
    yield Quote.of(PAGE, "the label P reaches {} / {} %", *figures)
