"""The thresholds that findings follow. The dialog, the report and the manual read this table."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from enum import Enum

from workstation.analysis.measurement import QtcFormula, StSettings
from workstation.errors import HolterError

_QTC_FORMULAS = (QtcFormula.FRIDERICIA, QtcFormula.BAZETT)
_ST = StSettings()
_HALF_HOURS = {half / 2: f"{half // 2:02d}:{half % 2 * 30:02d}" for half in range(48)}
_NO_OR_YES = {0: "no", 1: "yes"}


@dataclass(frozen=True)
class Setting:
    """The description of one field of `Settings`."""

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
    """Where not empty, the only values allowed, with their names."""
    zero_text: str = ""
    """What zero means, where it is no quantity."""

    def value(self, settings: "Settings") -> float:
        return float(getattr(settings, self.key))

    def text(self, settings: "Settings") -> str:
        value = self.value(settings)
        if value == 0 and self.zero_text:
            return self.zero_text
        return self.choices.get(value) or f"{value:g} {self.unit}"

    @property
    def range_text(self) -> str:
        if len(names := list(self.choices.values())) > 2:
            return f"{names[0]}, {names[1]} and so on to {names[-1]}"
        return " or ".join(names) or f"{self.low:g} to {self.high:g} {self.unit}"

    def parsed(self, text: str) -> float:
        """A typed number, or the name of a choice."""
        named = {name.casefold(): value for value, name in self.choices.items()}
        named |= {self.zero_text: 0} if self.zero_text else {}
        try:
            return float(named.get(text.strip().casefold(), text))
        except ValueError:
            raise HolterError(f"“{self.name}” cannot be {text}; give {self.range_text}.") from None

    def allows(self, value: float) -> bool:
        return value in self.choices if self.choices else self.low <= value <= self.high


def _setting(
    default: float,
    limits: tuple[float, float, float],
    unit: str,
    name: str,
    effect: str,
    **more: object,
) -> float:
    group, name = name.split(": ", 1)
    low, high, step = limits
    described = dict(more, group=group, name=name, unit=unit, effect=effect)
    described.update(low=low, high=high, step=step)
    return field(default=float(default), metadata=described)


# fmt: off
@dataclass(frozen=True)
class Settings:
    """Studies store these names, so they never change; a range may only widen."""

    rate_window_s: float = _setting(
        10, (4, 60, 1), "s", "Heart rate: Rate averaged over",
        "The window of the rate at each beat, and so of the lowest and highest rate.")
    bradycardia_bpm: float = _setting(
        50, (20, 100, 1), "bpm", "Heart rate: Bradycardia under",
        "A slower rate is bradycardia.")
    bradycardia_s: float = _setting(
        15, (5, 600, 5), "s", "Heart rate: Shortest bradycardia",
        "A slow rate must last this long to be an episode.")
    tachycardia_bpm: float = _setting(
        100, (80, 250, 1), "bpm", "Heart rate: Tachycardia over",
        "A faster rate is tachycardia, whatever its rhythm.")
    tachycardia_s: float = _setting(
        30, (5, 600, 5), "s", "Heart rate: Shortest tachycardia",
        "A fast rate must last this long to be an episode.")

    pause_ms: float = _setting(
        2000, (1000, 10_000, 100), "ms", "Pauses: Pause from",
        "A readable stretch this long without a beat is a pause.")
    pause_percent: float = _setting(
        0, (0, 400, 5), "% of RR", "Pauses: Relative pause from",
        "An interval this long against the running RR is a pause too, outside AF and flutter "
        "and unless it follows an ectopic beat. Zero turns the rule off.", zero_text="off")
    serious_pause_ms: float = _setting(
        3000, (1000, 10_000, 100), "ms", "Pauses: Serious pause from",
        "A pause this long is serious, and one twice as long is critical.")

    vt_bpm: float = _setting(
        100, (60, 200, 1), "bpm", "Ectopy: VT from",
        "A ventricular run at this rate or above is VT.")
    svt_bpm: float = _setting(
        100, (60, 200, 1), "bpm", "Ectopy: SVT from",
        "A supraventricular run at this rate or above is SVT.")
    sustained_s: float = _setting(
        30, (5, 120, 5), "s", "Ectopy: Sustained from",
        "VT this long is critical; SVT or a slower ventricular run this long is serious.")
    pattern_beats: float = _setting(
        3, (2, 20, 1), "beats", "Ectopy: Shortest bigeminy or trigeminy",
        "The fewest ectopic beats that make an episode.")
    r_on_t_ms: float = _setting(
        400, (250, 500, 10), "ms", "Ectopy: R-on-T under",
        "A V beat is R-on-T if its coupling interval, divided by the square root of the running "
        "RR in seconds, is shorter.")

    nn_shortest_ms: float = _setting(
        300, (200, 600, 10), "ms", "HRV: Shortest NN interval",
        "Shorter intervals are left out of HRV.")
    nn_longest_ms: float = _setting(
        2000, (1200, 5000, 100), "ms", "HRV: Longest NN interval",
        "Longer intervals are left out of HRV.")
    nn_change_percent: float = _setting(
        30, (0, 100, 5), "%", "HRV: Largest NN change",
        "An interval further than this from the median of the five NN intervals around it is "
        "left out of HRV. Zero turns the rule off.", zero_text="off")

    st_isoelectric_ms: float = _setting(
        _ST.isoelectric_ms, (0, 80, 2), "ms", "ST: Isoelectric point before QRS onset",
        "Where the zero of the ST level is taken.")
    st_j_shift_ms: float = _setting(
        _ST.j_shift_ms, (-40, 40, 2), "ms", "ST: J point moved by",
        "Moves the J point from where it was found.")
    st_measuring_ms: float = _setting(
        _ST.measuring_ms, (20, 120, 2), "ms", "ST: ST point after J",
        "Where the ST level is taken, up to 120 bpm.")
    st_fast_measuring_ms: float = _setting(
        _ST.fast_measuring_ms, (20, 120, 2), "ms", "ST: ST point after J, over 120 bpm",
        "Where the ST level is taken at faster rates.")
    st_depression_uv: float = _setting(
        _ST.depression_uv, (50, 500, 10), "µV", "ST: ST depression from",
        "The fall below the patient's baseline that makes an episode.")
    st_elevation_uv: float = _setting(
        _ST.elevation_uv, (50, 500, 10), "µV", "ST: ST elevation from",
        "The rise above the patient's baseline that makes an episode.")
    st_min_duration_s: float = _setting(
        _ST.min_duration_s, (30, 600, 15), "s", "ST: Shortest ST episode",
        "A deviation must last this long to be an episode.")
    st_separation_s: float = _setting(
        _ST.separation_s, (30, 600, 15), "s", "ST: ST episodes apart by",
        "Episodes closer than this are one.")
    st_baseline_minutes: float = _setting(
        _ST.baseline_minutes, (0, 60, 1), "min", "ST: ST baseline from the first",
        "The measured minutes that give the patient's baseline. Zero takes the median of the "
        "whole recording.", zero_text="whole recording")

    qtc_formula: float = _setting(
        0, (0, 1, 1), "", "Intervals: QTc formula",
        "How QT is corrected for the rate.", choices={0: "Fridericia", 1: "Bazett"})

    sleep_from_h: float = _setting(
        23, (0, 23.5, 0.5), "", "Sleep: Asleep from",
        "The clock time at which sleep is taken to begin, where the diary does not say.",
        choices=_HALF_HOURS)
    sleep_until_h: float = _setting(
        7, (0, 23.5, 0.5), "", "Sleep: Asleep until",
        "The clock time at which it is taken to end. The same time as its start turns this off.",
        choices=_HALF_HOURS)

    urgent_vf: float = _setting(
        1, (0, 1, 1), "", "Tell the physician today: Urgent: VF",
        "Any ventricular fibrillation or flutter.", choices=_NO_OR_YES)
    urgent_vt_s: float = _setting(
        30, (0, 120, 5), "s", "Tell the physician today: Urgent: VT lasting",
        "VT this long, at any rate. Zero turns the rule off.", zero_text="off")
    urgent_vt_beats: float = _setting(
        15, (0, 100, 1), "beats", "Tell the physician today: Urgent: fast VT of",
        "A ventricular run of this many beats, at the next setting's rate or above. Zero turns "
        "the rule off.", zero_text="off")
    urgent_vt_bpm: float = _setting(
        120, (60, 250, 1), "bpm", "Tell the physician today: Urgent: fast VT from",
        "The rate for the rule above.")
    urgent_pause_ms: float = _setting(
        4000, (0, 10_000, 100), "ms", "Tell the physician today: Urgent: pause from",
        "A pause this long, or a stretch of asystole or signal loss that nobody has reviewed. Zero "
        "turns the rule off.", zero_text="off")
    urgent_af_pause_ms: float = _setting(
        5000, (0, 10_000, 100), "ms", "Tell the physician today: Urgent: pause in AF from",
        "The same where AF or flutter goes on after the pause. Zero turns the rule off.",
        zero_text="off")
    urgent_slow_bpm: float = _setting(
        30, (0, 60, 1), "bpm", "Tell the physician today: Urgent: rate under",
        "A slower rate that lasts as long as the next setting. Zero turns the rule off.",
        zero_text="off")
    urgent_slow_s: float = _setting(
        30, (5, 600, 5), "s", "Tell the physician today: Urgent: slow rate lasting",
        "The duration for the rule above.")
    urgent_block: float = _setting(
        1, (0, 1, 1), "", "Tell the physician today: Urgent: high-grade AV block",
        "Complete block, second-degree block unless it is marked as Mobitz I, and possible block.",
        choices=_NO_OR_YES)
    urgent_fast_bpm: float = _setting(
        200, (0, 300, 1), "bpm", "Tell the physician today: Urgent: SVT or AF from",
        "SVT, AF or flutter that reaches this rate. Zero turns the rule off.", zero_text="off")
    urgent_new_af: float = _setting(
        1, (0, 1, 1), "", "Tell the physician today: Urgent: new AF",
        "AF or flutter, unless the order says that the patient is known to have it.",
        choices=_NO_OR_YES)

    def __post_init__(self) -> None:
        for setting in SETTINGS:
            given = getattr(self, setting.key)
            if isinstance(given, str | Enum):  # a choice by its name, as the manual gives it
                name = given.name if isinstance(given, Enum) else given
                object.__setattr__(self, setting.key, setting.parsed(name))
            if not setting.allows(value := setting.value(self)):
                raise HolterError(
                    f"“{setting.name}” cannot be {value:g}; give {setting.range_text}."
                )
        if 0 < self.pause_percent <= 100:
            raise HolterError(
                "A relative pause must outlast the running RR; give over 100 %, or 0 for off."
            )
        if any(0 < limit < 1000 for limit in (self.urgent_pause_ms, self.urgent_af_pause_ms)):
            raise HolterError("An urgent pause lasts 1000 ms or more; give that, or 0 for off.")
        if self.bradycardia_bpm > self.tachycardia_bpm:
            raise HolterError("The bradycardia rate is above the tachycardia rate; lower it.")

    @property
    def st(self) -> StSettings:
        return StSettings(**{f.name: getattr(self, f"st_{f.name}") for f in fields(StSettings)})

    @property
    def qtc(self) -> QtcFormula:
        return _QTC_FORMULAS[int(self.qtc_formula)]


# fmt: on
SETTINGS = tuple(Setting(f.name, getattr(Settings, f.name), **f.metadata) for f in fields(Settings))
