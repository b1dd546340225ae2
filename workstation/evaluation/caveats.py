"""The warnings that head the evaluation report."""

from workstation.evaluation.reference import EARLY_END
from workstation.evaluation.results import Evaluation
from workstation.language import Text

MIT_PROGRAMS = Text(
    "EC38 5.2.14 requires that the comparisons be made by the MIT programs bxb, rxr, epic and mxm "
    "themselves. The figures here come from this software's own comparators: to meet that clause, "
    "run those programs on the annotation files that accompany this report. The table of "
    "differences says where their figures will differ."
)


def caveats(evaluation: Evaluation) -> list[str]:
    sentences: list[str] = [
        Text(
            "{database} is incomplete: {failed} of its {total} records could not be run, so its "
            "aggregates do not stand for the database.",
            database=result.name,
            failed=len(result.failures),
            total=len(result.database.records),
        )
        for result in evaluation.databases
        if not result.complete
    ]
    for result in evaluation.databases:
        if names := ", ".join(each.name for each in result.records if each.recording.warnings):
            sentences.append(
                Text(
                    "The reader warned of {database} {names}: see its remarks.",
                    database=result.name,
                    names=names,
                )
            )
        if names := ", ".join(each.name for each in result.records if EARLY_END in each.notes):
            sentences.append(
                Text(
                    "The reference of {database} {names} stops early: check that it is whole.",
                    database=result.name,
                    names=names,
                )
            )
        if short := sum(not each.comparison.period.duration_s for each in result.records):
            sentences.append(
                Text(
                    "{count} of the records of {database} end within the five minutes of "
                    "learning, and nothing in them is scored.",
                    count=short,
                    database=result.name,
                )
            )
    if evaluation.not_run:
        names = ", ".join(database.name for database in evaluation.not_run)
        sentences.append(
            Text(
                "Required by {standard}, but not run: {names}.",
                standard=evaluation.standard.title,
                names=names,
            )
        )
    sentences += [
        Text("HRV test pattern {number} failed.", number=pattern.number)
        for pattern in evaluation.hrv_patterns
        if not pattern.passed
    ]
    if evaluation.standard.wants_mit_programs:
        sentences.append(MIT_PROGRAMS)
    return sentences
