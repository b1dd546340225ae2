"""The thresholds that findings follow. The dialog, the report and the manual read this table."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from enum import Enum

from workstation.analysis.measurement import QtcFormula, StSettings
from workstation.errors import HolterError
from workstation.language import Text, numeral
from workstation.study.wording import unit_text

QTC_TITLES = {QtcFormula.FRIDERICIA: Text("Fridericia"), QtcFormula.BAZETT: Text("Bazett")}
"""Studies store the index of their formula, so this order never changes."""
_ST = StSettings()
_HALF_HOURS = {half / 2: f"{half // 2:02d}:{half % 2 * 30:02d}" for half in range(48)}
_NO_OR_YES = {0: Text("no"), 1: Text("yes")}
_OFF = Text("off")
_BEATS, _OF_RR = Text("beats", context="unit"), Text("% of RR")

_RATE, _PAUSES, _ECTOPY = Text("Heart rate"), Text("Pauses"), Text("Ectopy")
_HRV, _ST_GROUP, _INTERVALS = Text("HRV"), "ST", Text("Intervals")
_SLEEP, _URGENT = Text("Sleep"), Text("Tell the physician today")


@dataclass(frozen=True)
class Setting:
    """Describes one field of `Settings`: its name, unit and range, and what it affects."""

    key: str
    default: float
    group: str
    name: str
    unit: str
    low: float
    high: float
    step: float
    effect: str
    choices: Mapping[float, str] = field(default_factory=dict)
    """If not empty, the only values allowed, with their names."""
    zero_text: str = ""
    """What to show for zero if it has a special meaning, such as "off"."""

    def value(self, settings: "Settings") -> float:
        return float(getattr(settings, self.key))

    def text(self, settings: "Settings") -> str:
        """The value with its unit, or the name of the choice."""
        value = self.value(settings)
        if value == 0 and self.zero_text:
            return self.zero_text
        return self.choices.get(value) or _quantity(value, self.unit)

    @property
    def range_text(self) -> str:
        """The values allowed. Choices are named in English, as that is how they are typed."""
        names = [one.english if isinstance(one, Text) else one for one in self.choices.values()]
        if not names:
            high = _quantity(self.high, self.unit)
            return Text("{low:g} to {high}", context="allowed range", low=self.low, high=high)
        if len(names) == 2:
            return Text("{first} or {second}", first=names[0], second=names[1])
        return Text(
            "{first}, {second} and so on to {last}", first=names[0], second=names[1], last=names[-1]
        )

    def parsed(self, text: str) -> float:
        """Read a typed number, or the English name of a choice."""
        named = {name.casefold(): value for value, name in self.choices.items()}
        named |= {self.zero_text: 0} if self.zero_text else {}
        try:
            return float(named.get(text.strip().casefold(), text))
        except ValueError:
            raise self.refusal(text) from None

    def allows(self, value: float) -> bool:
        return value in self.choices if self.choices else self.low <= value <= self.high

    def refusal(self, given: str) -> HolterError:
        """The error for a value that is not allowed."""
        return HolterError(
            Text(
                "“{setting}” cannot be {given}; give {allowed}.",
                setting=self.name,
                given=given,
                allowed=self.range_text,
            )
        )


def _quantity(value: float, unit: str) -> str:
    """Each unit has its own template, by which the audit trail's stored text is recognised."""
    if unit == _BEATS:
        return Text("{n:g} beat", "{n:g} beats", n=value)
    return {
        "ms": Text("{value:g} ms", value=value),
        "s": Text("{value:g} s", value=value),
        "min": Text("{value:g} min", value=value),
        "bpm": Text("{value:g} bpm", value=value),
        "µV": Text("{value:g} µV", value=value),
        "%": Text("{value:g} %", context="share", value=value),
        _OF_RR: Text("{value:g} % of RR", value=value),
    }[unit]


def _setting(
    default: float,
    limits: tuple[float, float, float],
    unit: str,
    group: str,
    name: str,
    effect: str,
    **more: object,
) -> float:
    low, high, step = limits
    unit = unit_text(unit)
    described = dict(more, group=group, name=name, unit=unit, effect=effect)
    described.update(low=low, high=high, step=step)
    return field(default=float(default), metadata=described)


