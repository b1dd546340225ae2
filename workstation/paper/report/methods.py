"""The report's section of settings, leads, the operator's work and the methods."""

from workstation.analysis import Label
from workstation.language import Text, join_text, tr, translated
from workstation.paper.blocks import Block, Facts, columns, facts, heading, note
from workstation.paper.markings import UNCALIBRATED, chosen_leads, lead_gain_text
from workstation.paper.snapshot import Snapshot
from workstation.paper.strip.style import StripStyle
from workstation.paper.tables import table
from workstation.study.findings import Verdict, heart_rate, hrv
from workstation.study.findings.mechanisms import MOST_EXAMINED
from workstation.study.settings import SETTINGS
from workstation.study.wording import lasting, minutes, signed, unit_text

_SIZE_PT = 7.8
_RHYTHM_METHOD = Text(
    "Sinus rates leave out every other rhythm, every run and every paced beat. Ectopy is rare "
    "under 1 % of beats, occasional up to 5 % and frequent above. A V shape is a template with at "
    "least 1 % of the V beats. PR, QRS and QTc are medians of each minute's average beat. The "
    "{most:d} longest RR intervals are searched for P waves, and small ones are often "
    "missed. A P wave with no beat may be AV block, a blocked atrial beat or a missed QRS.",
    most=MOST_EXAMINED,
)
_ST_METHOD = Text(
    "ST is measured on averaged normal beats, in each calibrated lead. Deviation is the level less "
    "the patient's own baseline. No claim is made about ischaemia."
)


def settings_and_methods(study: Snapshot, style: StripStyle) -> list[Block]:
    settings = study.review.settings
    values = [
        (one.name, translated(one.text(settings)) + " *" * (one.value(settings) != one.default))
        for one in SETTINGS
    ]
    half = (len(values) + 1) // 2
    halves = ([facts(part, _SIZE_PT, 0.66)] for part in (values[:half], values[half:]))
    changed = any(one.value(settings) != one.default for one in SETTINGS)
    return [
        *heading(tr("Settings"), room_mm=95),
        columns(*halves),
        note(tr("* Changed from the default.") if changed else tr("All are at their defaults.")),
        *heading(tr("Leads"), 2, room_mm=20),
        _leads(study),
        *heading(tr("Analysis and review"), 2, room_mm=20),
        facts(_review(study, style), _SIZE_PT, 0.2),
        *heading(tr("Methods"), 2, room_mm=20),
        *map(note, (heart_rate.METHOD, _RHYTHM_METHOD, hrv.METHOD, _ST_METHOD)),
    ]


def _leads(study: Snapshot) -> Block:
    findings, rows = study.findings, []
    pulses = {found.lead: found for found in findings.calibration}
    for index, lead in enumerate(study.recording.signal.leads):
        fix, pulse = study.review.corrections[index], pulses.get(index)
        scale = tr("the file's") if lead.calibrated else UNCALIBRATED
        if fix.gain is not None:
            scale = tr("the file's × {factor:.3f}", factor=fix.gain)
        recorded = tr("none", context="calibration pulses")
        if pulse:
            recorded = tr(
                "{count:,}, {height:.3f} high", count=pulse.pulse_count, height=pulse.height_mv
            )
        rows.append(
            [
                lead.name,
                scale,
                recorded,
                signed(-fix.delay_ms, 1) if fix.delay_ms else "0",
                minutes(findings.analysed_s_by_lead[index]),
                minutes(findings.st.measured_s(index)),
                signed(float(findings.st.baseline_uv[index])),
            ]
        )
    header = [
        tr("Lead"),
        tr("Scale", context="of a lead"),
        tr("Recorded pulses, in the file's mV"),
        tr("Moved by, ms"),
    ]
    header += [tr("Analysed, min"), tr("ST measured, min"), tr("ST baseline, µV")]
    return table(header, rows, text_columns=(0, 1, 2), size_pt=_SIZE_PT)


def _review(study: Snapshot, style: StripStyle) -> Facts:
    review, signal, names = study.review, study.recording.signal, study.review.lead_names
    sought = ", ".join(names[lead] for lead in chosen_leads(signal, review.analysis.settings.leads))
    printed = chosen_leads(signal, style.leads)
    verdicts = [event.verdict for event in study.findings.events]
    scanned_s = study.clock.seconds(sum(span.length for span in review.scanned))
    work = [
        tr(
            "{n:,} beat labelled or approved",
            "{n:,} beats labelled or approved",
            n=int(review.checked.sum()),
        ),
        tr("{count:,} marked as artefact", count=study.findings.counts[Label.ARTEFACT]),
        tr("{n:,} event confirmed", "{n:,} events confirmed", n=verdicts.count(Verdict.CONFIRMED)),
        tr("{count:,} rejected", count=verdicts.count(Verdict.REJECTED)),
        tr("{duration} scanned", duration=lasting(scanned_s))
        if scanned_s
        else tr("nothing scanned"),
    ]
    options = study.recording.options
    given = [tr("{rate:g} Hz", rate=options.sampling_rate_hz)] if options.sampling_rate_hz else []
    given += [tr("unit {unit}", unit=unit_text(options.unit))] if options.unit else []
    given += [tr("channels {names}", names=", ".join(options.channels))] if options.channels else []
    return [
        (
            tr("Engine"),
            tr(
                "version {version}; beats sought in {lead_names}",
                version=review.analysis.engine_version,
                lead_names=sought,
            ),
        ),
        *([(tr("Given on opening"), join_text("; ", given))] if given else []),
        (tr("Operator's review"), join_text("; ", work)),
        (
            tr("Gain of strips"),
            join_text(", ", (lead_gain_text(names[n], style.gain_mm_mv(n) or 0) for n in printed)),
        ),
        (tr("Filter of strips"), style.filter.title),
    ]
