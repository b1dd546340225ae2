"""The key findings' rows on conduction, pauses, atrial rhythms, ectopy, rate, pacing and ST."""

from collections import Counter
from collections.abc import Iterator, Sequence

from workstation.analysis import Label
from workstation.language import Text
from workstation.study.beat_types import BeatType
from workstation.study.events import Event, EventKind
from workstation.study.findings import conduction
from workstation.study.findings.annotation import episodes_text, pauses_text
from workstation.study.findings.derived import DerivedFindings
from workstation.study.findings.ectopy import Run, grade_of, longest_run
from workstation.study.findings.heart_rate import RateEpisode
from workstation.study.findings.key_row import MOSTLY, KeyFinding
from workstation.study.findings.mechanisms import MOST_EXAMINED, Mechanism, longest_pauses
from workstation.study.findings.pacing import Pacing
from workstation.study.findings.phrases import (
    beats_text,
    bracketed,
    clauses,
    group_texts,
    listed,
    patterns_text,
    range_text,
    titled,
)
from workstation.study.order import Pacemaker
from workstation.study.wording import figure, in_sentence, lasting, percent, share, signed

_NONE_FOUND = Text("none found", context="key finding")
_BLOCKS = (EventKind.COMPLETE_BLOCK, EventKind.SECOND_DEGREE_BLOCK)


