"""The figures for ST, intervals, spikes, skew and calibration."""

import numpy as np

from resources.training.corpus import MITDB, names_in
from resources.training.fit_wave_limits import marked_limits
from tests.benchmarks.figures.quote import Quote
from tests.benchmarks.figures.records import ECG
from workstation.analysis.measurement import assess_skew, interval_series

PAGE = "evaluation.md"


def quotes(records):
    yield from st_counts(records)
    yield from example(records.study("edb-hour/e0103"))
    for folder in ("qtdb", "qtdb-more"):
        yield from interval_errors(records, folder)
    yield from spikes(records)
    pulses = records.study("ltafdb-hour/10").analysis.measurements.calibration
    yield Quote.of(PAGE, "pulses of {} and {} mV", *(f"{lead.height_mv:.2f}" for lead in pulses))


def st_counts(records):
    changing, paced = ["mitdb/207", "mitdb/230"], ["mitdb/102", "mitdb/107"]
    others = sorted({f"mitdb/{record}" for record in MITDB} - {*changing, *paced})
    groups = {
        "They give {} episodes in MIT-BIH 207 and 230": changing,
        "changes; {} in the paced records 102 and 107": paced,
        f"107; {{}} in the other {len(others)} MIT-BIH training records": others,
        "training records; {} in 52 records of svdb": names_in(ECG, "svdb"),
        "svdb; and {} in 22 ESC excerpts": [*names_in(ECG, "qtdb"), *names_in(ECG, "edb-hour")],
    }
    for words, names in groups.items():
        count = sum(len(records.study(name).findings.st_episodes) for name in names)
        yield Quote.of(PAGE, words, count)


def example(study):
    def minutes(position):
        return "{}:{:02d}".format(*divmod(round(study.review.clock.seconds(position)), 60))

    findings = study.findings
    labelled = (
        "14:18 to 17:00 | +200",
        "26:29 to 29:01 | +150",
        "38:22 to 40:55 | +150",
        "48:30 to 50:36 | +200",
    )
    for heading, found in zip(labelled, findings.st_episodes, strict=True):
        times = f"{minutes(found.span.start)} to {minutes(found.span.stop)}"
        yield Quote.row(PAGE, f"{heading} µV", times, f"{found.extremum_uv:+.0f} µV")
    yield Quote.of(
        PAGE, 'reads "ST elevation, {}".', findings.st_event(findings.st_episodes[0]).detail
    )
    series = interval_series(
        study.analysis.measurements, study.analysis.beats, study.analysis.episodes
    )
    columns = (series.rr_ms, series.qrs_ms, series.pr_ms, series.qt_ms, series.qtc_ms)
    yield Quote.of(
        PAGE,
        "a median RR of {} ms, QRS {} ms, PR {} ms, QT {} ms and QTc {} ms",
        *(f"{np.nanmedian(column):.0f}" for column in columns),
    )


def interval_errors(records, folder):
    errors = []
    for marks in sorted((ECG / folder).glob("*.q1c")):
        study = records.study(f"{folder}/{marks.stem}")
        errors.append(interval_errors_ms(marks.with_suffix(""), study))
    after = {"qtdb": "| As shipped, the same", "qtdb-more": "| As shipped, other"}[folder]
    for title, error in zip(("QRS", "PR", "QT"), np.transpose(errors), strict=True):
        error = error[np.isfinite(error)]
        sizes = np.abs(error)
        figures = (
            f"{error.mean():+.1f} {error.std(ddof=1):.1f} {sizes.mean():.1f} {sizes.max():.0f}"
        )
        yield Quote.row(PAGE, title, len(error), *figures.split(), after=after)


def interval_errors_ms(record, study):
    analysis, rate_hz = study.analysis, study.signal.sampling_rate_hz
    series = interval_series(analysis.measurements, analysis.beats, analysis.episodes)
    p_onset, onset, j_point, t_end = marked_limits(record).T
    rows = [analysis.measurements.intervals.nearest(beat) for beat in onset]
    found = np.column_stack([series.qrs_ms, series.pr_ms, series.qt_ms])[rows]
    marked = np.column_stack([j_point - onset, onset - p_onset, t_end - onset]) * 1000 / rate_hz
    return np.ma.masked_invalid(found - marked).mean(axis=0).filled(np.nan)


def spikes(records):
    for heading in (
        "102 (training) | 2,084",
        "107 (training) | 2,078",
        "104 | 2,046",
        "217 | 1,802",
    ):
        study = records.study(f"mitdb/{heading[:3]}")
        found = study.analysis.measurements
        skew = assess_skew(found, study.signal).summary.partition(",")[0]
        yield Quote.row(PAGE, heading, f"{len(found.spikes):,}", skew)
    unpaced = [each for each in (*records.mitdb, *records.nstdb, *records.cudb) if not each.paced]
    counts = {each.name: len(each.analysis.measurements.spikes) for each in unpaced}
    marked = ", ".join(f"{name} ({count})" for name, count in counts.items() if count)
    yield Quote.of(PAGE, "NST and CU, these get marks: {}.", marked)
