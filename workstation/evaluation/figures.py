"""The title, unit and format of every statistic in the report.

The Russian and Chinese titles are those of GOST R IEC 60601-2-47 and YY 0885.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

from workstation.evaluation.statistics import Form, Tally, mean_rate_key
from workstation.language import Text, join_text, numeral
from workstation.study.wording import in_sentence, unit_text, with_unit

DASH = "–"
"""Stands for an undefined ratio."""
MINUTES_AND_SECONDS = Text("min:s", context="unit")


class Topic(Enum):
    """What a group of statistics is about. A database's labels can judge only some of them."""

    QRS = Text("QRS detection")
    VEB = Text("Ventricular ectopic beats", context="evaluation")
    SVEB = Text("Supraventricular ectopic beats", context="evaluation")
    VE_RUNS = Text("Ventricular couplets and runs", context="evaluation")
    SVE_RUNS = Text("Supraventricular couplets and runs", context="evaluation")
    SHUTDOWN = Text("Shutdown", context="evaluation")
    HEART_RATE = Text("Heart rate", context="evaluation")
    HRV = Text("Heart rate variability")
    VF = Text("Ventricular flutter and fibrillation", context="evaluation")
    AF = Text("Atrial fibrillation", context="evaluation")
    ST = Text("ST segment")


BEAT_TOPICS = frozenset(Topic) - {Topic.VF, Topic.AF, Topic.ST}
"""These need a reference that labels every beat."""


OTHER_RATES = {
    "hr_interval_rms_error": Text("Interval", context="kind of rate"),
    "hr_strip_rms_error": Text("Strip", context="kind of rate"),
    "hr_run_rms_error": Text("Run", context="kind of rate"),
    "hr_episode_rms_error": Text("Episode", context="kind of rate"),
    "hr_hour_lowest_rms_error": Text("Hour's lowest"),
    "hr_hour_mean_rms_error": Text("Hour's mean"),
    "hr_hour_highest_rms_error": Text("Hour's highest"),
}
"""The kinds of heart rate other than the rate at a beat, by the key of their error statistic."""


class Better(Enum):
    """Which values of a statistic are the better ones."""

    HIGHER = auto()
    LOWER = auto()
    NEITHER = auto()


@dataclass(frozen=True)
class Statistic:
    key: str
    """Its name in `results.json` and the CSV files."""
    topic: Topic
    title: str
    better: Better
    unit: str = "%"
    decimals: int = 2

    @property
    def title_with_unit(self) -> str:
        return titled(self.title, self.unit)

    def text(self, value: float | None) -> str:
        if value is not None and self.unit == MINUTES_AND_SECONDS:
            return minutes_text(value)
        average_count = not self.decimals and value is not None and value % 1
        return number_text(value, 2 if average_count else self.decimals)

    def basis_text(self, tally: Tally) -> str:
        """How many beats, runs, episodes or seconds the figure rests on."""
        if tally.form is Form.TOTAL:
            return ""
        return with_unit(f"{tally.denominator:.0f}", "s" if "_duration_" in self.key else "")


def titled(title: str, unit: str) -> str:
    """A heading that names its unit, such as "SDNN, ms"."""
    if not unit:
        return title
    return Text("{title}, {unit}", context="title with unit", title=title, unit=unit_text(unit))


def part_of(count: int, total: int) -> str:
    return Text("{count:d} of {total:d}", context="evaluation", count=count, total=total)


def number_text(value: float | None, decimals: int) -> str:
    return DASH if value is None else numeral(value, f"z.{decimals}f")


def minutes_text(seconds: float) -> str:
    """MM:SS to a tenth of a second, as in the tables of Annex AA; the minutes run past 60."""
    minutes, tenths = divmod(round(seconds * 10), 600)
    return join_text(":", [str(minutes), numeral(tenths / 10, "04.1f")])


def _se_and_pp(key: str, topic: Topic, se_title: str, pp_title: str) -> Iterator[Statistic]:
    yield Statistic(f"{key}_se", topic, se_title, Better.HIGHER)
    yield Statistic(f"{key}_pp", topic, pp_title, Better.HIGHER)


