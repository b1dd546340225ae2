"""Names and sexes, between the workstation's free text and the fields of DICOM and HL7."""

import re
import unicodedata

from workstation.recording import Patient
from workstation.recording.patient_details import sex_of


def name_parts(name: str) -> list[str]:
    """Family name and given name. Only a comma tells them apart: their order is never guessed."""
    return [part.strip() for part in name.split(",", 1)]


def readable_name(dicom_name: str) -> str:
    """“Doe^Jane^Ann” as “Doe, Jane Ann”. An ideographic name comes first, with its spelling."""
    alphabetic, ideographic, phonetic, *_ = map(_in_one_script, f"{dicom_name}==".split("="))
    if ideographic and alphabetic and ideographic != alphabetic:
        return f"{ideographic} ({alphabetic})"
    return ideographic or alphabetic or phonetic


def sex_code(sex: str) -> str:
    """M, F, O for other, or empty."""
    return sex_of(sex) or ("O" if sex.strip().lower() in ("o", "other") else "")


def disagreements(one: Patient, other: Patient) -> set[str]:
    """The fields that both patients have filled in, but differently."""
    fewer, more = sorted((_words(one.name), _words(other.name)), key=len)
    pairs = {
        "id": (one.id.strip(), other.id.strip()),
        "birth_date": (one.birth_date, other.birth_date),
        "sex": (sex_code(one.sex), sex_code(other.sex)),
    }
    differing = {
        field for field, (first, second) in pairs.items() if first and second and first != second
    }
    # A recorder may write the names in another order, or leave a middle name out.
    return differing if fewer <= more else differing | {"name"}


def _in_one_script(components: str) -> str:
    family, given, middle, prefix, suffix, *_ = map(str.strip, f"{components}^^^^".split("^"))
    rest = " ".join(filter(None, (prefix, given, middle, suffix)))
    unspaced = family and unicodedata.east_asian_width(family[-1]) == "W"  # as 王小东
    return ("" if unspaced else ", ").join(filter(None, (family, rest)))


def _words(name: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold()))
