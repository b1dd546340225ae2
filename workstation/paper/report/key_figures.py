"""The lists of facts on page one."""

from collections.abc import Sequence

from workstation.analysis import Label
from workstation.paper.markings import UNCALIBRATED
from workstation.paper.snapshot import Snapshot
from workstation.recording.clock import duration_text
from workstation.study.findings import RateEpisode, Run
from workstation.study.findings.annotation import pause_text
from workstation.study.wording import DASH, counted, figure, lasting, percent, signed

Facts = list[tuple[str, str]]

_NOT_GIVEN = "not given"
_NOT_ANALYSED = "not analysed"
_LONGEST_FIELD = 200
_MOSTLY = 0.8  # of the analysed time


def patient(study: Snapshot) -> Facts:
    person, day = study.review.patient, study.clock.start_date
    born = f"{person.birth_date}" if person.birth_date else ""
    if person.birth_date and day and person.birth_date <= day:
        birthday_to_come = (day.month, day.day) < (person.birth_date.month, person.birth_date.day)
        born += f", aged {day.year - person.birth_date.year - birthday_to_come}"
    fields = {"Name": person.name, "ID": person.id, "Born": born, "Sex": person.sex}
    return [(name, _abridged(value) or _NOT_GIVEN) for name, value in fields.items()]


def _abridged(value: str) -> str:
    line = " ".join(value.split())
    return line if len(line) <= _LONGEST_FIELD else f"{line[:_LONGEST_FIELD]}…"


def recording(study: Snapshot) -> Facts:
    source, clock, findings = study.recording, study.clock, study.findings
    signal = source.signal
    period = f"{duration_text(signal.duration_s)}; the file gives no time of day"
    if clock.start_time is not None:
        end = clock.full_text(signal.sample_count)
        period = f"{clock.full_text(0)} to {end} ({duration_text(signal.duration_s)})"
    alike: dict[str, list[str]] = {}
    for lead, seconds in zip(signal.leads, findings.analysed_s_by_lead, strict=True):
        name = lead.name if lead.calibrated else f"{lead.name} ({UNCALIBRATED})"
        alike.setdefault(duration_text(seconds), []).append(name)
    return [
        ("Period", period),
        ("Source", f"{source.name}, {source.format}, {signal.sampling_rate_hz:g} Hz"),
        ("Analysed", " · ".join(f"{', '.join(leads)}: {time}" for time, leads in alike.items())),
        ("Channel skew", findings.skew.summary),
    ]


def ectopy(study: Snapshot, label: Label) -> Facts:
    findings, total = study.findings, study.findings.total
    if label is Label.VENTRICULAR:
        counts, runs, fast = total.ventricular, findings.ventricular_runs, "VT"
    else:
        counts, runs, fast = total.supraventricular, findings.supraventricular_runs, "SVT"
    if not total.beats:
        return [("Beats", _NOT_ANALYSED if not total.analysed_s else "no beats of any class")]
    in_runs = f" ({counted(counts.run_beats, 'beat')}), of which {counts.tachycardias:,} {fast}"
    longest = max(runs, key=lambda run: (run.beats, run.rate_bpm), default=None)
    fastest = max(runs, key=lambda run: run.rate_bpm, default=None)
    return [
        ("Beats", f"{counts.beats:,} ({percent(total.percent(label))})"),
        ("Singles, pairs", f"{counted(counts.singles, 'single')}, {counted(counts.pairs, 'pair')}"),
        ("Runs", f"{counts.runs:,}{in_runs if counts.runs else ''}"),
        ("Longest run", _run(study, longest)),
        ("Fastest run", _run(study, fastest)),
        ("Episodes", f"{counts.bigeminy:,} of bigeminy, {counts.trigeminy:,} of trigeminy"),
    ]


def _run(study: Snapshot, run: Run | None) -> str:
    if run is None:
        return DASH
    return f"{run.beats:,} beats, {run.rate_bpm:.0f} bpm, at {study.moment_text(run.span.start)}"


