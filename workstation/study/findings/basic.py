"""The findings that follow directly from the beats, the episodes and the measurements."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from workstation.analysis import Episode, EpisodeKind, Label, measurement
from workstation.analysis.episodes import spans_of
from workstation.arrays import Floats, Integers, Positions
from workstation.language import Text
from workstation.recall import Recall
from workstation.recording import Recording, Signal, Span
from workstation.recording.spans import edges_of, ordered_inside, without
from workstation.study.events import (
    EPISODE_OF_EVENT,
    RATE_KINDS,
    SAME_EDGE_S,
    Event,
    EventKind,
    Severity,
    Verdict,
)
from workstation.study.findings import ectopy
from workstation.study.findings.heart_rate import (
    HeartRate,
    RateEpisode,
    RateTrend,
    by_row,
    episode_text,
    mean_bpm,
)
from workstation.study.findings.hrv import Hrv, nn_intervals, variability
from workstation.study.findings.pauses import Pause, find_pauses
from workstation.study.findings.series import BeatSeries, covered, label_counts
from workstation.study.findings.templates import Template, templates_of
from workstation.study.ranges import BREAKS, NOT_ANALYSED, WITHOUT_ATRIAL_ECTOPY
from workstation.study.review import Review
from workstation.study.wording import signed


def st_title(episode: measurement.StEpisode) -> str:
    return Text("ST elevation") if episode.is_elevation else Text("ST depression")


class BasicFindings:
    """The findings of one review. Each is computed when first asked for, and then kept."""

    def __init__(self, recording: Recording, review: Review) -> None:
        self.review = review
        """It can lag behind the study's review, but only in parts that no finding reads."""
        self._recording = recording
        self._settings = review.settings
        self._rate_hz = review.clock.sampling_rate_hz
        self._measurements = review.analysis.measurements
        self._recall, self._recall_of_rate = Recall(), Recall()

    # Beats

    @cached_property
    def series(self) -> BeatSeries:
        return BeatSeries.of(self.review.beats, self._rate_hz, self.review.episodes, self._recall)

    @cached_property
    def counts(self) -> dict[Label, int]:
        return label_counts(self.review.beats.label)

    @cached_property
    def templates(self) -> tuple[Template, ...]:
        return templates_of(self.review.beats, self.review.checked)

    @cached_property
    def rr_ms(self) -> Floats:
        """The interval before each of the review's beats; NaN after a break and for artefacts."""
        return by_row(self.series.rr_ms, self.review.beats)

    @cached_property
    def prematurity(self) -> Floats:
        """Each beat's interval over the running RR: 1 is on time."""
        series = self.series
        ratio = series.of_timing("prematurity", lambda: series.rr_ms / series.running_rr_ms)
        return by_row(ratio, self.review.beats)

    def count_trend(self, label: Label, step_s: float) -> Integers:
        """How many beats of a class there are in each step of time."""
        return np.diff(np.searchsorted(self.counted_beats(label), self._bins(step_s)))

    def counted_beats(self, label: Label) -> Positions:
        """The beats of a class; of S, those that count as ectopy."""
        if label is Label.SUPRAVENTRICULAR:
            return self.supraventricular.positions
        if label is Label.VENTRICULAR:
            return self.ventricular.positions
        return self.review.beats.position[self.review.beats.having(label)]

    # Rate

    @cached_property
    def heart_rate(self) -> HeartRate:
        """The heart rate, without the intervals of any rate that the operator has rejected."""
        wrong = [Span(e.span.start + 1, e.span.stop - 1) for e in self.rejected(*RATE_KINDS)]
        series = self.series.broken_by(wrong, self._recall_of_rate) if wrong else self.series
        return series.of_timing("rate", lambda: HeartRate(series, self._settings.rate_window_s))

    @cached_property
    def rate_bpm(self) -> Floats:
        """The heart rate at each of the review's beats; NaN where it has none."""
        return by_row(self.heart_rate.bpm, self.review.beats)

    def rate_in(self, span: Span) -> float | None:
        """The mean rate of the intervals within the span; None if there are none."""
        return mean_bpm(self.series.rr_ms[self.series.rows_in(span)][1:])

    def rates_in(self, span: Span) -> RateEpisode:
        """The lowest, mean and highest rate within the span."""
        return self.heart_rate.of_episode(span, span.length / self._rate_hz)

    def rate_trend(self, step_s: float) -> RateTrend:
        return self.heart_rate.trend(self._bins(step_s))

    @cached_property
    def bradycardias(self) -> tuple[RateEpisode, ...]:
        limits = self._settings.bradycardia_bpm, self._settings.bradycardia_s
        return self.heart_rate.recall.of("slow", self.heart_rate.slower_than, *limits)

    @cached_property
    def tachycardias(self) -> tuple[RateEpisode, ...]:
        limits = self._settings.tachycardia_bpm, self._settings.tachycardia_s
        return self.heart_rate.recall.of("fast", self.heart_rate.faster_than, *limits)

    @cached_property
    def pauses(self) -> tuple[Pause, ...]:
        return find_pauses(self.series, self.review.episodes, self.review.extent, self._settings)

    # Ectopy

    @cached_property
    def ventricular(self) -> ectopy.EctopicBeats:
        return ectopy.ectopic_beats(self.series, Label.VENTRICULAR, self._settings)

    @cached_property
    def supraventricular(self) -> ectopy.EctopicBeats:
        """The S beats, without those within AF, flutter, junctional rhythm or complete block."""
        series = self.series
        if spans := spans_of(self.review.episodes, *WITHOUT_ATRIAL_ECTOPY):
            label = series.label.copy()
            label[ordered_inside(series.position, spans)] = Label.UNCLASSIFIED
            series = replace(series, label=label)
        return ectopy.ectopic_beats(series, Label.SUPRAVENTRICULAR, self._settings)

    @cached_property
    def paced_runs(self) -> tuple[ectopy.Run, ...]:
        return ectopy.ectopic_beats(self.series, Label.PACED, self._settings).runs

    @property
    def ventricular_runs(self) -> tuple[ectopy.Run, ...]:
        return self.ventricular.runs

    @property
    def supraventricular_runs(self) -> tuple[ectopy.Run, ...]:
        return self.supraventricular.runs

    @cached_property
    def r_on_t(self) -> Positions:
        positions = ectopy.r_on_t(self.series, self._settings)
        for rejected in self.rejected(EventKind.R_ON_T):
            positions = positions[
                np.abs(positions - rejected.position) > SAME_EDGE_S * self._rate_hz
            ]
        return positions

    # Episodes and analysed time

    @cached_property
    def episodes(self) -> tuple[Episode, ...]:
        return self.review.episodes

    @cached_property
    def af(self) -> tuple[RateEpisode, ...]:
        return self.episodes_of(EpisodeKind.ATRIAL_FIBRILLATION)

    @cached_property
    def flutter(self) -> tuple[RateEpisode, ...]:
        return self.episodes_of(EpisodeKind.ATRIAL_FLUTTER)

    @cached_property
    def other_rhythms(self) -> dict[EventKind, tuple[RateEpisode, ...]]:
        """AV block and junctional rhythm, which the operator or imported labels have marked."""
        kinds = (EventKind.COMPLETE_BLOCK, EventKind.SECOND_DEGREE_BLOCK, EventKind.JUNCTIONAL)
        found = {kind: self.episodes_of(EPISODE_OF_EVENT[kind]) for kind in kinds}
        return {kind: episodes for kind, episodes in found.items() if episodes}

    def episodes_of(self, kind: EpisodeKind) -> tuple[RateEpisode, ...]:
        return self.heart_rate.recall.of(kind, lambda _: self._with_rates(kind), self.episodes)

    @cached_property
    def vf(self) -> tuple[Span, ...]:
        return spans_of(self.review.episodes, EpisodeKind.VENTRICULAR_FIBRILLATION)

    @cached_property
    def unreadable(self) -> tuple[Span, ...]:
        return spans_of(self.review.episodes, EpisodeKind.UNREADABLE)

    @cached_property
    def unlabelled(self) -> tuple[Span, ...]:
        return spans_of(self.review.episodes, EpisodeKind.UNLABELLED)

    @cached_property
    def doubtful_asystoles(self) -> tuple[Span, ...]:
        return spans_of(self.review.episodes, EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS)

    @cached_property
    def analysed(self) -> tuple[Span, ...]:
        """The recording without its unreadable time and the holes in imported labels."""
        return without([self.review.extent], spans_of(self.review.episodes, *NOT_ANALYSED))

    @cached_property
    def analysed_s_by_lead(self) -> tuple[float, ...]:
        return tuple(
            sum(span.length for span in without(self.analysed, unreadable)) / self._rate_hz
            for unreadable in self.review.analysis.unreadable_by_lead
        )

    def readable_parts(self, spans: Iterable[Span]) -> tuple[Span, ...]:
        """The time within these spans in which beats could be followed."""
        return without(spans, self._breaks)

    # Variability

    @cached_property
    def nn_ms(self) -> Floats:
        """For each beat of `series`, its interval if that counts towards HRV, and else NaN."""
        return nn_intervals(self.series, self.review.episodes, self._settings)

    @cached_property
    def hrv(self) -> Hrv:
        return variability(self.series, self.nn_ms)

    @cached_property
    def nn_pairs_ms(self) -> tuple[Floats, Floats]:
        """Each NN interval and the next, for the Lorenz plot."""
        both = ~np.isnan(np.diff(self.nn_ms))
        return self.nn_ms[:-1][both], self.nn_ms[1:][both]

    # Measurements of the waveform

    @cached_property
    def st(self) -> measurement.StSeries:
        review = self.review
        return measurement.st_series(
            self._measurements,
            self._signal,
            review.beats,
            review.episodes,
            self._settings.st,
            review.corrections,
            self._recall,
        )

    @cached_property
    def st_episodes(self) -> tuple[measurement.StEpisode, ...]:
        rejected = self.rejected(EventKind.ST)
        find = partial(measurement.st_episodes, settings=self._settings.st, recall=self._recall)
        return tuple(
            episode
            for episode in self._recall.of("st_episodes", find, self.st)
            if not any(
                self.st_event(episode).is_same(event, self._rate_hz)
                for event in rejected
                if event.span.overlap(episode.span)
            )
        )

    def st_event(self, episode: measurement.StEpisode) -> Event:
        rates = self.rates_in(episode.span)
        lead = self.review.lead_names[episode.lead]
        detail = Text(
            "{deviation} µV in {lead_name}, {extent}",
            deviation=signed(episode.extremum_uv),
            lead_name=lead,
            extent=episode_text(rates),
        )
        if episode.axis_shift:
            detail = Text("{detail}; abrupt onset with a change of QRS axis", detail=detail)
        return Event(
            EventKind.ST,
            episode.span,
            int(episode.extremum_position),
            Severity.NOTABLE,
            st_title(episode),
            detail,
            abs(float(episode.extremum_uv)),
            episode.lead,
        )

    @cached_property
    def intervals(self) -> measurement.IntervalSeries:
        beats, episodes = self.review.beats, self.review.episodes
        return measurement.interval_series(
            self._measurements, beats, episodes, self._settings.qtc, self._recall
        )

    @cached_property
    def skew(self) -> measurement.Skew:
        return measurement.assess_skew(self._measurements, self._signal, self.review.corrections)

    @property
    def calibration(self) -> tuple[measurement.LeadCalibration, ...]:
        """The pulses as they were recorded, before any correction of gain."""
        return self._measurements.calibration

    def moment_text(self, position: int) -> str:
        """The time of day, with the day too if the recording is longer than 24 hours."""
        clock = self.review.clock
        if clock.needs_day(self.review.extent):
            return clock.full_text(position)
        return clock.with_repeat(clock.time_text(position), position)

    def rejected(self, *kinds: EventKind) -> list[Event]:
        """The events of these kinds that the operator has rejected, as they were then."""
        events = (ruling.event for ruling in self.review.rulings)
        return [e for e in events if e.verdict is Verdict.REJECTED and e.kind in kinds]

    @cached_property
    def _breaks(self) -> tuple[Span, ...]:
        return spans_of(self.review.episodes, *BREAKS)

    @cached_property
    def _signal(self) -> Signal:
        """The signal as recorded, with the operator's names for the leads."""
        signal = self._recording.signal
        named = zip(signal.leads, self.review.lead_names, strict=True)
        return replace(signal, leads=tuple(replace(lead, name=name) for lead, name in named))

    def _bins(self, step_s: float) -> Positions:
        stop = self.review.extent.stop
        return np.append(np.arange(0, stop, step_s * self._rate_hz), stop).astype(np.int64)

    def _with_rates(self, kind: EpisodeKind) -> tuple[RateEpisode, ...]:
        """The episodes with their rates. Noise does not split one, but shortens its duration."""
        spans = spans_of(self.review.episodes, kind)
        samples = covered(
            self.readable_parts(spans), np.append(edges_of(spans), self.review.extent.stop)
        )[::2]
        return tuple(
            self.heart_rate.of_episode(span, float(length) / self._rate_hz)
            for span, length in zip(spans, samples, strict=True)
            if length
        )
