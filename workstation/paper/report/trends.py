"""Rate, ectopy, ST and intervals through the recording, on one time axis."""

import numpy as np

from workstation.analysis import Label
from workstation.arrays import Floats, Positions
from workstation.language import tr
from workstation.paper import colours
from workstation.paper.blocks import Block, heading, note
from workstation.paper.charts import Axis, Band, Bars, Dots, Line, Series, chart
from workstation.paper.report.timeline import event_lanes, rate_chart, round_step_s, time_axis
from workstation.paper.snapshot import Snapshot
from workstation.study.settings import QTC_TITLES
from workstation.study.ticks import step_text

_MOST_ST_BINS = 720  # about four to the millimetre
_ST_AT_LEAST_UV = 200  # on a shorter axis, harmless wander would look like an episode


def trends(study: Snapshot) -> list[Block]:
    return [
        *heading(tr("Trends"), room_mm=110),
        rate_chart(study, 36),
        event_lanes(study),
        *_beat_counts(study),
        *_st(study),
        *_intervals(study),
    ]


def _beat_counts(study: Snapshot) -> list[Block]:
    step_s, blocks = round_step_s(study, 150, least_s=30), []
    step = step_text(step_s)
    for label, title in (
        (Label.VENTRICULAR, tr("Ventricular beats in each {step}", step=step)),
        (Label.SUPRAVENTRICULAR, tr("Supraventricular beats in each {step}", step=step)),
        (Label.PACED, tr("Paced beats in each {step}", step=step)),
    ):
        if not study.findings.counts[label]:
            continue
        counts = study.findings.count_trend(label, step_s)
        edges = np.arange(len(counts) + 1) * step_s * study.clock.sampling_rate_hz
        bars = Bars(edges, counts, colours.LABEL_COLOURS[label].light)
        axis = Axis.covering(0, max(counts.max(), 3), title, 3)
        blocks.append(chart([bars], time_axis(study), axis, 22))
    return blocks


def _st(study: Snapshot) -> list[Block]:
    st, leads = study.findings.st, study.findings.st.measured_leads
    if not leads:
        return [note(tr("ST was not measured in any lead."))]
    reach_uv = float(np.nanmax(np.abs(st.deviation_uv[list(leads)]), initial=_ST_AT_LEAST_UV))
    count = study.recording.signal.sample_count
    step = st.epoch_samples * max(1, -(-count // (st.epoch_samples * _MOST_ST_BINS)))
    middle, blocks = (np.arange(count // step + 1) + 0.5) * step, []
    for lead in leads:
        lowest, mean, highest = _binned(st.position // step, st.deviation_uv[lead], len(middle))
        title = tr("ST deviation in {lead_name}, µV", lead_name=study.review.lead_names[lead])
        axis = Axis.covering(-reach_uv, reach_uv, title, 4)
        series: list[Series] = [Band(middle, lowest, highest), Line(middle, mean)]
        blocks.append(chart(series, time_axis(study), axis, 23 if len(leads) <= 3 else 20))
    return blocks


def _binned(bins: Positions, values: Floats, count: int) -> tuple[Floats, Floats, Floats]:
    """The lowest, mean and highest value of each bin; NaN where it has none."""
    known = np.isfinite(values)
    bins, values = bins[known], values[known].astype(np.float64)
    lowest, highest = np.full((2, count), np.nan)
    np.fmin.at(lowest, bins, values)
    np.fmax.at(highest, bins, values)
    members = np.bincount(bins, minlength=count)
    return lowest, np.bincount(bins, values, count) / np.where(members, members, np.nan), highest


def _intervals(study: Snapshot) -> list[Block]:
    intervals, blocks = study.findings.intervals, []
    formula = QTC_TITLES[study.review.settings.qtc]
    for name, values_ms in (
        ("PR", intervals.pr_ms),
        (tr("QRS duration"), intervals.qrs_ms),
        (tr("QTc ({formula})", formula=formula), intervals.qtc_ms),
    ):
        if np.isfinite(values_ms).any():
            low, high = float(np.nanmin(values_ms)), float(np.nanmax(values_ms))
            title = tr("{interval}, ms, of each minute's average", interval=name)
            axis = Axis.covering(low - 10, high + 10, title, 3)
            dots = Dots(
                intervals.position, values_ms, diameter_mm=0.5 if len(values_ms) > 200 else 0.9
            )
            blocks.append(chart([dots], time_axis(study), axis, 21))
    return blocks
