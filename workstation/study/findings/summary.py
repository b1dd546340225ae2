"""Writes the draft conclusion. It says what was counted, and never gives a diagnosis."""

from collections.abc import Iterator, Sequence
from itertools import compress

from workstation.analysis import Label
from workstation.language import Text
from workstation.recording import Span
from workstation.study.events import EventKind
from workstation.study.findings import conduction
from workstation.study.findings.annotation import episodes_text, pauses_text
from workstation.study.findings.derived import DerivedFindings
from workstation.study.findings.ectopy import Run, grade_of, longest_run
from workstation.study.findings.key_row import MOSTLY
from workstation.study.findings.mechanisms import Mechanism
from workstation.study.findings.periods import Ectopy
from workstation.study.findings.phrases import (
    UNREVIEWED_ASYSTOLE,
    beats_text,
    bracketed,
    group_texts,
    listed,
    other_beats_text,
    patterns_text,
    sentence,
    titled,
)
from workstation.study.findings.symptoms import most_telling
from workstation.study.wording import capitalized, in_sentence, lasting, share, signed


def draft_topics(findings: DerivedFindings) -> tuple[tuple[Text, ...], ...]:
    """The draft's sentences, topic by topic. A topic with nothing to say is left out."""
    return _Draft(findings).topics()


