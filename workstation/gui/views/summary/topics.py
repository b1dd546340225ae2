"""The headline figures, one tile for each topic. Their words are translated as they are made."""

import re
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from workstation.analysis import EpisodeKind, Label
from workstation.arrays import Floats, Positions
from workstation.gui.views.summary import columns, numbers
from workstation.gui.views.summary.numbers import UNKNOWN, Number
from workstation.language import Text, join_text, numeral, translated
from workstation.paper.colours import EPISODE_COLOURS, LABEL_COLOURS, PAUSE_COLOUR, Colour
from workstation.study import Findings
from workstation.study.beat_types import BeatType
from workstation.study.event_sections import range_of
from workstation.study.findings import Event, EventKind, Run, Severity
from workstation.study.findings.ectopy import longest_run
from workstation.study.findings.key_findings import variability_caveat
from workstation.study.findings.spectrum import SEGMENT_S
from workstation.study.locations import Location
from workstation.study.wording import lasting, share, signed

_LINES = 2
_BLOCKS = (EventKind.COMPLETE_BLOCK, EventKind.SECOND_DEGREE_BLOCK)
_FIRST, _SECOND = _SLOTS = "\ue000", "\ue001"
"""Stand for a phrase's numbers while it is translated. They are Unicode's private characters."""
_WORST = {
    EventKind.DOUBTFUL_ASYSTOLE: (
        Text("Asystole? up to {size}", size=_FIRST),
        Text("Longest Asystole?"),
    ),
    EventKind.VF: (Text("VF up to {size}", size=_FIRST), Text("Longest VF")),
    EventKind.COMPLETE_BLOCK: (
        Text("3° block up to {size}", size=_FIRST),
        Text("Longest 3° block"),
    ),
    EventKind.VT: (Text("VT up to {size}", size=_FIRST), Text("Longest VT")),
    EventKind.PAUSE: (Text("Pause up to {size}", size=_FIRST), Text("Longest pause")),
    EventKind.SECOND_DEGREE_BLOCK: (
        Text("2° block up to {size}", size=_FIRST),
        Text("Longest 2° block"),
    ),
}
"""For each kind of alarm, its line on the tile and the name of its longest event."""
_CHAMBER_LETTERS = {
    BeatType.ATRIAL_PACED: Text("A {share}", context="tile: atrial pacing", share=_FIRST),
    BeatType.VENTRICULAR_PACED: Text("V {share}", context="tile: ventricular pacing", share=_FIRST),
    BeatType.DUAL_PACED: Text("D {share}", context="tile: dual pacing", share=_FIRST),
}

Phrase = tuple[Number | str, ...]
"""One line of a tile: numbers, and the translated words between them."""


@dataclass(frozen=True)
class Topic:
    title: str
    headline: Phrase
    lines: tuple[Phrase, ...]
    colour: Colour | None = None
    alarming: bool = False

    @property
    def numbers(self) -> list[Number]:
        parts = (part for phrase in (self.headline, *self.lines) for part in phrase)
        return [part for part in parts if isinstance(part, Number)]


def topics_of(findings: Findings) -> list[Topic]:
    if not findings.total.analysed_s:
        title, reason = Text("Analysis", context="tile"), _phrase(Text("No readable ECG"))
        return [*_alarms(findings), Topic(title, (Number(UNKNOWN),), (reason,))]
    return [
        *_alarms(findings),
        _rate(findings),
        _ectopy(findings, Label.VENTRICULAR, findings.ventricular_runs),
        _ectopy(findings, Label.SUPRAVENTRICULAR, findings.supraventricular_runs),
        _pauses(findings),
        _atrial(findings),
        *_pacing(findings),
        _st(findings),
        _variability(findings),
    ]


def _phrase(text: Text, *figures: Number) -> Phrase:
    """Translate the text, and put the numbers where it has `_FIRST` and `_SECOND`."""
    in_slot = dict(zip(_SLOTS, figures, strict=False))
    parts = re.split(f"({'|'.join(_SLOTS)})", translated(text))
    return tuple(in_slot.get(part, part) for part in parts if part)


def _listed(*phrases: Phrase) -> Phrase:
    """The phrases with a comma between them."""
    comma = translated(join_text(", ", _SLOTS)).strip("".join(_SLOTS))
    return tuple(part for phrase in phrases for part in (comma, *phrase))[1:]


def _beats(beats: Number) -> Phrase:
    text = Text("{count} beat", "{count} beats", context="tile", count=_FIRST, n=beats.count)
    return _phrase(text, beats)


def _episodes(episodes: Number) -> Phrase:
    text = Text(
        "{count} episode", "{count} episodes", context="tile", count=_FIRST, n=episodes.count
    )
    return _phrase(text, episodes)


