"""What each standard requires in the evaluation report, and from which database."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

from workstation.evaluation.comparators.episodes import FlutterRule
from workstation.evaluation.databases import STANDARD_DATABASES, StandardDatabase
from workstation.evaluation.figures import OTHER_RATES, STATISTICS, Topic
from workstation.language import Text


class Need(Enum):
    REQUIRED = "R"
    OPTIONAL = "O"
    NONE = "-"


@dataclass(frozen=True)
class Requirement:
    key: str
    needs: str
    """A `Need` for each of AHA, MIT-BIH, NST, CU and ESC."""
    gross: bool = True
    average: bool = False

    def need(self, database: StandardDatabase) -> Need:
        return Need(self.needs[STANDARD_DATABASES.index(database)])


@dataclass(frozen=True)
class RequiredTable:
    title: str
    rows: tuple[Requirement, ...]
    note: str = ""


@dataclass(frozen=True)
class Standard:
    key: str
    title: str
    clauses: str
    flutter: FlutterRule
    tables: tuple[RequiredTable, ...]
    wants_mit_programs: bool = False
    """Whether it rules out comparators that are merely equivalent to bxb, rxr, epic and mxm."""
    language: str | None = None
    """The default language of its report, for a standard that is not written in English."""

    def required_topics(self, database: StandardDatabase) -> frozenset[Topic]:
        return frozenset(
            STATISTICS[row.key].topic
            for table in self.tables
            for row in table.rows
            if row.need(database) is Need.REQUIRED
        )

    @property
    def required_databases(self) -> tuple[StandardDatabase, ...]:
        return tuple(filter(self.required_topics, STANDARD_DATABASES))


def _rows(
    keys: str, needs: str, gross: bool = True, average: bool = False
) -> Iterator[Requirement]:
    """One row for each key. A * in a key stands for both Se and +P."""
    for key in keys.split():
        for each in (key.replace("*", "se"), key.replace("*", "pp")) if "*" in key else (key,):
            yield Requirement(each, needs, gross, average)


_VE_RUNS = "ve_couplet_* ve_short_run_* ve_long_run_*"
_SVE_RUNS = "sve_couplet_* sve_short_run_* sve_long_run_*"
# stays English: keys of statistics
_SHUTDOWN = "shutdown_beats_missed shutdown_n_missed shutdown_v_missed shutdown_f_missed shutdown_s"

_IEC_TABLES = (
    RequiredTable(
        Text("Table 201.103: all arrhythmia algorithms"),
        (
            # stays English: keys
            *_rows("qrs_* veb_* veb_fpr hr_rms_error", "RRR-O", average=True),
            *_rows(" ".join(OTHER_RATES), "RRR-O", average=True),
            *_rows(_VE_RUNS, "RR---", average=True),
            *_rows(_SHUTDOWN, "RRR-O", average=True),
        ),
        Text(
            "The table's heart rate is that at a beat. Clause 201.12.1.101.1.5.3 adds the other "
            "kinds, and their means, which are given with each database."
        ),
    ),
    RequiredTable(
        Text("Table 201.104: optional capabilities"),
        (
            *_rows("vf_episode_* vf_duration_* vf_false_episodes", "RR-R-"),
            *_rows("vf_detection_s", "RR-R-", gross=False, average=True),
            *_rows("sveb_* sveb_fpr", "-RR--", average=True),
            *_rows(_SVE_RUNS, "-R---", average=True),
            *_rows("af_episode_* af_duration_*", "-RR--"),
            *_rows("af_false_episodes af_detection_s", "-OO--"),  # stays English: keys
            *_rows("st_discrepant st_episode_* st_duration_*", "----R"),  # stays English: keys
        ),
        Text(
            "Clause 201.12.1.101.1.2.5 adds NST for SVEB and ESC for the ST segment. The HRV "
            "results that this table asks of MIT-BIH are listed record by record with that "
            "database."
        ),
    ),
)

_EC38_TABLES = (
    RequiredTable(
        Text("Clause 4.2.14.4.1: standard analyser outputs"),
        (
            *_rows("qrs_* veb_se", "RRR-O", average=True),
            *_rows("veb_pp", "RRR-O"),
            *_rows(_VE_RUNS, "RR---"),
            *_rows("hr_rms_error", "OOR--"),
        ),
        Text("Clause 4.2.14.2 adds the accuracy of heart rate on NST."),
    ),
    RequiredTable(
        Text("Clause 4.2.14.4.2: optional analyser outputs"),
        (
            *_rows("vf_episode_* vf_duration_*", "RR-R-"),
            *_rows("sveb_se", "-RR-O", average=True),
            *_rows("sveb_pp", "-RR-O"),
            *_rows(f"{_SVE_RUNS} af_episode_* af_duration_*", "-R---"),
            *_rows("st_discrepant", "----R"),
            *_rows("st_episode_* st_duration_*", "----O"),
        ),
        Text(
            "The software does not claim to tell ischaemic from other ST changes, so clause "
            "4.2.14.3.1 does not require the ST episode statistics."
        ),
    ),
)

_YY_TABLES = (
    RequiredTable(
        Text("Table 102: standard analysis outputs"),
        (*_rows("qrs_* veb_*", "RRR--"), *_rows(_VE_RUNS, "RR-R-")),
        Text("CU labels every beat N, so its only reference runs are the episodes of VF."),
    ),
    RequiredTable(
        Text("Table 103: optional analysis outputs"),
        (*_rows("vf_episode_*", "RR-R-"), *_rows("sveb_* af_episode_*", "-RR--")),
        Text("Clauses 50.101.2.1 and 50.101.2.2 add AF episodes."),
    ),
)

_IEC_CLAUSES = Text("201.12.1.101.1, 201.12.1.101.2 and Annex AA")
STANDARDS = {
    standard.key: standard
    for standard in (
        Standard("iec", "IEC 60601-2-47:2012", _IEC_CLAUSES, FlutterRule.AF, _IEC_TABLES),
        Standard(
            "gost",
            Text("GOST R IEC 60601-2-47-2017"),
            _IEC_CLAUSES,
            FlutterRule.AF,
            _IEC_TABLES,
            language="ru",
        ),
        Standard(
            "ec38",
            "ANSI/AAMI EC38:1998",
            Text("4.2.14 and 5.2.14"),
            FlutterRule.LEFT_OUT,
            _EC38_TABLES,
            wants_mit_programs=True,
        ),
        Standard("yy", "YY 0885-2013", "50.101", FlutterRule.LEFT_OUT, _YY_TABLES, language="zh"),
    )
}