class _Draft:
    def __init__(self, findings: DerivedFindings) -> None:
        self._findings = findings
        self._total = findings.total
        self._at = findings.moment_text
        self._clock = findings.review.clock
        self._settings = findings.review.settings
        self._recorded = _length_text(self._clock.seconds(findings.review.extent.stop))

    def topics(self) -> tuple[tuple[Text, ...], ...]:
        findings, total = self._findings, self._total
        if not total.analysed_s:
            none = Text(
                "None of the {duration} recorded could be analysed.", duration=self._recorded
            )
            return ((none,),)
        topics = (
            self._alarms(),
            self._overview(),
            self._conduction(),
            self._ectopy(Label.VENTRICULAR, total.ventricular, findings.ventricular_runs),
            self._ectopy(
                Label.SUPRAVENTRICULAR, total.supraventricular, findings.supraventricular_runs
            ),
            self._atrial(),
            self._slow(),
            self._st(),
            self._named(),
            self._symptoms(),
        )
        return tuple(filter(None, map(tuple, topics)))

    def _alarms(self) -> Iterator[Text]:
        for title, spans in (
            (UNREVIEWED_ASYSTOLE, self._findings.doubtful_asystoles),
            (EventKind.VF.title, self._findings.vf),
        ):
            if spans:
                yield self._stretches(title, spans)
        for kind, episodes in self._findings.other_rhythms.items():
            title = conduction.block_title(self._findings, kind, [one.span for one in episodes])
            yield sentence(titled(title, episodes_text(self._findings, episodes)))

    def _conduction(self) -> Iterator[Text]:
        findings, usual = self._findings, self._findings.usual_intervals
        texts = [
            conduction.first_degree_text(usual.pr),
            conduction.blocked_p_text(findings, findings.blocked_p_waves),
            *conduction.bundle_branch_texts(findings, usual.qrs),
        ]
        yield from (sentence(capitalized(text)) for text in texts if text)
        if findings.pacing and findings.pacing.failures:
            yield Text("Pacemaker: {failures}.", failures=findings.pacing.failures_text)

    def _symptoms(self) -> Iterator[Text]:
        chosen, others = most_telling(self._findings.symptoms)
        for one in chosen:
            at, rhythm = self._at(one.mark.position), in_sentence(one.rhythm)
            yield Text("{symptom} at {time}: {rhythm}.", symptom=one.quoted, time=at, rhythm=rhythm)
        if others:
            yield Text("{n:,} other patient mark.", "{n:,} other patient marks.", n=others)

    def _named(self) -> Iterator[Text]:
        by_name: dict[str, list[Span]] = {}
        for named in self._findings.review.named_ranges:
            by_name.setdefault(named.name, []).append(named.span)
        for name, spans in by_name.items():
            yield self._stretches(name, spans)

    def _stretches(self, title: str, spans: Sequence[Span]) -> Text:
        longest = max(spans, key=lambda span: span.length)
        duration, at = lasting(self._clock.seconds(longest.length)), self._at(longest.start)
        episodes = Text("1 episode of {duration} at {time}", duration=duration, time=at)
        if len(spans) > 1:
            episodes = Text(
                "{n:,} episode, the longest {duration} at {time}",
                "{n:,} episodes, the longest {duration} at {time}",
                n=len(spans),
                duration=duration,
                time=at,
            )
        return sentence(titled(title, episodes))

    def _overview(self) -> Iterator[Text]:
        total = self._total
        analysed, beats = _length_text(total.analysed_s), beats_text(total.beats)
        if self._findings.rhythm_shares:
            yield sentence(self._findings.underlying_rhythm)
        if analysed == self._recorded:
            yield Text("{analysed} analysed, with {beats}.", analysed=analysed, beats=beats)
        else:
            yield Text(
                "{analysed} of {recorded} analysed, with {beats}.",
                analysed=analysed,
                recorded=self._recorded,
                beats=beats,
            )
        if total.lowest and total.highest:
            yield Text(
                "Mean rate {mean:.0f} bpm, lowest {lowest:.0f} at {lowest_time}, "
                "highest {highest:.0f} at {highest_time}.",
                mean=total.mean_bpm,
                lowest=total.lowest.bpm,
                lowest_time=self._at(total.lowest.position),
                highest=total.highest.bpm,
                highest_time=self._at(total.highest.position),
            )
        elif total.mean_bpm:
            yield Text("Mean rate {mean:.0f} bpm.", mean=total.mean_bpm)
        for label in (Label.PACED, Label.FUSION, Label.UNCLASSIFIED):
            if count := total.counts[label]:
                part = share(100 * count / total.beats)
                yield sentence(bracketed(other_beats_text(label, count), part))

    def _ectopy(self, label: Label, ectopy: Ectopy, runs: tuple[Run, ...]) -> Iterator[Text]:
        ventricular = label is Label.VENTRICULAR
        if not ectopy.beats:
            if self._total.beats:
                yield (
                    Text("No ventricular ectopy.")
                    if ventricular
                    else Text("No supraventricular ectopy.")
                )
            return
        yield _ectopy_counts(label, ectopy, 100 * ectopy.beats / self._total.beats)
        if patterns := patterns_text(ectopy.bigeminy, ectopy.trigeminy):
            yield sentence(patterns)
        if tachycardias := [run for run in runs if run.tachycardia]:
            title = Text("VT") if ventricular else Text("SVT")
            yield sentence(titled(title, self._tachycardias(tachycardias)))
        # A slow run of a hundred beats must not hide behind a fast one of three.
        if runs and not (longest := longest_run(runs)).tachycardia:
            yield Text("The longest run is slow: {run}.", run=self._run(longest))
        elif sustained := [
            run
            for run in runs
            if not run.tachycardia and run.duration_s >= self._settings.sustained_s
        ]:
            yield Text("The longest slow run: {run}.", run=self._run(longest_run(sustained)))

    def _tachycardias(self, runs: Sequence[Run]) -> str:
        longest, fastest = longest_run(runs), max(runs, key=lambda run: run.rate_bpm)
        if len(runs) == 1:
            return Text("1 run of {run}", run=self._run(longest))
        return listed(
            Text(
                "{n:,} run, the longest {run}",
                "{n:,} runs, the longest {run}",
                n=len(runs),
                run=self._run(longest),
            ),
            "" if fastest is longest else Text("the fastest {run}", run=self._run(fastest)),
        )

    def _atrial(self) -> Iterator[Text]:
        findings, total = self._findings, self._total
        if findings.af and total.af_percent:
            yield Text(
                "Atrial fibrillation in {share} of the analysed time: {episodes}.",
                share=share(total.af_percent),
                episodes=episodes_text(findings, findings.af),
            )
        if findings.flutter and total.flutter_percent:
            yield Text(
                "Atrial flutter in {share} of the analysed time: {episodes}.",
                share=share(total.flutter_percent),
                episodes=episodes_text(findings, findings.flutter),
            )
        if apart := total.counts[Label.SUPRAVENTRICULAR] - total.supraventricular.beats:
            yield Text(
                "Not counted as ectopy: {n:,} S beat within a marked rhythm.",
                "Not counted as ectopy: {n:,} S beats within a marked rhythm.",
                n=apart,
            )
        if total.beats and not findings.af and not findings.flutter:
            yield Text("No atrial fibrillation found.")

    def _slow(self) -> Iterator[Text]:
        findings, settings = self._findings, self._settings
        if pause := self._total.longest_pause:
            mechanism = findings.mechanism_of(pause)
            why = "" if mechanism is Mechanism.UNDETERMINED else mechanism.text
            yield sentence(listed(pauses_text(findings, self._total.pauses, pause), why))
        elif self._total.beats and not findings.doubtful_asystoles:
            yield Text("No pause of {seconds:g} s or more.", seconds=settings.pause_ms / 1000)
        if findings.bradycardias:
            yield Text(
                "Rate under {bpm:g} bpm: {episodes}.",
                bpm=settings.bradycardia_bpm,
                episodes=episodes_text(findings, findings.bradycardias),
            )

    def _st(self) -> Iterator[Text]:
        findings, names = self._findings, self._findings.review.lead_names
        seconds = {lead: findings.st.measured_s(lead) for lead in findings.st.measured_leads}
        if episodes := findings.st_episodes:
            worst = max(episodes, key=lambda episode: abs(episode.extremum_uv))
            yield Text(
                "ST deviation: {n:,} episode, counted per lead, "
                "reaching {deviation} µV in {lead_name} at {time}.",
                "ST deviation: {n:,} episodes, counted per lead, "
                "reaching {deviation} µV in {lead_name} at {time}.",
                n=len(episodes),
                deviation=signed(worst.extremum_uv),
                lead_name=names[worst.lead],
                time=self._at(worst.extremum_position),
            )
            if worst.axis_shift:
                yield Text(
                    "That episode begins abruptly with a change of QRS axis, "
                    "as after a change of posture."
                )
        elif seconds:
            yield Text("No ST episode in {names}.", names=", ".join(names[n] for n in seconds))
        else:
            yield Text("ST was not measured.")
        if brief := [
            Text(
                "{duration} in {lead_name}",
                context="ST was measured for",
                duration=lasting(measured_s),
                lead_name=names[lead],
            )
            for lead, measured_s in seconds.items()
            if measured_s < MOSTLY * self._total.analysed_s
        ]:
            yield Text("ST could be measured for only {durations}.", durations=listed(*brief))

    def _run(self, run: Run) -> str:
        return Text(
            "{n:,} beat at {bpm:.0f} bpm ({time})",
            "{n:,} beats at {bpm:.0f} bpm ({time})",
            n=run.beats,
            bpm=run.rate_bpm,
            time=self._at(run.span.start),
        )


def _ectopy_counts(label: Label, ectopy: Ectopy, percent: float) -> Text:
    counts = ectopy.singles, ectopy.pairs, ectopy.runs
    groups = listed(*compress(group_texts(*counts), counts))
    n, part, grade = ectopy.beats, share(percent), grade_of(percent)
    if label is Label.VENTRICULAR:
        return Text(
            "{n:,} ventricular beat ({share}), {grade}: {groups}.",
            "{n:,} ventricular beats ({share}), {grade}: {groups}.",
            n=n,
            share=part,
            grade=grade,
            groups=groups,
        )
    return Text(
        "{n:,} supraventricular beat ({share}), {grade}: {groups}.",
        "{n:,} supraventricular beats ({share}), {grade}: {groups}.",
        n=n,
        share=part,
        grade=grade,
        groups=groups,
    )


def _length_text(seconds: float) -> str:
    """A duration in whole seconds passed, like that in the page's header."""
    return lasting(seconds if seconds < 60 else int(seconds))
