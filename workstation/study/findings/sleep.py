"""Sleep and waking: their periods, from the diary or the settings, and the figures of each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import pairwise

import numpy as np

from workstation.language import Text
from workstation.recording import PatientMark, Span
from workstation.recording.clock import SECONDS_PER_DAY
from workstation.recording.spans import edges_of, inside, merged, shared
from workstation.study.findings.basic import BasicFindings
from workstation.study.findings.heart_rate import mean_bpm
from workstation.study.findings.hrv import LEAST_NN_SHARE, spread_ms
from workstation.study.findings.periods import Period, periods
from workstation.study.findings.series import HOUR_S
from workstation.study.review import Review

# A whole entry must be one of these: "could not sleep" and "woke with pain" are symptoms.
# stays English: words to be found in a diary, whatever the language of the window
_TO_BED = (
    *("sleep", "asleep", "fell asleep", "went to sleep", "go to sleep", "lights out", "nap"),
    *("bed", "bedtime", "to bed", "went to bed", "go to bed", "going to bed"),
    *("сон", "отбой", "лёг спать", "лег спать", "легла спать"),
    *("уснул", "уснула", "заснул", "заснула", "睡觉", "入睡", "就寝"),
)
# stays English: as above
_UP = (
    *("wake", "awake", "woke", "wake up", "woke up", "up", "get up", "got up"),
    *("пробуждение", "подъём", "подъем", "проснулся", "проснулась", "起床", "醒来", "睡醒"),
)
_LONGEST_SLEEP_S = 16 * HOUR_S  # entries further apart are not taken for the ends of one sleep
_SHORTEST_NIGHT_S = 3 * HOUR_S  # a shorter sleep by day is a nap, and leaves the night as it is
_NEAR_S = 6 * HOUR_S  # a lone diary entry this near to a time of the settings replaces it
_SHORTEST_COMPARED_S = HOUR_S

METHOD = Text(
    "Sleep runs from a diary entry such as “Went to bed” to one such as “Woke up”, and else "
    "between the times in the settings; it is not measured. The circadian index is the mean rate "
    "awake divided by the mean rate asleep, and needs an hour of each. A sleep's own index "
    "compares it with the waking period before it."
)


class Source(Enum):
    """Where a sleep's times come from. Exports give these values, so they never change."""

    DIARY = "diary"
    SETTING = "setting"
    BOTH = "diary and setting"  # stays English: exported

    @property
    def title(self) -> str:
        return _SOURCE_TITLES[self]


_SOURCE_TITLES = {
    Source.DIARY: Text("diary", context="source of sleep times"),
    Source.SETTING: Text("setting", context="source of sleep times"),
    Source.BOTH: Text("diary and setting", context="source of sleep times"),
}


@dataclass(frozen=True)
class Phase:
    """One period of sleep or of waking, or all those of one kind together."""

    asleep: bool
    periods: tuple[Period, ...]
    mean_bpm: float | None
    sdnn_ms: float | None
    rmssd_ms: float | None
    source: Source | None = None
    """Where its times come from, if it is one sleep."""

    @property
    def title(self) -> str:
        return Text("Asleep") if self.asleep else Text("Awake")

    @property
    def analysed_s(self) -> float:
        return sum(period.analysed_s for period in self.periods)

    @property
    def lowest_bpm(self) -> float | None:
        return min((p.lowest.bpm for p in self.periods if p.lowest), default=None)

    @property
    def highest_bpm(self) -> float | None:
        return max((p.highest.bpm for p in self.periods if p.highest), default=None)

    @property
    def counts(self) -> dict[str, int]:
        each = [
            {
                "beats": period.beats,
                "v_beats": period.ventricular.beats,
                "v_runs": period.ventricular.runs,
                "s_beats": period.supraventricular.beats,
                "s_runs": period.supraventricular.runs,
                "pauses": period.pauses,
            }
            for period in self.periods
        ]
        return {name: sum(counts[name] for counts in each) for name in each[0]}


@dataclass(frozen=True)
class Sleep:
    phases: tuple[Phase, ...]
    """In order of time, over the whole recording."""
    awake: Phase | None
    asleep: Phase

    @property
    def circadian_index(self) -> float | None:
        return _index(self.awake, self.asleep)

    @property
    def indices(self) -> tuple[float | None, ...]:
        """For each phase that is a sleep after waking, its own circadian index."""
        pairs = pairwise(self.phases)
        return (None, *(_index(one, next_) if next_.asleep else None for one, next_ in pairs))


def is_about_sleep(mark: PatientMark) -> bool:
    return _words(mark) in (*_TO_BED, *_UP)


