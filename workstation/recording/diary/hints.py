"""Words elsewhere in an entry that bear on its time: "tonight", "on Saturday", a second time."""

import re
from dataclasses import replace

from workstation.language import Text
from workstation.recording.clock import SECONDS_PER_DAY
from workstation.recording.diary.phrases import inner_phrase
from workstation.recording.moments import Moment

_SECOND_TIME = Text("there is a second time, and the first is used")
_READ_AS_LATE = Text("read as after noon, by its words")
_MAY_BE_LATE = Text("read as morning, though its words speak of a later time")
_ANOTHER_DAY = Text("its words name a day, which is not used; write the date before the time")
_LATE = re.compile(
    r"(?<![\d:] )(?<!\d)\bp\.?m\b|^p\b"
    r"|evening|tonight|afternoon|abend|nachmittag|вечер|\bдня|晚|下午",
    re.I,
)
_NIGHT = re.compile(r"\bnight|nacht|ноч|夜", re.I)
_DAY = re.compile(
    r"(?:mon|tues|wednes|thurs|fri|satur|sun|yester|next |following )day|tomorrow|last night"
    r"|(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch|gestern"
    r"|понедельник|вторник|\bсред[ау]\b|четверг|пятниц|суббот|воскресень|вчера"  # noqa: RUF001
    r"|(?:周|星期)[一二三四五六日天]|次日|昨|\d[号日]|\d{4}-\d\d-\d\d|\d[./]\d\d?[./]\d\d"
    r"|\b\d\d?(?:st|nd|rd|th|\.)? (?:(?:january|february|march|april|may|june|july|august"
    r"|september|october|november|december)\b|янв|фев|мар|апр|мая|июн|июл|авг|сен|окт|ноя|дек)",
    re.I,
)


def with_hints(moment: Moment, written: str, words: str) -> tuple[Moment, list[str]]:
    """The moment that the entry most likely means, and remarks to warn the user with."""
    remarks: list[str] = [_ANOTHER_DAY] * bool(_DAY.search(words) and not moment.month_and_day)
    remarks += [_SECOND_TIME] * bool(inner_phrase(f" {words}"))
    hour = (moment.seconds or 0) / 3600
    # In "9:15 am Abend", "am" is German.
    said = moment.twelve_hour and not re.match(r"abend|nachmittag", words, re.I)
    if (
        said
        or not 1 <= hour < 12
        or not (_LATE.search(words) or (hour >= 9 and _NIGHT.search(words)))
    ):
        return moment, remarks
    if re.search(r"(?<![\d:./-])0\d[:.]\d\d", written):  # as on a 24-hour clock
        return moment, [*remarks, _MAY_BE_LATE]
    late = replace(moment, seconds=(moment.seconds or 0) + SECONDS_PER_DAY / 2, twelve_hour=True)
    return late, [*remarks, _READ_AS_LATE]