class ArrhythmiaRows:
    """Writes the rows. `KeyFindings` puts them in order."""

    def __init__(self, findings: DerivedFindings, serious: Sequence[Event]) -> None:
        self._findings, self._total = findings, findings.total
        self._settings, self._at = findings.review.settings, findings.moment_text
        self._serious = {event.kind for event in serious}

    def alarms(self) -> Iterator[KeyFinding]:
        """Possible asystole and VF, if there are any."""
        findings, clock = self._findings, self._findings.review.clock
        unreviewed = Text("not yet reviewed", context="possible asystole")
        for kind, spans, remark in (
            (EventKind.DOUBTFUL_ASYSTOLE, findings.doubtful_asystoles, unreviewed),
            (EventKind.VF, findings.vf, ""),
        ):
            episodes = [RateEpisode(s, clock.seconds(s.length), None, None, None) for s in spans]
            if episodes:
                text = clauses(episodes_text(findings, episodes), remark)
                yield KeyFinding(kind.title, text, serious=True)

    def av_block(self) -> KeyFinding:
        findings = self._findings
        marked = [
            titled(
                in_sentence(conduction.block_title(findings, kind, [e.span for e in episodes])),
                episodes_text(findings, episodes),
            )
            for kind in _BLOCKS
            if (episodes := findings.other_rhythms.get(kind))
        ]
        higher = clauses(*marked, conduction.blocked_p_text(findings, findings.blocked_p_waves))
        long_pr = conduction.first_degree_text(findings.usual_intervals.pr)
        if Mechanism.NOT_EXAMINED in findings.examined.values():
            unsought = Text("none marked; it was not sought, as the recording could not be read")
        elif long_pr:
            unsought = Text(
                "no higher degree is marked; only the {count:d} longest RR are searched",
                count=MOST_EXAMINED,
            )
        else:
            unsought = Text(
                "none marked; only the {count:d} longest RR intervals are searched for it",
                count=MOST_EXAMINED,
            )
        return KeyFinding(Text("AV block"), clauses(long_pr, higher or unsought), bool(higher))

    def bundle_branch_block(self) -> KeyFinding:
        qrs = self._findings.usual_intervals.qrs
        wide = clauses(*conduction.bundle_branch_texts(self._findings, qrs))
        return KeyFinding(
            BeatType.BUNDLE_BRANCH_BLOCK.title, wide or conduction.narrow_qrs_text(qrs)
        )

    def pauses(self) -> Iterator[KeyFinding]:
        findings, longest = self._findings, self._total.longest_pause
        seconds, of_rr = self._settings.pause_ms / 1000, self._settings.pause_percent
        topic = Text("Pauses ≥{seconds:g} s", seconds=seconds)
        if of_rr:
            topic = Text(
                "Pauses ≥{seconds:g} s or ≥{percent:g} % of RR", seconds=seconds, percent=of_rr
            )
        if longest is None:
            if self._total.beats:
                unconfirmed = Text("none confirmed", context="pauses")
                yield KeyFinding(topic, unconfirmed if findings.doubtful_asystoles else _NONE_FOUND)
            return
        text = listed(
            pauses_text(findings, len(findings.pauses), longest),
            findings.mechanism_of(longest).text,
        )
        if len(findings.pauses) > 1:
            text = clauses(text, self._mechanisms())
        yield KeyFinding(topic, text, EventKind.PAUSE in self._serious)

    def _mechanisms(self) -> str:
        findings = self._findings
        counts = Counter(map(findings.mechanism_of, longest_pauses(findings)))
        each = listed(*(why.count_text(counts[why]) for why in Mechanism if counts[why]))
        if len(findings.pauses) <= MOST_EXAMINED:
            return Text("in all, {mechanisms}", mechanisms=each)
        return Text("of the {count:d} longest, {mechanisms}", count=MOST_EXAMINED, mechanisms=each)

    def atrial(self) -> Iterator[KeyFinding]:
        """AF, flutter and junctional rhythm."""
        findings, total = self._findings, self._total
        if not findings.af and not findings.flutter:
            yield KeyFinding(Text("AF or flutter"), _NONE_FOUND)
        for kind, episodes, burden in (
            (EventKind.AF, findings.af, total.af_percent),
            (EventKind.FLUTTER, findings.flutter, total.flutter_percent),
        ):
            if episodes:
                part = Text("{share} of the analysed time", share=percent(burden))
                yield KeyFinding(kind.title, clauses(part, self._episodes(episodes)), serious=True)
        if episodes := findings.other_rhythms.get(EventKind.JUNCTIONAL, ()):
            yield KeyFinding(EventKind.JUNCTIONAL.title, self._episodes(episodes))

    def _episodes(self, episodes: Sequence[RateEpisode]) -> str:
        text = episodes_text(self._findings, episodes)
        if not (rates := self._findings.heart_rate.of_episodes(episodes)):
            return text
        lowest, mean, highest = rates
        return clauses(
            text,
            Text(
                "mean {mean:.0f} bpm, from {lowest:.0f} to {highest:.0f}",
                mean=mean,
                lowest=lowest,
                highest=highest,
            ),
        )

    def runs(self) -> Iterator[KeyFinding]:
        """SVT and VT."""
        for kind, topic, runs in (
            (EventKind.SVT, Text("SVT"), self._findings.supraventricular_runs),
            (EventKind.VT, Text("VT"), self._findings.ventricular_runs),
        ):
            if fast := [run for run in runs if run.tachycardia]:
                yield KeyFinding(topic, self._tachycardias(fast), kind in self._serious)
            else:
                yield KeyFinding(topic, _NONE_FOUND)

    def _tachycardias(self, runs: Sequence[Run]) -> str:
        longest, fastest = longest_run(runs), max(runs, key=lambda run: run.rate_bpm)
        if len(runs) == 1:
            return Text("1 run of {run}", run=self._run(longest))
        count = Text(
            "{n:,} run, {duration} in all",
            "{n:,} runs, {duration} in all",
            n=len(runs),
            duration=lasting(sum(run.duration_s for run in runs)),
        )
        if fastest is longest:
            return clauses(count, Text("the longest and fastest {run}", run=self._run(longest)))
        return clauses(
            count,
            Text("the longest {run}", run=self._run(longest)),
            Text("the fastest {run}", run=self._run(fastest)),
        )

    def _run(self, run: Run) -> str:
        return Text("{run}, at {time}", run=run.text, time=self._at(run.span.start))

    def ectopy(self, label: Label) -> KeyFinding:
        findings, total, ventricular = self._findings, self._total, label is Label.VENTRICULAR
        counts = total.ventricular if ventricular else total.supraventricular
        topic = Text("Ventricular ectopy") if ventricular else Text("Supraventricular ectopy")
        if not (part := total.percent(label)):
            return KeyFinding(topic, _NONE_FOUND)
        beats = titled(grade_of(part), bracketed(beats_text(counts.beats), share(part)))
        if ventricular and (shapes := findings.ventricular_shapes):
            beats = Text(
                "{beats} in {n:,} shape", "{beats} in {n:,} shapes", beats=beats, n=len(shapes)
            )
            if rarer := counts.beats - sum(shape.count for shape in shapes):
                others = Text(
                    "and {n:,} beat in rare ones", "and {n:,} beats in rare ones", n=rarer
                )
                beats = bracketed(beats, others)
        singles, pairs, runs = group_texts(counts.singles, counts.pairs, counts.runs)
        if counts.runs:
            runs = bracketed(runs, beats_text(counts.run_beats))
        text = clauses(
            beats, listed(singles, pairs, runs, patterns_text(counts.bigeminy, counts.trigeminy))
        )
        every_run = findings.ventricular_runs if ventricular else findings.supraventricular_runs
        if slow := [run for run in every_run if not run.tachycardia]:
            text = clauses(
                text, Text("the longest slow run {run}", run=self._run(longest_run(slow)))
            )
        kind = EventKind.VENTRICULAR_RUN if ventricular else EventKind.SUPRAVENTRICULAR_RUN
        return KeyFinding(topic, text, kind in self._serious)

    def bradycardia(self) -> KeyFinding:
        topic = Text("Bradycardia <{bpm:g}", bpm=self._settings.bradycardia_bpm)
        if not (episodes := self._findings.bradycardias):
            return KeyFinding(topic, _NONE_FOUND)
        slowest = min(episodes, key=lambda episode: episode.lowest_bpm or 0)
        text, bpm = episodes_text(self._findings, episodes), figure(slowest.lowest_bpm)
        if len(episodes) == 1:
            return KeyFinding(topic, listed(text, Text("down to {bpm} bpm", bpm=bpm)))
        at = self._at(slowest.span.start)
        return KeyFinding(
            topic,
            clauses(text, Text("the slowest, from {time}, down to {bpm} bpm", time=at, bpm=bpm)),
        )

    def tachycardia(self) -> KeyFinding:
        topic = Text("Tachycardia >{bpm:g}", bpm=self._settings.tachycardia_bpm)
        if not (episodes := self._findings.tachycardias):
            return KeyFinding(topic, _NONE_FOUND)
        return KeyFinding(
            topic, listed(episodes_text(self._findings, episodes), Text("of any rhythm"))
        )

    def pacing(self) -> list[KeyFinding]:
        if (pacing := self._findings.pacing) is None or not self._total.beats:
            return []
        topic = Text("Pacing")
        if self._findings.review.order.pacemaker is Pacemaker.NO:
            doubt = Text(
                "{n:,} beat labelled paced, but the order says no pacemaker",
                "{n:,} beats labelled paced, but the order says no pacemaker",
                n=pacing.beats,
            )
            return [KeyFinding(topic, doubt, serious=True)]
        return [KeyFinding(topic, clauses(self._paced_beats(pacing), pacing.failures_text))]

    def _paced_beats(self, pacing: Pacing) -> str:
        if not pacing.beats:
            return Text("no paced beat found")
        shares = (
            _chamber_share(chamber, share(100 * len(beats) / self._total.beats))
            for chamber, beats in pacing.by_chamber.items()
            if len(beats)
        )
        text = Text(
            "{n:,} beat paced: {shares} of all beats",
            "{n:,} beats paced: {shares} of all beats",
            n=pacing.beats,
            shares=listed(*shares),
        )
        spikes = pacing.beats_with_spike
        return clauses(text, Text("{count:,} show a spike", count=spikes) if spikes else "")

    def other_beats(self) -> Iterator[KeyFinding]:
        fusion, unclassified = (
            self._total.counts[one] for one in (Label.FUSION, Label.UNCLASSIFIED)
        )
        if text := listed(
            Text("{count:,} fusion", count=fusion) if fusion else "",
            Text("{count:,} unclassified", count=unclassified) if unclassified else "",
        ):
            yield KeyFinding(Text("Other beats"), text)

    def st(self) -> KeyFinding:
        findings, names = self._findings, self._findings.review.lead_names
        measured, episodes = findings.st.measured_leads, findings.st_episodes
        topic = Text("ST episodes")
        if not measured:
            return KeyFinding(topic, Text("not measured", context="ST"))
        some_leads = ", ".join(names[lead] for lead in measured) * (len(measured) < len(names))
        text = Text("none found in {names}", names=some_leads) if some_leads else _NONE_FOUND
        if worst := max(episodes, key=lambda episode: abs(episode.extremum_uv), default=None):
            count = Text("{count:,}, counted per lead", count=len(episodes))
            if some_leads:
                count = Text(
                    "{count:,} in {names}, counted per lead", count=len(episodes), names=some_leads
                )
            greatest = Text(
                "the greatest {deviation} µV in {lead_name} at {time}",
                deviation=signed(worst.extremum_uv),
                lead_name=names[worst.lead],
                time=self._at(worst.extremum_position),
            )
            posture = Text(
                "it begins abruptly with a change of QRS axis, as after a change of posture"
            )
            text = clauses(count, greatest, posture if worst.axis_shift else "")
        seconds = sorted(findings.st.measured_s(lead) for lead in measured)
        if seconds[0] < MOSTLY * self._total.analysed_s:
            extent = range_text(map(lasting, (seconds[0], seconds[-1])))
            text = clauses(text, Text("measured for only {duration}", duration=extent))
        return KeyFinding(topic, text)


def _chamber_share(chamber: BeatType, part: str) -> str:
    if chamber is BeatType.ATRIAL_PACED:
        return Text("atrial {share}", context="paced beats", share=part)
    if chamber is BeatType.VENTRICULAR_PACED:
        return Text("ventricular {share}", context="paced beats", share=part)
    return Text("dual {share}", context="paced beats", share=part)