def _alarms(findings: Findings) -> list[Topic]:
    """One tile for critical events and AV block, or no tile if the study has neither."""
    found = [e for e in findings.serious if e.severity is Severity.CRITICAL or e.kind in _BLOCKS]
    if not found:
        return []
    every = sorted(map(_location, found), key=lambda location: location.position)
    count = numbers.count(len(every), Text("Grave event"), lambda: every)
    lines = [_worst(findings, next(group)) for _, group in groupby(found, lambda event: event.kind)]
    if len(lines) > _LINES:
        more = Text("and {n} more kind", "and {n} more kinds", n=len(lines) - _LINES + 1)
        lines[_LINES - 1 :] = [_phrase(more)]
    critical = found[0].severity is Severity.CRITICAL
    title = Text("Critical", context="tile") if critical else Text("Serious", context="tile")
    events = Text("{count} event", "{count} events", context="tile", count=_FIRST, n=count.count)
    colour = EPISODE_COLOURS[EpisodeKind.VENTRICULAR_FIBRILLATION]
    return [Topic(title, _phrase(events, count), tuple(lines), colour, alarming=True)]


def _worst(findings: Findings, event: Event) -> Phrase:
    line, name = _WORST[event.kind]
    return _phrase(line, Number(_size(findings, event), name, lambda: [_location(event)]))


def _size(findings: Findings, event: Event) -> str:
    """The beats of a VT, or the duration of any other event, as the Events view gives them."""
    if event.kind is EventKind.VT:
        beats = next(run.beats for run in findings.ventricular_runs if run.span == event.span)
        return Text("{n:,} beat", "{n:,} beats", context="tile, after “up to”", n=beats)
    if event.kind is EventKind.PAUSE:
        return event.detail
    return lasting(findings.review.clock.seconds(event.span.length))


def _location(event: Event) -> Location:
    return Location(event.position, range_of(event) or event.span, event.kind.label)


def _rate(findings: Findings) -> Topic:
    total = findings.total
    lowest = numbers.rate(total.lowest, Text("Lowest rate"))
    highest = numbers.rate(total.highest, Text("Highest rate"))
    mean = numbers.typical_rate(findings, total.span, total.mean_bpm)
    name = Text("Beat", context="name of a place")
    beats = numbers.count(total.beats, name, lambda: numbers.beats_in(findings, total.span))
    extremes = Text("lowest {low}, highest {high}", context="tile", low=_FIRST, high=_SECOND)
    return Topic(
        Text("Heart rate", context="tile"),
        _phrase(Text("{rate} bpm mean", context="tile", rate=_FIRST), mean),
        (_phrase(extremes, lowest, highest), _beats(beats)),
    )


def _ectopy(findings: Findings, label: Label, all_runs: tuple[Run, ...]) -> Topic:
    total, made = findings.total, columns.ectopy_columns(label)
    beats, pairs, runs, fast = (column.number(findings, total) for column in made)
    headline = _beats(beats)
    if percent := total.percent(label):
        headline = _listed(headline, (Number(share(percent), beats.name, beats.locations),))
    of_pairs = Text("{count} pair", "{count} pairs", context="tile", count=_FIRST, n=pairs.count)
    of_runs = Text("{count} run", "{count} runs", context="tile", count=_FIRST, n=runs.count)
    groups = _listed(_phrase(of_pairs, pairs), _phrase(of_runs, runs))
    worst = _tachycardias(label, fast, [run for run in all_runs if run.tachycardia])
    return Topic(made[0].group, headline, (groups, worst), LABEL_COLOURS[label])


def _tachycardias(label: Label, count: Number, runs: list[Run]) -> Phrase:
    ventricular = label is Label.VENTRICULAR
    if not runs:
        return _phrase(
            Text("no VT", context="tile") if ventricular else Text("no SVT", context="tile")
        )
    run = longest_run(runs)
    if ventricular:
        name, text = (
            Text("Longest VT"),
            Text("{count} VT, up to {beats} beats", context="tile", count=_FIRST, beats=_SECOND),
        )
    else:
        name, text = (
            Text("Longest SVT"),
            Text("{count} SVT, up to {beats} beats", context="tile", count=_FIRST, beats=_SECOND),
        )
    place = Location(run.span.start, run.span, label)
    return _phrase(text, count, Number(numeral(run.beats, ","), name, lambda: [place]))


def _pauses(findings: Findings) -> Topic:
    total, limit_s = findings.total, findings.review.settings.pause_ms / 1000
    longest = _phrase(Text("none of {seconds:g} s or more", context="tile", seconds=limit_s))
    if total.longest_pause:
        text = Text("longest {seconds} s", context="tile", seconds=_FIRST)
        longest = _phrase(text, columns.longest_pause(findings, total))
    elif findings.doubtful_asystoles:
        longest = _phrase(Text("asystole not ruled out"))
    slow = columns.bradycardias(findings, total)
    of_slow = Text(
        "{count} bradycardia", "{count} bradycardias", context="tile", count=_FIRST, n=slow.count
    )
    lines = longest, _phrase(of_slow, slow)
    return Topic(Text("Pauses"), (columns.pauses(findings, total),), lines, PAUSE_COLOUR)