def _ectopic(key: str, topic: Topic, se: str, pp: str, false_rate: str) -> Iterator[Statistic]:
    yield from _se_and_pp(key, topic, se, pp)
    yield Statistic(f"{key}_fpr", topic, false_rate, Better.LOWER, "%", 3)


def _runs() -> Iterator[Statistic]:
    for key, se, pp in (
        ("ve_couplet", Text("VE couplet Se"), Text("VE couplet +P")),
        ("ve_short_run", Text("VE short run Se"), Text("VE short run +P")),
        ("ve_long_run", Text("VE long run Se"), Text("VE long run +P")),
        ("sve_couplet", Text("SVE couplet Se"), Text("SVE couplet +P")),
        ("sve_short_run", Text("SVE short run Se"), Text("SVE short run +P")),
        ("sve_long_run", Text("SVE long run Se"), Text("SVE long run +P")),
    ):
        yield from _se_and_pp(key, Topic.VE_RUNS if key[0] == "v" else Topic.SVE_RUNS, se, pp)


def _episodes(key: str, topic: Topic, name: str) -> Iterator[Statistic]:
    """`name` is an abbreviation that all four standards write in Latin letters."""
    se, pp = Text("{name} episode Se", name=name), Text("{name} episode +P", name=name)
    yield from _se_and_pp(f"{key}_episode", topic, se, pp)
    se, pp = Text("{name} duration Se", name=name), Text("{name} duration +P", name=name)
    yield from _se_and_pp(f"{key}_duration", topic, se, pp)
    title = Text("{name} false episodes", name=name)
    yield Statistic(f"{key}_false_episodes", topic, title, Better.LOWER, "", 0)
    title = Text("{name} time to detection", name=name)
    yield Statistic(f"{key}_detection_s", topic, title, Better.LOWER, "s", 1)


def _shutdown() -> Iterator[Statistic]:
    for key, title in (
        ("beats", Text("Beats missed in shutdown")),
        ("n", Text("N and S missed in shutdown")),
        ("v", Text("V missed in shutdown")),
        ("f", Text("F missed in shutdown")),
    ):
        yield Statistic(f"shutdown_{key}_missed", Topic.SHUTDOWN, title, Better.LOWER)
    title = Text("Total shutdown time")
    yield Statistic("shutdown_s", Topic.SHUTDOWN, title, Better.LOWER, MINUTES_AND_SECONDS)


def _heart_rates() -> Iterator[Statistic]:
    topic = Topic.HEART_RATE
    yield Statistic("hr_rms_error", topic, Text("RMS heart rate error"), Better.LOWER)
    yield Statistic("hr_mxm_rms_error", topic, Text("RMS heart rate error by mxm"), Better.LOWER)
    for key, name in OTHER_RATES.items():
        title = Text("RMS rate error, {kind}", kind=in_sentence(name))
        yield Statistic(key, topic, title, Better.LOWER)
    yield Statistic("hr_reference_bpm", topic, Text("Mean reference rate"), Better.NEITHER, "bpm")
    for key, name in OTHER_RATES.items():
        title = Text("Mean reference rate, {kind}", kind=in_sentence(name))
        yield Statistic(mean_rate_key(key), topic, title, Better.NEITHER, "bpm")


STATISTICS = {
    statistic.key: statistic
    for statistic in (
        *_se_and_pp("qrs", Topic.QRS, Text("QRS Se"), Text("QRS +P")),
        Statistic(
            "rr_rms_error_ms", Topic.QRS, Text("RMS RR interval error"), Better.LOWER, "ms", 1
        ),
        *_ectopic(
            "veb", Topic.VEB, Text("VEB Se"), Text("VEB +P"), Text("VEB false positive rate")
        ),
        *_ectopic(
            "sveb", Topic.SVEB, Text("SVEB Se"), Text("SVEB +P"), Text("SVEB false positive rate")
        ),
        *_runs(),
        *_shutdown(),
        *_heart_rates(),
        *_episodes("vf", Topic.VF, "VF"),
        *_episodes("af", Topic.AF, "AF"),
        *_episodes("af_default", Topic.AF, "AF (epicmp)"),
        *_episodes("st", Topic.ST, "ST"),
        Statistic(
            "st_discrepant", Topic.ST, Text("ST measurements off by over 100 µV"), Better.LOWER
        ),
    )
}
