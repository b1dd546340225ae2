"""The time axis that the trends share, the rate trend, and the events beneath it."""

from collections.abc import Sequence

import numpy as np

from workstation.analysis import EpisodeKind, Label
from workstation.language import Text, tr
from workstation.paper import colours
from workstation.paper.blocks import Block
from workstation.paper.charts import LEFT_MM, RIGHT_MM, Axis, Band, Dots, Line, Series, chart
from workstation.paper.fonts import fitting_pt
from workstation.paper.pen import Align, Figure, Pen
from workstation.paper.snapshot import Snapshot
from workstation.recording import Span
from workstation.recording.spans import merged
from workstation.study.findings import EventKind
from workstation.study.ticks import round_time_step_s, step_text, time_ticks

_MOST_TIME_STEPS = 15
_LANE_MM = 2.7
_NARROWEST_MM = 0.35
_V, _S = (colours.LABEL_COLOURS[one].light for one in (Label.VENTRICULAR, Label.SUPRAVENTRICULAR))
_EPISODE = {kind: colour.light for kind, colour in colours.EPISODE_COLOURS.items()}
_LANES = (
    (
        Text("Asystole?", context="lane of events"),
        EventKind.DOUBTFUL_ASYSTOLE,
        _EPISODE[EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS],
    ),
    (
        Text("VF", context="lane of events"),
        EventKind.VF,
        _EPISODE[EpisodeKind.VENTRICULAR_FIBRILLATION],
    ),
    (
        Text("3° block", context="lane of events"),
        EventKind.COMPLETE_BLOCK,
        _EPISODE[EpisodeKind.COMPLETE_BLOCK],
    ),
    (Text("VT", context="lane of events"), EventKind.VT, _V),
    (Text("Pause", context="lane of events"), EventKind.PAUSE, colours.PAUSE_COLOUR.light),
    (
        Text("2° block", context="lane of events"),
        EventKind.SECOND_DEGREE_BLOCK,
        _EPISODE[EpisodeKind.SECOND_DEGREE_BLOCK],
    ),
    (Text("AF", context="lane of events"), EventKind.AF, _EPISODE[EpisodeKind.ATRIAL_FIBRILLATION]),
    (
        Text("Flutter", context="lane of events"),
        EventKind.FLUTTER,
        _EPISODE[EpisodeKind.ATRIAL_FLUTTER],
    ),
    (Text("SVT", context="lane of events"), EventKind.SVT, _S),
    (Text("ST", context="lane of events"), EventKind.ST, colours.INK),
    (
        Text("Mark", context="lane of events"),
        EventKind.PATIENT_MARK,
        colours.PATIENT_MARK_COLOUR.light,
    ),
    (
        Text("Artefact", context="lane of events"),
        EventKind.UNREADABLE,
        _EPISODE[EpisodeKind.UNREADABLE],
    ),
)


def round_step_s(study: Snapshot, most_steps: int, least_s: float = 1) -> int:
    return round_time_step_s(max(least_s, study.recording.signal.duration_s / most_steps))


def time_axis(study: Snapshot) -> Axis:
    """The whole recording as an axis in samples, with ticks on round clock times."""
    extent = study.review.extent
    return Axis(0, extent.stop, ticks=tuple(time_ticks(study.clock, extent, _MOST_TIME_STEPS)))


def rate_chart(study: Snapshot, height_mm: float) -> Block:
    # The mean of a step shorter than the rate's window could pass the highest rate.
    step_s = round_step_s(study, 720, least_s=2 * study.review.settings.rate_window_s)
    trend = study.findings.rate_trend(step_s)
    middle = trend.position + study.clock.position(step_s) / 2
    rates = np.concatenate([trend.lowest_bpm, trend.mean_bpm, trend.highest_bpm, [50, 100]])
    title = tr("Heart rate, bpm: mean and range of each {step}", step=step_text(step_s))
    axis = Axis.covering(np.nanmin(rates), np.nanmax(rates), title, 7 if height_mm > 32 else 4)
    extremes = [
        rate for rate in (study.findings.total.lowest, study.findings.total.highest) if rate
    ]
    series: list[Series] = [
        Band(middle, trend.lowest_bpm, trend.highest_bpm),
        Line(middle, trend.mean_bpm),
        Dots([rate.position for rate in extremes], [rate.bpm for rate in extremes], colours.INK, 1),
    ]
    return chart(series, time_axis(study), axis, height_mm)


def event_lanes(study: Snapshot) -> Block:
    """One named lane for each kind of event that occurred, on the charts' own time axis."""
    events, count = study.findings.standing_events, study.recording.signal.sample_count
    lanes = [(name, events[kind], colour) for name, kind, colour in _LANES if events[kind]]

    def draw(pen: Pen) -> None:
        for number, (name, found, colour) in enumerate(lanes):
            top = number * _LANE_MM + 0.4
            pen.text(
                LEFT_MM - 0.8,
                top + 1.8,
                name,
                fitting_pt(name, LEFT_MM + 1, 6.3),
                colours.MUTED,
                align=Align.RIGHT,
            )
            _draw_lane(pen, [event.span for event in found], count, top, colour)

    return Figure(draw, len(lanes) * _LANE_MM + 0.4)


def _draw_lane(pen: Pen, spans: Sequence[Span], count: int, top: float, colour: str) -> None:
    width = pen.width_mm - LEFT_MM - RIGHT_MM
    pen.box(LEFT_MM, top, width, _LANE_MM - 0.6, colours.WASH)
    for span in merged(spans, int(_NARROWEST_MM / 2 / width * count)):
        length = max(span.length / count * width, _NARROWEST_MM)
        pen.box(LEFT_MM + span.start / count * width, top, length, _LANE_MM - 0.6, colour)