def _atrial(findings: Findings) -> Topic:
    total, episodes, name = findings.total, findings.af, Text("AF")
    count = numbers.count(len(episodes), name, lambda: numbers.starting_in(episodes, total.span))
    burden = Number(share(total.af_percent) if total.af_percent else "0 %", name, count.locations)
    lines = [_episodes(count)]
    if total.flutter_percent:
        flutter = Number(
            share(total.flutter_percent),
            Text("Flutter"),
            lambda: numbers.starting_in(findings.flutter, total.span),
        )
        lines.append(_phrase(Text("flutter {share}", context="tile", share=_FIRST), flutter))
    elif episodes:
        longest = max(episodes, key=lambda episode: episode.duration_s)
        place = Location(longest.span.start)
        duration = Number(lasting(longest.duration_s), Text("Longest AF"), lambda: [place])
        lines.append(_phrase(Text("longest {duration}", context="tile", duration=_FIRST), duration))
    colour = EPISODE_COLOURS[EpisodeKind.ATRIAL_FIBRILLATION]
    return Topic(Text("Atrial fibrillation", context="tile"), (burden,), tuple(lines), colour)


def _pacing(findings: Findings) -> list[Topic]:
    pacing, beats = findings.pacing, findings.total.beats
    if pacing is None or not beats:
        return []

    def part(positions: Positions, name: str) -> Number:
        text = share(100 * len(positions) / beats) if len(positions) else "0 %"
        return Number(text, name, (lambda: positions) if len(positions) else None)

    chambers = [
        _phrase(text, part(pacing.by_chamber[chamber], chamber.title))
        for chamber, text in _CHAMBER_LETTERS.items()
        if len(pacing.by_chamber[chamber])
    ]
    failures = _phrase(Text("too few spikes to judge", context="tile"))
    if (found := pacing.failures) is not None and (found or pacing.shows_most_spikes):
        count = numbers.count(
            len(found), Text("Possible failure"), lambda: list(map(_location, found))
        )
        text = Text(
            "{count} possible failure",
            "{count} possible failures",
            context="tile",
            count=_FIRST,
            n=count.count,
        )
        failures = _phrase(text, count)
    every = part(findings.series.position[findings.paced], Text("Paced beat"))
    return [
        Topic(
            Text("Pacing", context="tile"),
            _phrase(Text("{share} of beats", context="tile", share=_FIRST), every),
            (_listed(*chambers) or _phrase(Text("no paced beat", context="tile")), failures),
            LABEL_COLOURS[Label.PACED],
        )
    ]


def _st(findings: Findings) -> Topic:
    count, names = columns.st_episodes(findings, findings.total), findings.review.lead_names
    if not (measured := findings.st.measured_leads):
        return Topic("ST", (count,), (_phrase(Text("not measured", context="tile")),))
    longest_s = max(map(findings.st.measured_s, measured))
    lines = (
        _phrase(Text("in {n} lead", "in {n} leads", context="tile", n=len(measured))),
        _phrase(
            Text("over {duration}", context="tile: the time measured", duration=lasting(longest_s))
        ),
    )
    if findings.st_episodes:
        worst = max(findings.st_episodes, key=lambda episode: abs(episode.extremum_uv))
        place = Location(int(worst.extremum_position))
        largest = Number(signed(worst.extremum_uv), Text("Largest ST deviation"), lambda: [place])
        text = Text(
            "{deviation} µV in {name}", context="tile", deviation=_FIRST, name=names[worst.lead]
        )
        lines = _phrase(text, largest), _phrase(Text("counted per lead", context="tile"))
    return Topic("ST", _episodes(count), lines)


def _variability(findings: Findings) -> Topic:
    hrv, segments, clock = findings.hrv, findings.hrv.segments, findings.review.clock
    title = Text("Variability", context="tile")
    if hrv.sdnn_ms is None or variability_caveat(findings):
        reason = (
            Text("too few NN intervals", context="tile")
            if hrv.sdnn_ms is None
            else Text("not representative", context="tile")
        )
        return Topic(title, (Number(UNKNOWN),), (_phrase(reason),))
    middles = np.rint((segments.start_s + SEGMENT_S / 2) * clock.sampling_rate_hz).astype(np.int64)

    def index(name: Text, value: float | None, by_segment: Floats) -> Number:
        """A click on it goes to the five minutes whose own value is nearest."""
        if value is None:
            return Number(UNKNOWN)
        return Number(
            f"{value:.0f}",
            name,
            lambda: numbers.nearest(middles, by_segment, value) or [Location(0)],
        )

    sdnn = index(Text("The five minutes nearest to this SDNN"), hrv.sdnn_ms, segments.sdnn_ms)
    rmssd = index(Text("The five minutes nearest to this RMSSD"), hrv.rmssd_ms, segments.rmssd_ms)
    mean = index(Text("The five minutes nearest to this mean"), hrv.mean_ms, segments.mean_ms)
    return Topic(
        title,
        _phrase(Text("{value} ms SDNN", context="tile", value=_FIRST), sdnn),
        (
            _phrase(Text("RMSSD {value} ms", context="tile", value=_FIRST), rmssd),
            _phrase(Text("mean NN {value} ms", context="tile", value=_FIRST), mean),
        ),
    )
