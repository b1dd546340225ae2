"""Tells a file's ECG leads from its other channels, by label and unit."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from workstation.language import Text
from workstation.recording.characters import quoted
from workstation.recording.errors import DetailsNeeded, RecordingError
from workstation.recording.limits import MAX_LEADS, MIN_SAMPLING_RATE_HZ
from workstation.recording.model import OpenOptions
from workstation.recording.signal import Lead
from workstation.recording.units import millivolts_per

_ECG_WORD = re.compile(r"(?<![a-z])e[ck]g|e[ck]g(?![a-z])|[ck]ardiogra|心电|心電|экг")
_LEAD = r"(?:ml|d|l)?i{1,3}|av[rlf]|v\d?r?|v[xyz]|mcl\d?|c[mcs]5|[ae]-?s|a-?i"
_LEAD_NAME = re.compile(
    rf"(?:lead|mod|ableitung)?[ ._]*(?:{_LEAD})(?:[ -]+(?:{_LEAD}))?|lead.?\w|(?:la|ll)-(?:ra|la)"
)
# Among the channels of a sleep or EEG study, these would be electrodes on the head.
_RARE_LEAD_NAME = re.compile(r"(?:mv|ml|cm|cc|cs|cb|d)\d")
_FRANK_OR_CHEST = ({"x", "y", "z"}, {f"c{number}" for number in range(1, 7)})
_NAMELESS = re.compile(r"(?:record .*, )?(?:ch|chan|channel|kanal|sig|signal|column)?[ ._#-]*\d*")
_OTHER_WORD = re.compile(
    r"(?<![a-z])(?:e[eom]g|resp|acc|gyr|magn|temp|pleth|ppg|s[ap]o2|puls|mark|event|annot|button"
    r"|trig|status|qual|batt|press|flow|snor|imped|contact|lead.?off|heart.?rate|activ|label|peak"
    r"|(?:hrv?|r-?r|rri|ibi|bpm|[an]?i?bp|art|cvp|pap|icp|co2|eda|gsr|sqi|edr|id)(?![a-z]))"
)
_LEAD_OFF = re.compile(
    r"(?:lead|electrode)s?.?(?:off|fail)|elektroden?.ab|(?<![a-z])loff|^(?:[rl][al]|v\d).?off$"
    r"|^lod?[ _]?(?:[-+]|plus|minus)?$",
    re.I,
)
LEAD_ON = re.compile(r"(?:lead|electrode)s?[ _-](?:on|connected)$|^(?:skin.?)?contact$", re.I)
_STATUS = re.compile(r"^(?:(?:lead|electrode)s?.?)?stat(?:us|e)$", re.I)
_OTHER_UNIT = re.compile(r"mmhg|[ck]?pa|cmh2o|bpm|%|m?g|m/s.*|m?s|hz|deg.*|°.*|k?ohms?|l(?:/.*)?")
_MOST_LISTED = 20  # channel names in one message, to keep it readable


@dataclass(frozen=True)
class Channel:
    """What a file says of one channel, as far as it helps to recognise an ECG lead."""

    name: str
    unit: str = ""
    """Empty where the values are raw counts."""
    sampling_rate_hz: float | None = None
    sensor: str = ""
    unlikely: bool = False
    """Whether its values show that it is no ECG: a time, a counter or a switch."""
    worded: bool = False
    """Whether it holds words and no numbers."""


@dataclass(frozen=True)
class LeadChoice:
    """Which of a file's channels are the ECG leads, and their scales."""

    channel_names: tuple[str, ...]
    """The names of all the file's channels, made distinct."""
    indices: tuple[int, ...]
    steps_mv: tuple[float | None, ...]
    """What a value of 1 stands for in each lead, where that is known."""
    warnings: tuple[str, ...]
    lead_off: tuple[int, ...] = ()
    """The channels by which the recorder reports a lead that is off."""

    @property
    def leads(self) -> tuple[Lead, ...]:
        return tuple(
            Lead(self.channel_names[index], calibrated=step is not None)
            for index, step in zip(self.indices, self.steps_mv, strict=True)
        )


