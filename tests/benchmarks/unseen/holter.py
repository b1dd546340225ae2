"""Holter records as they are: key findings, ectopic beats, and the duration of AF and VF."""

from resources.training.strips import strips_of
from tests.benchmarks.unseen.figures import pair, print_table, se_and_pp
from tests.benchmarks.unseen.records import ECG, Case, case_of, set_aside, study_of_samples
from workstation.evaluation.agreement import Agreement, Outcome
from workstation.evaluation.annotations import RHYTHM, Annotation, Annotations
from workstation.evaluation.figures import BEAT_TOPICS, Topic
from workstation.evaluation.key_findings import judged_by
from workstation.evaluation.report.json_files import agreement_json, findings_json
from workstation.evaluation.statistics import gross
from workstation.evaluation.tables.agreement import totals_table

EVERYTHING = judged_by(frozenset(Topic), labels_block=True)
_BEATS_ALONE = judged_by(BEAT_TOPICS | {Topic.VF}, labels_block=False)
_JUDGED = {
    "mitdb": EVERYTHING,
    "svdb": _BEATS_ALONE,
    "qtdb": _BEATS_ALONE,
    "qtdb-more": _BEATS_ALONE,
    "cpsc2021": judged_by(frozenset(Topic), labels_block=False),
    "vfdb": judged_by(frozenset({Topic.VF}), labels_block=False),
}
_TIMES_NAMED = 4


def findings():
    cases = [case_of(name) for name in set_aside(*_JUDGED) if (ECG / f"{name}.atr").exists()]
    records = tuple(case.agreement(_JUDGED[case.name.split("/")[0]]) for case in cases)
    print_table(totals_table(Agreement(records)))
    for case, record in zip(cases, records, strict=True):
        for finding, match in record.matches.items():
            verdict = match.outcome.value.upper() if match.outcome is not Outcome.FOUND else "found"
            for kind, spans in (("false", match.false_episodes), ("missed", match.missed_episodes)):
                if spans:
                    print(
                        f"    {record.name} {finding.title} {verdict}; {kind}: {_at(case, spans)}"
                    )
    by_record = {record.name: findings_json(record) for record in records}
    return agreement_json(Agreement(records)) | {"by_record": by_record}


def svdb():
    by_record = {name: case_of(name).tallies() for name in set_aside("svdb")}
    figures = {}
    for title, key in (("QRS", "qrs"), ("V", "veb"), ("S", "sveb")):
        figures[key] = se_and_pp(f"{title}, gross", gross(by_record.values()), key)
        means = [_mean(by_record, f"{key}_{each}") for each in ("se", "pp")]
        print(f"{title}, mean of patients: {means[0]:.2f} / {means[1]:.2f}")
        figures[key] |= {"mean_se": means[0], "mean_pp": means[1]}
    for name, tallies in by_record.items():
        parts = (
            f"{title} {pair(tallies, key):>15} {_errors(tallies, key):<36}"
            for title, key in (("V", "veb"), ("S", "sveb"))
        )
        print(f"    {name}", *parts)
    keys = ("veb_se", "veb_pp", "sveb_se", "sveb_pp")
    patients = {name: {key: t[key].as_json() for key in keys} for name, t in by_record.items()}
    return figures | {"by_record": patients}


def af_duration():
    """AF or flutter, from the first sample: many of these records last a minute."""
    cases = [case_of(name) for name in set_aside("mitdb", "cpsc2021", "ltafdb-hour")]
    for source in ("aftdb", "afpdb"):
        for strip in strips_of(ECG, source, aside=True):
            if strip.tags & {"AF", "no-AF-history"}:
                label = Annotation(0, RHYTHM, "(AFIB" if "AF" in strip.tags else "(N")
                study = study_of_samples(*strip.read())
                cases.append(Case(strip.name, study, Annotations.of([label])))
    return _duration("AF duration", cases, "af_duration")


def vf_duration():
    return _duration("VF duration", map(case_of, set_aside("vfdb")), "vf_duration")


def _duration(title, cases, key):
    by_record = {case.name: case.tallies(learning_s=0) for case in cases}
    figures = se_and_pp(title, gross(by_record.values()), key)
    failures = {}
    for name, tallies in by_record.items():
        true, claimed = tallies[f"{key}_se"], tallies[f"{key}_pp"]
        # The edges of an episode are uncertain by a second or two.
        if max(true.denominator, claimed.denominator) - true.numerator > 2:
            failures[name] = _errors(tallies, key)
            print(f"    {name}, seconds: {failures[name]}")
    return figures | {"failures": failures}


def _errors(tallies, key):
    true, claimed = tallies[f"{key}_se"], tallies[f"{key}_pp"]
    return (
        f"({true.denominator - true.numerator:.0f} of {true.denominator:.0f} missed, "
        f"{claimed.denominator - claimed.numerator:.0f} false)"
    )


def _mean(by_record, key):
    values = [each[key].value for each in by_record.values() if each[key].value is not None]
    return sum(values) / max(len(values), 1)


def _at(case, spans):
    seconds = [f"{case.study.review.clock.seconds(span.start):.0f}" for span in spans]
    more = ", …" if len(spans) > _TIMES_NAMED else ""
    return f"{len(spans)} at {', '.join(seconds[:_TIMES_NAMED])}{more} s"
