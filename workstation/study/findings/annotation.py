"""Describes the rhythm of a stretch in words. It says what was counted, and never a diagnosis."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import TypeVar

from workstation.analysis import Label
from workstation.language import Text
from workstation.recording import Span
from workstation.recording.spans import inside
from workstation.study.events import EventKind
from workstation.study.findings.basic import BasicFindings, st_title
from workstation.study.findings.ectopy import Run
from workstation.study.findings.heart_rate import RateEpisode
from workstation.study.findings.pauses import Pause
from workstation.study.findings.periods import Placed
from workstation.study.findings.phrases import listed, other_beats_text
from workstation.study.findings.series import label_counts
from workstation.study.wording import capitalized, in_sentence, lasting

Found = TypeVar("Found", bound=Placed)


def pause_text(pause: Pause) -> str:
    """The pause's duration, to a hundredth of a second if it is short."""
    seconds = pause.duration_s
    duration = Text("{seconds:.2f} s", seconds=seconds) if seconds < 10 else lasting(seconds)
    return Text("at least {duration}", duration=duration) if pause.open_ended else duration


def pauses_text(findings: BasicFindings, count: int, longest: Pause) -> str:
    """How many pauses there are, and the length and time of the longest."""
    duration, at = pause_text(longest), findings.moment_text(longest.span.start)
    if count == 1:
        return Text("1 pause of {duration} at {time}", duration=duration, time=at)
    return Text(
        "{n:,} pause, the longest {duration} at {time}",
        "{n:,} pauses, the longest {duration} at {time}",
        n=count,
        duration=duration,
        time=at,
    )


def episodes_text(findings: BasicFindings, episodes: Sequence[RateEpisode]) -> str:
    """How many there are, and the length and onset of the longest."""
    longest = max(episodes, key=lambda episode: episode.duration_s)
    duration, start = lasting(longest.duration_s), findings.moment_text(longest.span.start)
    if len(episodes) == 1:
        return Text("1 episode of {duration} from {time}", duration=duration, time=start)
    return Text(
        "{n:,} episode, the longest {duration} from {time}",
        "{n:,} episodes, the longest {duration} from {time}",
        n=len(episodes),
        duration=duration,
        time=start,
    )


def rate_text(findings: BasicFindings, span: Span) -> str:
    """The span's mean rate, or empty if it has none. VF has no beats, so it is not VF's rate."""
    if (bpm := findings.rate_in(span)) is None:
        return ""
    if any(span.overlap(vf) for vf in findings.vf):
        return Text("{bpm:.0f} bpm outside VF", bpm=bpm)
    return Text("{bpm:.0f} bpm", bpm=bpm)


def rhythm_in(findings: BasicFindings, span: Span) -> str:
    """The annotation of a strip or a patient mark, with the gravest finding first."""
    phrases = list(dict.fromkeys([*findings_in(findings, span), *_beats(findings, span)]))
    if any(span.overlap(part) for part in findings.unreadable):
        phrases.append(
            Text("partly unreadable") if phrases else in_sentence(EventKind.UNREADABLE.title)
        )
    if any(span.overlap(part) for part in findings.unlabelled):
        phrases.append(in_sentence(EventKind.UNLABELLED.title))
    return capitalized(listed(*phrases) or Text("no beats"))


def overlapping(found: Sequence[Found], span: Span) -> Sequence[Found]:
    """The findings that overlap the span. They must be in order of time, none within another."""
    first = bisect_left(found, span.start + 1, key=lambda item: item.span.stop)
    return found[first : bisect_left(found, span.stop, key=lambda item: item.span.start)]