def choose_leads(
    path: Path, channels: Sequence[Channel], options: OpenOptions, *, usually_ecg: bool
) -> LeadChoice:
    """Choose the leads that the user named, or else those that look like ECG.

    `usually_ecg` says that in this format a channel of unknown name is likely to be ECG.
    """
    names = distinct_names([channel.name for channel in channels])
    warnings: list[str] = []
    if options.channels:
        indices = _asked_for(path, names, options.channels)
    else:
        indices = _recognised(channels, usually_ecg)
        if not indices:
            raise DetailsNeeded(
                Text(
                    "{path} has no ECG channel among {channel_names}; "
                    "if one of them is an ECG, name it "
                    "with --leads.",
                    path=path,
                    channel_names=_listed(names),
                ),
                names,
            )
        warnings += _doubts(channels, names, indices, usually_ecg)
        if len(indices) > MAX_LEADS:
            warnings.append(
                Text(
                    "Only the first {most} of {count} ECG leads are used.",
                    most=MAX_LEADS,
                    count=len(indices),
                )
            )
            indices = indices[:MAX_LEADS]
    steps = [millivolts_per(channels[index].unit) for index in indices]
    if options.unit is not None:
        given = _given_step_mv(path, options.unit)
        if any(step not in (None, given) for step in steps):
            warnings.append(
                Text(
                    "The values are read as {unit_name}, not in the file's own unit.",
                    unit_name=options.unit,
                )
            )
        steps = [given] * len(indices)
    flags = [n for n, channel in enumerate(channels) if _is_flag(channel) and n not in indices]
    return LeadChoice(names, tuple(indices), tuple(steps), tuple(warnings), tuple(flags))


def distinct_names(labels: Sequence[str]) -> tuple[str, ...]:
    """The labels, with the channel's number added to each that is missing or repeated."""
    repeats = Counter(labels)
    return tuple(
        label if label and repeats[label] == 1 else f"{label or 'ECG'} {number}"
        for number, label in enumerate(labels, 1)
    )


def is_standard_name(name: str) -> bool:
    """Whether it names a lead and says nothing more: "II", "ECG V5", "ECG2"."""
    rest = re.sub(r"^e[ck]g[ _]?", "", name.lower())
    return bool(
        _LEAD_NAME.fullmatch(rest)
        or _RARE_LEAD_NAME.fullmatch(rest)
        or re.fullmatch(r"[xyz]|\d?\d?", rest)
    )


def _recognised(channels: Sequence[Channel], usually_ecg: bool) -> list[int]:
    possible = {index: c for index, c in enumerate(channels) if not _is_something_else(c)}
    labels = {channel.name.lower() for channel in possible.values()}
    in_sets = set().union(*(names for names in _FRANK_OR_CHEST if names <= labels))
    voltages = {index for index, c in possible.items() if millivolts_per(c.unit)}
    nameless = {index for index, c in possible.items() if _NAMELESS.fullmatch(c.name.lower())}
    labelled = [
        index
        for index, channel in possible.items()
        if says_ecg(channel)
        or (index in voltages and channel.name.lower() in in_sets)
        or (usually_ecg and _RARE_LEAD_NAME.fullmatch(channel.name.lower()))
    ]
    if usually_ecg:
        chosen = sorted({*labelled, *nameless & voltages}) if labelled else sorted(voltages)
        chosen = chosen or list(possible)
    else:
        chosen = labelled or (sorted(nameless) if len(nameless) <= MAX_LEADS else [])
    fast = [
        index
        for index in chosen
        if (channels[index].sampling_rate_hz or MIN_SAMPLING_RATE_HZ) >= MIN_SAMPLING_RATE_HZ
    ]
    return fast or chosen


def _doubts(
    channels: Sequence[Channel], names: Sequence[str], chosen: Sequence[int], usually_ecg: bool
) -> Iterator[str]:
    """Warnings about channels that were taken, or left out, without a clear label."""
    unknown = [
        index
        for index, channel in enumerate(channels)
        if not (says_ecg(channel) or is_standard_name(channel.name) or _is_something_else(channel))
    ]
    if len(taken := [names[index] for index in unknown if index in chosen]) > 1:
        yield _taken_warning(taken)
    left = [names[i] for i in unknown if i not in chosen and millivolts_per(channels[i].unit)]
    if left and usually_ecg:
        yield _left_out_warning(left)