def rhythm(study: Snapshot) -> Facts:
    findings, total, settings = study.findings, study.findings.total, study.review.settings
    if not total.analysed_s:
        return [("Rhythm", _NOT_ANALYSED)]
    pauses, longest = f"{total.pauses:,}", DASH
    if settings.pause_percent:
        pauses += f", with those ≥{settings.pause_percent:g} % of RR"
    if pause := total.longest_pause:
        longest = f"{pause_text(pause)} at {study.moment_text(pause.span.start)}"
    facts = [(f"Pauses ≥{settings.pause_ms / 1000:g} s", pauses), ("Longest pause", longest)]
    if findings.doubtful_asystoles:
        count = len(findings.doubtful_asystoles)
        facts.append(("Not yet reviewed", f"{count:,} × asystole or signal loss"))
    facts.append((f"Bradycardia <{settings.bradycardia_bpm:g}", _episodes(findings.bradycardias)))
    facts.append((f"Tachycardia >{settings.tachycardia_bpm:g}", _episodes(findings.tachycardias)))
    facts.append(("Atrial fibrillation", _episodes(findings.af)))
    if findings.flutter:
        burden = percent(total.flutter_percent)
        facts.append(("Atrial flutter", f"{burden}; {_episodes(findings.flutter)}"))
    facts += [(kind.title, _episodes(found)) for kind, found in findings.other_rhythms.items()]
    if findings.vf:
        facts.append(
            ("VF or flutter", f"{counted(len(findings.vf), 'episode')}, {lasting(total.vf_s)}")
        )
    return facts


def _episodes(episodes: Sequence[RateEpisode]) -> str:
    if not episodes:
        return "none found"
    longest = lasting(max(episode.duration_s for episode in episodes))
    return f"{counted(len(episodes), 'episode')}, {'longest ' * (len(episodes) > 1)}{longest}"


def waveform(study: Snapshot) -> Facts:
    findings, total, hrv = study.findings, study.findings.total, study.findings.hrv
    paced = f"{total.counts[Label.PACED]:,} ({percent(total.percent(Label.PACED))})"
    other = (
        f"{total.counts[Label.FUSION]:,} fusion, {total.counts[Label.UNCLASSIFIED]:,} unclassified"
    )
    variability = f"SDNN {figure(hrv.sdnn_ms, 0, 'ms')}, RMSSD {figure(hrv.rmssd_ms, 0, 'ms')}"
    return [
        *_st(study),
        ("Paced beats", paced if total.beats else DASH),
        ("Other beats", other if total.beats else DASH),
        ("HRV", "not measurable" if findings.hrv.sdnn_ms is None else variability),
    ]


def _st(study: Snapshot) -> Facts:
    findings, names = study.findings, study.review.lead_names
    measured, episodes = findings.st.measured_leads, findings.st_episodes
    if not measured:
        return [("ST episodes", "not measured"), ("Greatest ST shift", DASH)]
    where = "" if len(measured) == len(names) else f" in {', '.join(names[n] for n in measured)}"
    greatest = DASH
    if worst := max(episodes, key=lambda episode: abs(episode.extremum_uv), default=None):
        at = study.moment_text(worst.extremum_position)
        greatest = f"{signed(worst.extremum_uv)} µV in {names[worst.lead]} at {at}"
    count = f"{len(episodes):,}{where}, counted per lead" if episodes else f"none found{where}"
    facts = [("ST episodes", count), ("Greatest ST shift", greatest)]
    seconds = sorted(findings.st.measured_s(lead) for lead in measured)
    if seconds[0] < _MOSTLY * findings.total.analysed_s:
        extent = " to ".join(dict.fromkeys(map(duration_text, (seconds[0], seconds[-1]))))
        facts.append(("ST measured for", f"{extent} of {duration_text(findings.total.analysed_s)}"))
    return facts