def sleep_of(findings: BasicFindings) -> Sleep | None:
    """The periods of sleep and waking; None if no sleep is known to lie within the recording."""
    extent, stated = findings.review.extent, dict(_sleeps(findings.review))
    if not (sleeps := shared(stated, [extent])):
        return None
    edges = np.unique([extent.start, *edges_of(sleeps).ravel(), extent.stop])
    phases = []
    for period, asleep in zip(periods(findings, edges), inside(edges[:-1], sleeps), strict=True):
        sources = {source for span, source in stated.items() if span.overlap(period.span)}
        source = Source.BOTH if len(sources) > 1 else next(iter(sources), None)
        phases.append(_phase(findings, bool(asleep), [period], source))
    waking, sleeping = (
        [phase.periods[0] for phase in phases if phase.asleep is asleep] for asleep in (False, True)
    )
    awake = _phase(findings, False, waking) if waking else None
    return Sleep(tuple(phases), awake, _phase(findings, True, sleeping))


def _phase(
    findings: BasicFindings, asleep: bool, parts: Sequence[Period], source: Source | None = None
) -> Phase:
    rows = [findings.series.rows_in(period.span) for period in parts]
    rr_ms = np.concatenate([findings.heart_rate.series.rr_ms[own] for own in rows])
    nn_ms = np.concatenate([np.append(findings.nn_ms[own], np.nan) for own in rows])
    has_rate = any(period.mean_bpm for period in parts)
    mean = mean_bpm(rr_ms) if has_rate else None
    if np.nansum(nn_ms) / 1000 < LEAST_NN_SHARE * sum(period.analysed_s for period in parts):
        nn_ms = nn_ms[:0]
    return Phase(asleep, tuple(parts), mean, *spread_ms(nn_ms), source)


def _index(awake: Phase | None, asleep: Phase) -> float | None:
    if awake is None or min(awake.analysed_s, asleep.analysed_s) < _SHORTEST_COMPARED_S:
        return None
    return awake.mean_bpm / asleep.mean_bpm if awake.mean_bpm and asleep.mean_bpm else None


def _sleeps(review: Review) -> Iterator[tuple[Span, Source]]:
    samples = review.clock.position
    of_diary, lone_beds, lone_ups = _diary(review)
    yield from ((span, Source.DIARY) for span in of_diary)
    long = [span for span in of_diary if span.length >= samples(_SHORTEST_NIGHT_S)]
    for night in _nights(review):
        middle, half_day = (night.start + night.stop) // 2, samples(SECONDS_PER_DAY / 2)
        if any(abs((span.start + span.stop) // 2 - middle) <= half_day for span in long):
            continue
        if within := [span for span in of_diary if span.overlap(night)]:
            # A broken night: the diary has it, but for a last sleep whose end is not given.
            beds = [at for at in lone_beds if within[-1].stop <= at < night.stop]
            yield from ((Span(at, night.stop), Source.BOTH) for at in beds[:1])
            continue
        start, stop = (
            min(
                (at for at in entries if abs(at - edge) <= samples(_NEAR_S)),
                key=lambda at: abs(at - edge),
                default=edge,
            )
            for entries, edge in ((lone_beds, night.start), (lone_ups, night.stop))
        )
        yield Span(start, stop), Source.SETTING if Span(start, stop) == night else Source.BOTH


def _diary(review: Review) -> tuple[tuple[Span, ...], list[int], list[int]]:
    """The sleeps that have both entries, and the entries of either kind that stand alone."""
    longest = review.clock.position(_LONGEST_SLEEP_S)
    sleeps, beds, ups = [], list[int](), []
    waiting = False
    for mark in review.marks:
        if _words(mark) in _TO_BED:
            beds.append(mark.position)
            waiting = True
        elif _words(mark) in _UP:
            if waiting and mark.position - beds[-1] <= longest:
                sleeps.append(Span(beds.pop(), mark.position))
            else:
                ups.append(mark.position)
            waiting = False
    return merged(sleeps), beds, ups


def _nights(review: Review) -> Iterator[Span]:
    """The nights by the settings, from the one before the recording to the one after it."""
    clock, settings = review.clock, review.settings
    length_s = (settings.sleep_until_h - settings.sleep_from_h) % 24 * HOUR_S
    if clock.start_time is None or not length_s:
        return
    first_s = settings.sleep_from_h * HOUR_S - SECONDS_PER_DAY
    for start_s in np.arange(first_s, clock.watch_s(review.extent.stop) + _NEAR_S, SECONDS_PER_DAY):
        ends_s = (clock.elapsed_at(start_s)[0], clock.elapsed_at(start_s + length_s)[-1])
        yield Span(*map(clock.position, ends_s))


def _words(mark: PatientMark) -> str:
    return " ".join(re.findall(r"\w+", mark.text.casefold()))
