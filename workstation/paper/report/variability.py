"""Heart-rate variability, with the Lorenz plot."""

import numpy as np

from workstation.language import tr
from workstation.paper import colours
from workstation.paper.blocks import Block, columns, facts, heading, note, paragraph, space
from workstation.paper.charts import Axis, Bars, Dots, Line, Series, chart
from workstation.paper.snapshot import Snapshot
from workstation.study.findings.key_findings import variability_caveat
from workstation.study.findings.turbulence import BEFORE, METHOD
from workstation.study.wording import figure

_BIN_MS = 1000 / 128  # the usual bin of an NN histogram
_PLOT_MM = 64.0


def variability(study: Snapshot) -> list[Block]:
    hrv, title = study.findings.hrv, tr("Heart-rate variability")
    if hrv.mean_ms is None:
        reason = tr(
            "Not measurable: the recording has {n:,} usable NN interval.",
            "Not measurable: the recording has {n:,} usable NN intervals.",
            n=hrv.nn_count,
        )
        return [*heading(title, room_mm=14), paragraph(reason)]
    indices = [
        (tr("NN intervals"), figure(hrv.nn_count)),
        (tr("Mean NN"), figure(hrv.mean_ms, 0, "ms")),
        ("SDNN", figure(hrv.sdnn_ms, 1, "ms")),
        ("SDANN", figure(hrv.sdann_ms, 1, "ms")),
        ("ASDNN", figure(hrv.asdnn_ms, 1, "ms")),
        ("RMSSD", figure(hrv.rmssd_ms, 1, "ms")),
        ("NN50", figure(hrv.nn50)),
        ("pNN50", figure(hrv.pnn50_percent, 1, "%")),
        ("TINN", figure(hrv.tinn_ms, 0, "ms")),
        ("VLF", figure(hrv.vlf_ms2, 0, "ms²")),
        ("LF", figure(hrv.lf_ms2, 0, "ms²")),
        ("HF", figure(hrv.hf_ms2, 0, "ms²")),
    ]
    nn_ms = study.findings.nn_ms[np.isfinite(study.findings.nn_ms)]
    low, high = float(nn_ms.min()) - 20, float(nn_ms.max()) + 20
    across = Axis.covering(low, high, tr("NN interval, ms"))
    diagonal = Line([across.low, across.high], [across.low, across.high], colours.RULE, 0.15)
    lorenz = chart(
        [
            diagonal,
            Dots(*study.findings.nn_pairs_ms, diameter_mm=0.3 if len(nn_ms) > 5000 else 0.5),
        ],
        across,
        Axis.covering(low, high, tr("Lorenz plot: the next NN interval, ms")),
        _PLOT_MM,
        _PLOT_MM,
    )
    # A bin of whole samples keeps the sampling from combing the histogram.
    sample_ms = 1000 / study.clock.sampling_rate_hz
    bin_ms = sample_ms * max(1, round(_BIN_MS / sample_ms))
    edges = (np.arange(across.low // bin_ms, across.high // bin_ms + 2) * bin_ms) + sample_ms / 2
    counts, _ = np.histogram(nn_ms, edges)
    upright = Axis.covering(0, counts.max(), tr("Number of intervals"))
    histogram = chart([Bars(edges, counts)], across, upright, _PLOT_MM)
    caveat = variability_caveat(study.findings)
    return [
        *heading(title, room_mm=_PLOT_MM + 15),
        *(
            [paragraph(tr("Not representative: {reason}.", reason=caveat), bold=True)]
            if caveat
            else []
        ),
        columns([facts(indices, name_share=0.5)], [lorenz], [histogram], weights=(47, 70, 68)),
    ]


def turbulence(study: Snapshot) -> list[Block]:
    pairs = [(row.topic, row.text) for row in study.findings.key_findings.turbulence()]
    words = [facts(pairs, name_share=0.28), space(1.5), note(METHOD)]
    if means_ms := study.findings.turbulence.tachogram_ms:
        numbers = np.arange(len(means_ms)) - BEFORE
        across = Axis.covering(numbers[0], numbers[-1], tr("Intervals from the V beat"))
        upright = Axis.covering(min(means_ms), max(means_ms), tr("Mean RR, ms"), 4)
        series: list[Series] = [Line(numbers, means_ms), Dots(numbers, means_ms, diameter_mm=0.9)]
        words = [columns(words, [chart(series, across, upright, 40)], weights=(117, 68))]
    return [*heading(tr("Turbulence and deceleration capacity"), 2, room_mm=45), *words]