def findings_in(findings: BasicFindings, span: Span) -> Iterator[str]:
    """A phrase for each finding in the span, the gravest first. Single beats are left out."""
    if any(span.overlap(part) for part in findings.doubtful_asystoles):
        yield in_sentence(EventKind.DOUBTFUL_ASYSTOLE.title)
    if any(span.overlap(part) for part in findings.vf):
        yield in_sentence(EventKind.VF.title)
    yield from _longest_run(overlapping(findings.ventricular_runs, span))
    if pauses := overlapping(findings.pauses, span):
        longest = max(pauses, key=lambda pause: pause.duration_s)
        yield Text("pause of {duration}", duration=pause_text(longest))
    for kind, episodes in findings.other_rhythms.items():
        if overlapping(episodes, span):
            yield in_sentence(kind.title)
    yield from (named.name for named in findings.review.named_ranges if named.span.overlap(span))
    runs = overlapping(findings.supraventricular_runs, span)
    yield from _longest_run(runs)
    named: tuple[tuple[EventKind, Sequence[Placed]], ...] = (
        (EventKind.AF, findings.af),
        (EventKind.FLUTTER, findings.flutter),
        (EventKind.VENTRICULAR_COUPLET, findings.ventricular.pairs),
        (EventKind.VENTRICULAR_BIGEMINY, findings.ventricular.bigeminy),
        (EventKind.VENTRICULAR_TRIGEMINY, findings.ventricular.trigeminy),
        (EventKind.SUPRAVENTRICULAR_PAIR, findings.supraventricular.pairs),
        (EventKind.SUPRAVENTRICULAR_BIGEMINY, findings.supraventricular.bigeminy),
        (EventKind.SUPRAVENTRICULAR_TRIGEMINY, findings.supraventricular.trigeminy),
        (EventKind.BRADYCARDIA, findings.bradycardias),
        (EventKind.TACHYCARDIA, findings.tachycardias),
    )
    yield from (in_sentence(kind.title) for kind, found in named if overlapping(found, span))
    for episode in findings.st_episodes:
        if episode.span.overlap(span):
            yield in_sentence(st_title(episode))


def _longest_run(runs: Sequence[Run]) -> Iterator[str]:
    """The longest tachycardia among the runs or, if there is none, the longest slow run."""
    if not runs:
        return
    run = max(runs, key=lambda run: (run.tachycardia, run.beats))
    n, bpm, ventricular = run.beats, run.rate_bpm, run.label is Label.VENTRICULAR
    if run.tachycardia and ventricular:
        yield Text(
            "VT of {n:,} beat at {bpm:.0f} bpm", "VT of {n:,} beats at {bpm:.0f} bpm", n=n, bpm=bpm
        )
    elif run.tachycardia:
        yield Text(
            "SVT of {n:,} beat at {bpm:.0f} bpm",
            "SVT of {n:,} beats at {bpm:.0f} bpm",
            n=n,
            bpm=bpm,
        )
    elif ventricular:
        yield Text(
            "ventricular run of {n:,} beat at {bpm:.0f} bpm",
            "ventricular run of {n:,} beats at {bpm:.0f} bpm",
            n=n,
            bpm=bpm,
        )
    else:
        yield Text(
            "supraventricular run of {n:,} beat at {bpm:.0f} bpm",
            "supraventricular run of {n:,} beats at {bpm:.0f} bpm",
            n=n,
            bpm=bpm,
        )


def _beats(findings: BasicFindings, span: Span) -> Iterator[str]:
    """Counts of the beats that no phrase of `findings_in` covers."""
    counts = label_counts(findings.series.label[findings.series.rows_in(span)])
    for letter, found in (("V", findings.ventricular), ("S", findings.supraventricular)):
        singles = found.singles[slice(*found.singles.searchsorted([span.start, span.stop]))]
        patterns = [*overlapping(found.bigeminy, span), *overlapping(found.trigeminy, span)]
        if alone := int((~inside(singles, (pattern.span for pattern in patterns))).sum()):
            yield Text(
                "{n:,} single {letter} beat", "{n:,} single {letter} beats", n=alone, letter=letter
            )
    for label in (Label.PACED, Label.FUSION, Label.UNCLASSIFIED):
        if counts[label]:
            yield other_beats_text(label, counts[label])
    if 0 < counts[Label.NORMAL] == sum(counts.values()) and not any(findings_in(findings, span)):
        yield Text("no ectopy")
