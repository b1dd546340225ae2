"""Which of the findings' trends each topic shows, and in which lanes."""

from collections.abc import Sequence
from enum import Enum
from functools import cached_property

import numpy as np

from workstation.analysis import EpisodeKind, Label
from workstation.analysis.measurement.intervals import QtcFormula
from workstation.arrays import Floats, Positions
from workstation.gui.style import theme
from workstation.gui.views.trends.series import Lane, Mark, Series, Shade, on_grid
from workstation.language import Text
from workstation.paper.colours import PAUSE_COLOUR
from workstation.recording import Span
from workstation.recording.spans import merged, positions_in
from workstation.study import Findings
from workstation.study.findings.spectrum import SEGMENT_S
from workstation.study.ticks import step_text
from workstation.study.wording import unit_text

# There are three colours for lines.
_MOST_SERIES = 3
# With more leads than this, a lane each would be too low to read, so they share lanes.
_MOST_ST_LANES = 4
_MINUTE_S, _HOUR_S = 60, 3600
_MARKED_RHYTHMS = {
    EpisodeKind.JUNCTIONAL: Text("Junctional", context="trend"),
    EpisodeKind.SECOND_DEGREE_BLOCK: Text("2° block"),
    EpisodeKind.COMPLETE_BLOCK: Text("3° block"),
}
_QTC_UNITS = {
    QtcFormula.FRIDERICIA: Text("ms, Fridericia"),
    QtcFormula.BAZETT: Text("ms, Bazett"),
}


class Topic(Enum):
    ALL = Text("All", context="trend")
    RATE = Text("Rate", context="trend")
    ECTOPY = Text("Ectopy", context="trend")
    AF = Text("AF")
    ST = "ST"
    QT = "QT"
    HRV = Text("HRV")