# fmt: off
@dataclass(frozen=True)
class Settings:
    """The thresholds of one study. A value out of range raises `HolterError`.

    Studies store the fields' names, so those never change, and a range may only widen.
    """

    rate_window_s: float = _setting(
        10, (4, 60, 1), "s", _RATE, Text("Rate averaged over"),
        Text("The window of the rate at each beat, and so of the lowest and highest rate."))
    bradycardia_bpm: float = _setting(
        50, (20, 100, 1), "bpm", _RATE, Text("Bradycardia under"),
        Text("A slower rate is bradycardia."))
    bradycardia_s: float = _setting(
        15, (5, 600, 5), "s", _RATE, Text("Shortest bradycardia"),
        Text("A slow rate must last this long to be an episode."))
    tachycardia_bpm: float = _setting(
        100, (80, 250, 1), "bpm", _RATE, Text("Tachycardia over"),
        Text("A faster rate is tachycardia, whatever its rhythm."))
    tachycardia_s: float = _setting(
        30, (5, 600, 5), "s", _RATE, Text("Shortest tachycardia"),
        Text("A fast rate must last this long to be an episode."))

    pause_ms: float = _setting(
        2000, (1000, 10_000, 100), "ms", _PAUSES, Text("Pause from"),
        Text("A readable stretch this long without a beat is a pause."))
    pause_percent: float = _setting(
        0, (0, 400, 5), _OF_RR, _PAUSES, Text("Relative pause from"),
        Text("An interval this long against the running RR is a pause too, outside AF and "
             "flutter and unless it follows an ectopic beat. Zero turns the rule off."),
        zero_text=_OFF)
    serious_pause_ms: float = _setting(
        3000, (1000, 10_000, 100), "ms", _PAUSES, Text("Serious pause from"),
        Text("A pause this long is serious, and one twice as long is critical."))

    vt_bpm: float = _setting(
        100, (60, 200, 1), "bpm", _ECTOPY, Text("VT from"),
        Text("A ventricular run at this rate or above is VT."))
    svt_bpm: float = _setting(
        100, (60, 200, 1), "bpm", _ECTOPY, Text("SVT from"),
        Text("A supraventricular run at this rate or above is SVT."))
    sustained_s: float = _setting(
        30, (5, 120, 5), "s", _ECTOPY, Text("Sustained from"),
        Text("VT this long is critical; SVT or a slower ventricular run this long is serious."))
    pattern_beats: float = _setting(
        3, (2, 20, 1), _BEATS, _ECTOPY, Text("Shortest bigeminy or trigeminy"),
        Text("The fewest ectopic beats that make an episode."))
    r_on_t_ms: float = _setting(
        400, (250, 500, 10), "ms", _ECTOPY, Text("R-on-T under"),
        Text("A V beat is R-on-T if its coupling interval, divided by the square root of the "
             "running RR in seconds, is shorter."))

    nn_shortest_ms: float = _setting(
        300, (200, 600, 10), "ms", _HRV, Text("Shortest NN interval"),
        Text("Shorter intervals are left out of HRV."))
    nn_longest_ms: float = _setting(
        2000, (1200, 5000, 100), "ms", _HRV, Text("Longest NN interval"),
        Text("Longer intervals are left out of HRV."))
    nn_change_percent: float = _setting(
        30, (0, 100, 5), "%", _HRV, Text("Largest NN change"),
        Text("An interval further than this from the median of the five NN intervals around it "
             "is left out of HRV. Zero turns the rule off."), zero_text=_OFF)

    st_isoelectric_ms: float = _setting(
        _ST.isoelectric_ms, (0, 80, 2), "ms", _ST_GROUP, Text("Isoelectric point before QRS onset"),
        Text("Where the zero of the ST level is taken."))
    st_j_shift_ms: float = _setting(
        _ST.j_shift_ms, (-40, 40, 2), "ms", _ST_GROUP, Text("J point moved by"),
        Text("Moves the J point from where it was found."))
    st_measuring_ms: float = _setting(
        _ST.measuring_ms, (20, 120, 2), "ms", _ST_GROUP, Text("ST point after J"),
        Text("Where the ST level is taken, up to 120 bpm."))
    st_fast_measuring_ms: float = _setting(
        _ST.fast_measuring_ms, (20, 120, 2), "ms", _ST_GROUP,
        Text("ST point after J, over 120 bpm"),
        Text("Where the ST level is taken at faster rates."))
    st_depression_uv: float = _setting(
        _ST.depression_uv, (50, 500, 10), "µV", _ST_GROUP, Text("ST depression from"),
        Text("The fall below the patient's baseline that makes an episode."))
    st_elevation_uv: float = _setting(
        _ST.elevation_uv, (50, 500, 10), "µV", _ST_GROUP, Text("ST elevation from"),
        Text("The rise above the patient's baseline that makes an episode."))
    st_min_duration_s: float = _setting(
        _ST.min_duration_s, (30, 600, 15), "s", _ST_GROUP, Text("Shortest ST episode"),
        Text("A deviation must last this long to be an episode."))
    st_separation_s: float = _setting(
        _ST.separation_s, (30, 600, 15), "s", _ST_GROUP, Text("ST episodes apart by"),
        Text("Episodes closer than this are one."))
    st_baseline_minutes: float = _setting(
        _ST.baseline_minutes, (0, 60, 1), "min", _ST_GROUP, Text("ST baseline from the first"),
        Text("The measured minutes that give the patient's baseline. Zero takes the median of "
             "the whole recording."), zero_text=Text("whole recording"))

    qtc_formula: float = _setting(
        0, (0, 1, 1), "", _INTERVALS, Text("QTc formula"),
        Text("How QT is corrected for the rate."),
        choices=dict(enumerate(QTC_TITLES.values())))

    sleep_from_h: float = _setting(
        23, (0, 23.5, 0.5), "", _SLEEP, Text("Asleep from"),
        Text("The clock time at which sleep is taken to begin, where the diary does not say."),
        choices=_HALF_HOURS)
    sleep_until_h: float = _setting(
        7, (0, 23.5, 0.5), "", _SLEEP, Text("Asleep until"),
        Text("The clock time at which it is taken to end. The same time as its start turns this "
             "off."), choices=_HALF_HOURS)

    urgent_vf: float = _setting(
        1, (0, 1, 1), "", _URGENT, Text("Urgent: VF"),
        Text("Any ventricular fibrillation or flutter."), choices=_NO_OR_YES)
    urgent_vt_s: float = _setting(
        30, (0, 120, 5), "s", _URGENT, Text("Urgent: VT lasting"),
        Text("VT this long, at any rate. Zero turns the rule off."), zero_text=_OFF)
    urgent_vt_beats: float = _setting(
        15, (0, 100, 1), _BEATS, _URGENT, Text("Urgent: fast VT of"),
        Text("A ventricular run of this many beats, at the next setting's rate or above. Zero "
             "turns the rule off."), zero_text=_OFF)
    urgent_vt_bpm: float = _setting(
        120, (60, 250, 1), "bpm", _URGENT, Text("Urgent: fast VT from"),
        Text("The rate for the rule above."))
    urgent_pause_ms: float = _setting(
        4000, (0, 10_000, 100), "ms", _URGENT, Text("Urgent: pause from"),
        Text("A pause this long, or a stretch of asystole or signal loss that nobody has "
             "reviewed. Zero turns the rule off."), zero_text=_OFF)
    urgent_af_pause_ms: float = _setting(
        5000, (0, 10_000, 100), "ms", _URGENT, Text("Urgent: pause in AF from"),
        Text("The same where AF or flutter goes on after the pause. Zero turns the rule off."),
        zero_text=_OFF)
    urgent_slow_bpm: float = _setting(
        30, (0, 60, 1), "bpm", _URGENT, Text("Urgent: rate under"),
        Text("A slower rate that lasts as long as the next setting. Zero turns the rule off."),
        zero_text=_OFF)
    urgent_slow_s: float = _setting(
        30, (5, 600, 5), "s", _URGENT, Text("Urgent: slow rate lasting"),
        Text("The duration for the rule above."))
    urgent_block: float = _setting(
        1, (0, 1, 1), "", _URGENT, Text("Urgent: high-grade AV block"),
        Text("Complete block, second-degree block unless it is marked as Mobitz I, and possible "
             "block."), choices=_NO_OR_YES)
    urgent_fast_bpm: float = _setting(
        200, (0, 300, 1), "bpm", _URGENT, Text("Urgent: SVT or AF from"),
        Text("SVT, AF or flutter that reaches this rate. Zero turns the rule off."), zero_text=_OFF)
    urgent_new_af: float = _setting(
        1, (0, 1, 1), "", _URGENT, Text("Urgent: new AF"),
        Text("AF or flutter, unless the order says that the patient is known to have it."),
        choices=_NO_OR_YES)

    def __post_init__(self) -> None:
        for setting in SETTINGS:
            given = getattr(self, setting.key)
            if isinstance(given, str | Enum):  # a choice by its name, as the manual gives it
                name = given.name if isinstance(given, Enum) else given
                object.__setattr__(self, setting.key, setting.parsed(name))
            if not setting.allows(value := setting.value(self)):
                raise setting.refusal(numeral(value))
        if 0 < self.pause_percent <= 100:
            raise HolterError(
                Text("A relative pause must outlast the running RR; give over 100 %, or 0 for off.")
            )
        if any(0 < limit < 1000 for limit in (self.urgent_pause_ms, self.urgent_af_pause_ms)):
            raise HolterError(
                Text("An urgent pause lasts 1000 ms or more; give that, or 0 for off.")
            )
        if self.bradycardia_bpm > self.tachycardia_bpm:
            raise HolterError(
                Text("The bradycardia rate is above the tachycardia rate; lower it.")
            )

    @property
    def st(self) -> StSettings:
        """The ST settings, in the form that the measurement takes."""
        return StSettings(**{f.name: getattr(self, f"st_{f.name}") for f in fields(StSettings)})

    @property
    def qtc(self) -> QtcFormula:
        """The chosen formula for QTc."""
        return list(QTC_TITLES)[int(self.qtc_formula)]


# fmt: on
SETTINGS = tuple(Setting(f.name, getattr(Settings, f.name), **f.metadata) for f in fields(Settings))
