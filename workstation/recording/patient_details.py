"""The patient's details, from the loose text in which files give them."""

import re
from collections.abc import Iterable
from datetime import date

from workstation.recording.model import Patient
from workstation.recording.moments import read_moment

_PLACEHOLDERS = {"", "x", "none", "null", "n/a", "unknown", "?", "-"}
_SEXES = {"m": "M", "male": "M", "f": "F", "female": "F"}
# stays English: patterns for what files say
_KEYS = {
    "name": r"(?:patient.?)?name|patient|nom|nombre|nome|姓名|名前",
    "id": r"(?:patient|subject).?(?:id|code|number)",
    "birth": r"date of birth|birth.?(?:date|day)|dob|geburts\w+|date de naissance|出生日期",
    "sex": r"sex|gender|geschlecht",
}


def stated(text: str) -> str:
    """The trimmed text; empty if it is a placeholder such as "unknown" or "X"."""
    return "" if text.strip().lower() in _PLACEHOLDERS else text.strip()


def sex_of(text: str) -> str:
    return _SEXES.get(text.strip().lower(), "")


def birth_date_of(text: str, day_first: bool | None = None) -> date | None:
    """The date, if the text can mean only one, century included; else None."""
    moment = read_moment(text) if re.search(r"\d{4}", text) else None
    dates = moment.dates(day_first) if moment else ()
    return dates[0] if len(dates) == 1 else None


def patient_from(pairs: Iterable[tuple[str, str]], day_first: bool | None = None) -> Patient:
    """The patient that these (key, value) pairs describe. The first value of each detail counts."""
    found = dict.fromkeys(_KEYS, "")
    for key, value in pairs:
        for detail, pattern in _KEYS.items():
            if re.fullmatch(pattern, key.strip(), re.I):
                found[detail] = found[detail] or stated(value)
    birth_date = birth_date_of(found["birth"], day_first)
    return Patient(found["name"], found["id"], birth_date, sex_of(found["sex"]))