def rate_text(seconds: float) -> str:
    """The time over which a rate is averaged, such as "2-min mean"."""
    whole = round(seconds)
    if whole % _MINUTE_S:
        return Text("{seconds:d}-s mean", seconds=whole)
    if whole % _HOUR_S:
        return Text("{minutes:d}-min mean", minutes=whole // _MINUTE_S)
    return Text("{hours:d}-h mean", hours=whole // _HOUR_S)


class Lanes:
    """Makes the lanes of a topic from the findings.

    `step_s` is the width of the rate's bins, or 0 for the rate at each beat. `count_s` is the width
    of the bins in which ectopic beats are counted.
    """

    def __init__(self, findings: Findings, step_s: int, count_s: int) -> None:
        self._findings, self._step_s, self._count_s = findings, step_s, count_s
        self._review = findings.review
        self._colours = colours = theme.current()
        # Neither an ectopic class nor the selection has these colours.
        self._inks = (colours.text, colours.warning, colours.good)

    def of(self, topic: Topic) -> list[Lane]:
        ventricular, supraventricular = Label.VENTRICULAR, Label.SUPRAVENTRICULAR
        match topic:
            case Topic.RATE:
                return [self._rate(5, shaded=True), self._episodes()]
            case Topic.ECTOPY:
                return [self._ectopy(ventricular), self._ectopy(supraventricular), self._rate(0.8)]
            case Topic.AF:
                return [self._rate(1.5, shaded=True), self._episodes(0.3), self._burden()]
            case Topic.ST:
                return [*self._st_by_lead(), self._rate(0.8)]
            case Topic.QT:
                return [self._qt(1.6), self._conduction(), self._rate(0.8)]
            case Topic.HRV:
                return [self._variability(), self._powers(), self._rate(0.8)]
        return [
            self._rate(1.35),
            self._ectopy(ventricular, supraventricular),
            self._episodes(),
            self._st(self._widest_st_leads),
            self._qt(),
            self._variability(),
        ]

    def _rate(self, weight: float, *, shaded: bool = False) -> Lane:
        series = self._rate_in_bins() if self._step_s else self._rate_by_beat()
        shades = self._shades[:2] if shaded else ()
        mean = rate_text(self._step_s or self._review.settings.rate_window_s)
        unit = Text("bpm, {mean}", context="unit of a trend", mean=mean)
        return Lane(
            Text("Rate", context="trend"),
            unit,
            (series,),
            shades,
            (50, 100),
            weight,
            Text("No rate"),
        )

    def _rate_by_beat(self) -> Series:
        findings, colour = self._findings, self._inks[0]
        edges = np.append(0, findings.series.position + 1)
        return Series(
            "", colour, edges, findings.heart_rate.bpm, locate=lambda span, _: span.stop - 1
        )

    def _rate_in_bins(self) -> Series:
        findings, trend = self._findings, self._findings.rate_trend(self._step_s)

        def locate(span: Span, sign: int) -> int | None:
            rows = self._review.beats.rows_between(span.start, span.stop)
            if not sign or np.isnan(bpm := findings.rate_bpm[rows]).all():
                return None
            return int(self._review.beats.position[rows][np.nanargmax(sign * bpm)])

        edges = np.append(trend.position, self._review.extent.stop)
        band = trend.lowest_bpm, trend.highest_bpm
        return Series("", self._inks[0], edges, trend.mean_bpm, band=band, locate=locate)

    def _ectopy(self, *labels: Label) -> Lane:
        title = (
            Text("Ectopy", context="trend")
            if len(labels) > 1
            else Text("{letter} beats", context="trend", letter=labels[0].letter)
        )
        unit = Text("in {period}", context="unit of a trend", period=step_text(self._count_s))
        return Lane(title, unit, tuple(map(self._counts, labels)), least=(0, 4))

    def _counts(self, label: Label) -> Series:
        beats, trend = self._findings.counted_beats(label), self._findings.rate_trend(self._count_s)

        def locate(span: Span, _: int) -> int | None:
            return next(iter(positions_in(beats, span)[:1].tolist()), None)

        counts = self._findings.count_trend(label, self._count_s).astype(np.float64)
        counts[(counts == 0) & np.isnan(trend.mean_bpm)] = np.nan  # unreadable, so not a true zero
        edges, colour = (
            np.append(trend.position, self._review.extent.stop),
            self._colours.label(label),
        )
        return Series(label.letter, colour, edges, counts, Mark.BARS, locate=locate)

    @cached_property
    def _shades(self) -> tuple[Shade, ...]:
        findings, colour, kind = self._findings, self._colours.episode, EpisodeKind
        pause = self._colours.of(PAUSE_COLOUR)
        return (
            Shade(Text("AF"), colour(kind.ATRIAL_FIBRILLATION), tuple(e.span for e in findings.af)),
            Shade(
                Text("Flutter", context="trend"),
                colour(kind.ATRIAL_FLUTTER),
                tuple(e.span for e in findings.flutter),
            ),
            *(
                Shade(name, colour(marked), tuple(e.span for e in findings.episodes_of(marked)))
                for marked, name in _MARKED_RHYTHMS.items()
            ),
            Shade(
                Text("Artefact"),
                colour(kind.UNREADABLE),
                (*findings.unreadable, *findings.unlabelled),
            ),
            Shade(Text("Pause"), pause, tuple(found.span for found in findings.pauses)),
            Shade(Text("Asystole?"), self._colours.text, findings.doubtful_asystoles),
            Shade(Text("VF"), colour(kind.VENTRICULAR_FIBRILLATION), findings.vf),
        )

    def _episodes(self, weight: float = 0.42) -> Lane:
        return Lane(
            Text("AF, pauses", context="trend"),
            "",
            (),
            self._shades,
            weight=weight,
            absent=Text("None", context="trend"),
        )

    def _burden(self) -> Lane:
        findings = self._findings
        step_s = _HOUR_S if self._count_s > _MINUTE_S else 5 * _MINUTE_S
        periods = findings.hours if step_s == _HOUR_S else findings.periods(step_s)
        edges = np.array([0, *(period.span.stop for period in periods)], dtype=np.int64)

        def series(shade: Shade, percents: list[float | None]) -> Series:
            def locate(span: Span, _: int) -> int | None:
                return next(
                    (max(s.start, span.start) for s in shade.spans if s.overlap(span)), None
                )

            values = np.array(percents, dtype=np.float64)
            return Series(shade.name, shade.colour, edges, values, Mark.BARS, locate=locate)

        burdens = [series(self._shades[0], [period.af_percent for period in periods])]
        if findings.flutter:
            burdens.append(series(self._shades[1], [period.flutter_percent for period in periods]))
        unit = Text("% of {period}", context="unit of a trend", period=step_text(step_s))
        return Lane(Text("Burden", context="trend"), unit, tuple(burdens), least=(0, 100))

    @property
    def _widest_st_leads(self) -> list[int]:
        st = self._findings.st
        reach = np.fmax.reduce(np.abs(st.deviation_uv), axis=1, initial=0)
        return sorted(sorted(st.measured_leads, key=lambda lead: -reach[lead])[:_MOST_SERIES])

    def _st_by_lead(self) -> list[Lane]:
        leads = self._findings.st.measured_leads
        size = 1 if len(leads) <= _MOST_ST_LANES else _MOST_SERIES
        groups = [leads[first : first + size] for first in range(0, len(leads), size)]
        return [self._st(group, own_episodes=True) for group in groups or [()]]

    def _st(self, leads: Sequence[int], *, own_episodes: bool = False) -> Lane:
        st, settings, stop = self._findings.st, self._review.settings, self._review.extent.stop
        series = tuple(
            Series(
                self._review.lead_names[lead],
                ink,
                *on_grid(st.position, st.deviation_uv[lead], st.epoch_samples, stop),
                signed=True,
            )
            for lead, ink in zip(leads, self._inks, strict=False)
        )
        episodes = (e for e in self._findings.st_episodes if e.lead in leads or not own_episodes)
        shade = Shade(Text("ST episode"), self._colours.danger, merged(e.span for e in episodes))
        least = -settings.st_depression_uv, settings.st_elevation_uv
        unit = Text("µV, in {name}", name=series[0].name) if len(series) == 1 else unit_text("µV")
        return Lane(Text("ST deviation", context="trend"), unit, series, (shade,), least)

    def _qt(self, weight: float = 1.0) -> Lane:
        intervals, unit = self._findings.intervals, _QTC_UNITS[self._review.settings.qtc]
        series = self._minutes({"QTc": intervals.qtc_ms, "QT": intervals.qt_ms})
        return Lane("QT", unit, series, least=(350, 450), weight=weight)

    def _conduction(self) -> Lane:
        intervals = self._findings.intervals
        series = self._minutes({"PR": intervals.pr_ms, "QRS": intervals.qrs_ms})
        return Lane(Text("PR and QRS"), unit_text("ms"), series, least=(80, 200))

    def _variability(self) -> Lane:
        segments = self._findings.hrv.segments
        series = self._segments({"SDNN": segments.sdnn_ms, "RMSSD": segments.rmssd_ms})
        return Lane(
            Text("HRV"),
            Text("ms, in 5 min"),
            series,
            least=(0, 50),
            absent=Text("Too few NN intervals"),
        )

    def _powers(self) -> Lane:
        segments = self._findings.hrv.segments
        powers = {"LF": segments.lf_ms2, "HF": segments.hf_ms2, "VLF": segments.vlf_ms2}
        absent = Text("No five minutes of unbroken NN intervals")
        return Lane(
            Text("Power", context="trend"),
            Text("ms², in 5 min"),
            self._segments(powers),
            least=(0, 100),
            absent=absent,
        )

    def _minutes(self, named: dict[str, Floats]) -> tuple[Series, ...]:
        return self._lines(named, self._findings.intervals.position, _MINUTE_S)

    def _segments(self, named: dict[str, Floats]) -> tuple[Series, ...]:
        start_s, rate_hz = self._findings.hrv.segments.start_s, self._review.clock.sampling_rate_hz
        return self._lines(named, ((start_s + SEGMENT_S / 2) * rate_hz).astype(np.int64), SEGMENT_S)

    def _lines(self, named: dict[str, Floats], at: Positions, step_s: float) -> tuple[Series, ...]:
        step, stop = step_s * self._review.clock.sampling_rate_hz, self._review.extent.stop
        return tuple(
            Series(name, ink, *on_grid(at, values, step, stop))
            for (name, values), ink in zip(named.items(), self._inks, strict=False)
        )
