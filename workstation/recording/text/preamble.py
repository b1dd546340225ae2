"""What the lines above a table say: `key,value` blocks, comments and OpenSignals' JSON."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from workstation.recording.characters import one_line
from workstation.recording.limits import MIN_SAMPLING_RATE_HZ
from workstation.recording.moments import Moment, read_moment
from workstation.recording.text.cells import NumberStyle, trimmed
from workstation.recording.units import millivolts_per

Pair = tuple[str, str]

_RATE_KEY = re.compile(
    r"sampl.*(?:rate|freq|per sec)"
    r"|^(?:e[ck]g.?)?(?:fs|sf|sr|srate|sfreq|rate|freq(?:uency)?)(?![a-z])"
    r"|abtast|chantillon|muestreo|campionamento|amostragem|采样|取樣|サンプ[ルリ]|дискретиз"
)
_INTERVAL_KEY = re.compile(r"sampl.*(?:interval|period)|^interval$")
_OTHER_SENSOR = re.compile(r"acc|gyr|ppg|resp|temp|imu|filter|heart")
_UNIT_KEY = re.compile(r"unit|einheit|unidad|eenheid|enhet|单位|単位|единиц")
_LEAD_KEY = re.compile(r"leads?|ableitung|d[ée]rivation|derivaci[óo]n|导联|誘導|labels?")
_START_KEY = re.compile(
    r"(?:record(?:ed|ing)|start(?:ed)?|created?|reading|measurement)?[ _]?(?:date|time|at|on)?"
    r"(?:[ _/]?time)?|aufzeichnungsdatum|datum|date d.enregistrement|记录日期|記録日"
)
_QUANTITY = re.compile(r"(\d[\d.,]*\d|\d)\s*([^\W\d]*)")
_SAMPLED_AT = re.compile(r"(sampl\w+(?: rate| frequency)?)(?: at| of| is)? (\d.*)", re.I)
_SECONDS_PER = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "msec": 1e-3, "us": 1e-6}
_LONGEST_LINE = 300


@dataclass(frozen=True)
class Preamble:
    pairs: tuple[Pair, ...]
    """Keys are in lower case."""
    headings: tuple[str, ...] = ()
    sensors: tuple[Pair, ...] = ()
    """What was plugged into each heading's input."""

    @property
    def sampling_rate_hz(self) -> float | None:
        """The stated rate; None if there is none, or if two lines disagree."""
        rates = {rate for key, value in self.pairs if (rate := _rate_hz(key, value))}
        return rates.pop() if len(rates) == 1 else None

    @property
    def unit(self) -> str:
        """The stated unit. A bare voltage counts under any key, which serves for every language."""
        units = (
            value
            for key, value in self.pairs
            if millivolts_per(value)
            and (_UNIT_KEY.search(key) or (not re.search(r"\d", value) and len(value) > 1))
        )
        return next(units, "")

    @property
    def lead(self) -> str:
        return next((value[:40] for key, value in self.pairs if _LEAD_KEY.fullmatch(key)), "")

    @property
    def utc_offset_s(self) -> int | None:
        """The offset that a line such as "Time zone: UTC+2" gives."""
        zones = (
            value for key, value in self.pairs if re.fullmatch(r"time.?zone|tz|utc.?offset", key)
        )
        moment = read_moment(f"0:00:00 {next(zones, '')}")
        return moment.utc_offset_s if moment else None

    @property
    def start(self) -> tuple[Moment | None, Moment | None]:
        """The first stated moment that has a date, and the first that has a time."""
        found = [read_moment(value) for key, value in self.pairs if _START_KEY.fullmatch(key)]
        moments = [moment for moment in found if moment]
        moments.sort(key=lambda moment: not (moment.month_and_day and moment.time))
        return (
            next((moment for moment in moments if moment.month_and_day), None),
            next((moment for moment in moments if moment.time), None),
        )


def read_preamble(lines: Sequence[str]) -> Preamble:
    for line in lines:
        if line.startswith("# {") and (device := _opensignals(line[1:])):
            return device
    return of_pairs(pair for line in lines for pair in _pairs(line[:_LONGEST_LINE]))


def of_pairs(pairs: Iterable[Pair]) -> Preamble:
    return Preamble(tuple((one_line(key).lower(), one_line(value)) for key, value in pairs))


def states_a_fact(line: str) -> bool:
    """Whether a line belongs to the preamble, although it stands where headings would."""
    preamble = read_preamble([line])
    keyed = any(re.fullmatch(r"units?|einheit|lead|ableitung", key) for key, _ in preamble.pairs)
    return bool(keyed or preamble.sampling_rate_hz or any(preamble.start))


def _pairs(line: str) -> Iterator[Pair]:
    line = line.strip().lstrip("#%/* ")
    if (
        len(several := re.findall(r"([^\W\d][\w ()]*?) ?(?:=|: ) ?([^;,=\s]+(?: ?k?Hz)?)", line))
        > 1
    ):
        yield from several
    elif found := re.match(r"([^,;\t:=|]+)[\"']?\s*(?::=|:?[,;\t|]|[:=])(.*)", line):
        yield trimmed(found[1]), trimmed(found[2].rstrip(",;\t| "))
    elif found := _SAMPLED_AT.search(line):
        # stays English: a key, never shown
        yield "sampling rate", found[2]


def _rate_hz(key: str, value: str) -> float | None:
    quantity = _QUANTITY.match(value)
    if quantity is None or _OTHER_SENSOR.search(key):
        return None
    number, unit = NumberStyle().value(quantity[1]), quantity[2].lower()
    if _INTERVAL_KEY.search(key):
        unit = unit or "".join(re.findall(r"[(\[](\w+)[)\]]", key)[:1])
        interval_s = number * _SECONDS_PER.get(unit, 0)
        return float(f"{1 / interval_s:.6g}") if interval_s > 0 else None
    # A watch writes its unit in full, whatever the language of the key.
    if not (_RATE_KEY.search(key) or unit in ("hertz", "hercios", "赫兹", "ヘルツ")):
        return None
    if unit == "khz" or "khz" in key:
        number *= 1000
    elif number < MIN_SAMPLING_RATE_HZ:
        number = NumberStyle(whole=True).value(quantity[1])  # "1,000 Hz"
    return number if number > 0 else None


def _opensignals(text: str) -> Preamble | None:
    try:
        devices = list(json.loads(text).values())
        first = devices[0]
        # stays English: keys in the file
        pairs = [(key, str(first[key])) for key in ("sampling rate", "date") if key in first]
        # Its milliseconds lack their leading zeros, so they are not a fraction.
        pairs.append(("time", str(first.get("time", "")).split(".")[0]))
        return Preamble(
            of_pairs(pairs).pairs,
            tuple(one_line(str(column)) for device in devices for column in device["column"]),
            tuple(
                (str(label), str(sensor))
                for device in devices
                for label, sensor in zip(device["label"], device["sensor"], strict=False)
            ),
        )
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None