def _taken_warning(names: Sequence[str]) -> Text:
    if len(names) > _MOST_LISTED:
        return Text(
            "Taken for ECG, but not labelled so: {names} and {more:d} more; "
            "choose the leads to be sure.",
            names=_first_of(names),
            more=len(names) - _MOST_LISTED,
        )
    return Text(
        "Taken for ECG, but not labelled so: {names}; choose the leads to be sure.",
        names=_first_of(names),
    )


def _left_out_warning(names: Sequence[str]) -> Text:
    if len(names) > _MOST_LISTED:
        return Text(
            "Left out, as not labelled ECG: {names} and {more:d} more; "
            "choose the leads to include them.",
            names=_first_of(names),
            more=len(names) - _MOST_LISTED,
        )
    return Text(
        "Left out, as not labelled ECG: {names}; choose the leads to include them.",
        names=_first_of(names),
    )


def is_other_unit(unit: str) -> bool:
    """Whether it shows that a channel is not a voltage at all."""
    return _OTHER_UNIT.fullmatch(unit.lower()) is not None


def says_ecg(channel: Channel) -> bool:
    """Whether its label or its sensor names it as ECG, or as a standard lead."""
    label = channel.name.lower()
    return bool(
        _ECG_WORD.search(f"{label} {channel.sensor.lower()}") or _LEAD_NAME.fullmatch(label)
    )


def _is_flag(channel: Channel) -> bool:
    """Whether it reports a lead that is off. A status in numbers could mean anything."""
    name = channel.name
    return bool(
        _LEAD_OFF.search(name) or LEAD_ON.search(name) or (channel.worded and _STATUS.search(name))
    )


def _is_something_else(channel: Channel) -> bool:
    label = channel.name.lower()
    # "ECG/EMG" and "ECG press stud" are ECG; "ECG status" and "ECG heart rate" are not.
    named_other = _OTHER_WORD.search(label) and not (
        _ECG_WORD.search(label) and millivolts_per(channel.unit) and "resp" not in label
    )
    return bool(named_other or is_other_unit(channel.unit) or channel.unlikely)


def _asked_for(path: Path, names: Sequence[str], wanted: Sequence[str]) -> list[int]:
    index_of = {str(number): number - 1 for number in range(1, len(names) + 1)}
    index_of |= {name.casefold(): index for index, name in enumerate(names)}
    index_of |= {name: index for index, name in enumerate(names)}
    indices = []
    for name in wanted:
        index = index_of.get(name, index_of.get(name.strip().casefold()))
        if index is None:
            raise DetailsNeeded(
                Text(
                    "{path} has no channel {name}; give --leads from {channel_names}.",
                    path=path,
                    name=quoted(name),
                    channel_names=_listed(names),
                ),
                tuple(names),
            )
        indices.append(index)
    if len(set(indices)) > MAX_LEADS:
        raise RecordingError(
            Text(
                "At most {most} leads of {path} are analysed; choose fewer.",
                most=MAX_LEADS,
                path=path,
            )
        )
    return list(dict.fromkeys(indices))


def _given_step_mv(path: Path, unit: str) -> float:
    step_mv = millivolts_per(unit)
    if step_mv is None:
        raise RecordingError(
            Text(
                "{unit_name} is not a voltage to read {path} in; give --unit as uV, mV, V or the "
                "size of one count, such as 4.88uV.",
                unit_name=quoted(unit),
                path=path,
            )
        )
    return step_mv


def _listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_LISTED:
        return Text(
            "{names} and {more:d} more",
            context="channels",
            names=_first_of(names),
            more=len(names) - _MOST_LISTED,
        )
    return _first_of(names)


def _first_of(names: Sequence[str]) -> str:
    return ", ".join(name[:40] for name in names[:_MOST_LISTED])
