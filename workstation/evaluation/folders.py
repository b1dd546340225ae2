"""Recognises the databases in a folder by the names and lengths of its records."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from workstation.errors import HolterError
from workstation.evaluation.databases import AHA_LONG_RECORDS, STANDARD_DATABASES, StandardDatabase
from workstation.language import Text, derived_text
from workstation.recording.wfdb.aha import AHA_LONG_S
from workstation.recording.wfdb.header import Header, read_header

REFERENCE_EXTENSION = "atr"

_DURATION_TOLERANCE = 0.01  # resampling and conversion programs pad or drop a few samples
_ROUNDING_S = 0.02  # a few samples; a record that lacks more was cut short
_AHA_FILE = re.compile(r"\d{4}\.(ecg|cmp|ano|tap)", re.IGNORECASE)


@dataclass(frozen=True)
class Database:
    name: str
    """Unique within one run."""
    folder: Path
    records: tuple[str, ...]
    """The names of all the records that it should hold, present or not."""
    standard: StandardDatabase | None = None

    def found(self) -> int:
        """How many records have both a reference and a header of the right length."""
        return sum(map(self._is_there, self.records))

    def _is_there(self, record: str) -> bool:
        files = (self.folder / f"{record}.{end}" for end in ("hea", REFERENCE_EXTENSION))
        if not all(map(Path.is_file, files)):
            return False
        declared_s = _header_s(self.folder, record)
        return not (self.standard and declared_s) or _lasts(declared_s, self.standard.duration_s)

    def check_duration(self, header: Header, duration_s: float) -> None:
        """Refuse a record that is not whole, or not the one that its name stands for."""
        record, declared_s = header.path.stem, _declared_s(header)
        if declared_s and duration_s < declared_s - _ROUNDING_S:
            raise HolterError(
                Text(
                    "{path} is cut short, at {duration:.1f} s of the {declared:.1f} s that its "
                    "header declares; fetch it again.",
                    path=self.folder / record,
                    duration=duration_s,
                    declared=declared_s,
                )
            )
        if self.standard and not _lasts(duration_s, self.standard.duration_s):
            raise HolterError(
                Text(
                    "{path} lasts {duration:.0f} s, but a record of {database} lasts "
                    "{nominal:.0f} s; fetch it again.",
                    path=self.folder / record,
                    duration=duration_s,
                    database=self.standard.name,
                    nominal=self.standard.duration_s,
                )
            )
        if record in AHA_LONG_RECORDS and _lasts(duration_s, AHA_LONG_S):
            raise HolterError(
                Text(
                    "{path} is a three-hour AHA record, of which only the last 35 minutes may be "
                    "tested; supply its short form, {name}.",
                    path=self.folder / record,
                    name=f"{record[0]}2{record[2:]}",
                )
            )


def find_databases(folders: Sequence[Path]) -> tuple[Database, ...]:
    """The databases in these folders: the standard ones in the standards' order, then the rest."""
    # Not `resolve`: the results are filed under the name that the user gave a link.
    unique = dict.fromkeys(Path(os.path.abspath(folder)) for folder in folders)  # noqa: PTH100
    found = [database for folder in unique for database in _databases_in(folder)]
    _refuse_clashes(found)
    order = [*STANDARD_DATABASES, None]
    found.sort(key=lambda database: order.index(database.standard))
    uses = Counter(database.name for database in found)
    return tuple(
        replace(database, name=_numbered(database, number + 1))
        if uses[database.name] > 1
        else database
        for number, database in enumerate(found)
    )


def _numbered(database: Database, number: int) -> str:
    return derived_text(str.format, "{} {} ({})", database.name, str(number), database.folder.name)


def _databases_in(folder: Path) -> list[Database]:
    if not folder.is_dir():
        raise HolterError(
            Text("{path} is not a folder; name a folder of annotated WFDB records.", path=folder)
        )
    try:
        files = list(folder.iterdir())
        labelled = {path.stem for path in folder.glob(f"*.{REFERENCE_EXTENSION}")}
        listed = _listed(folder)
    except OSError as error:
        raise HolterError(
            Text(
                "Cannot read {path} ({cause}); check its rights.", path=folder, cause=error.strerror
            )
        ) from error
    headers = {path.stem for path in files if path.suffix == ".hea"}
    if not headers and any(_AHA_FILE.fullmatch(path.name) for path in files):
        raise HolterError(
            Text(
                "{path} holds the AHA database's own files; convert them to WFDB records first, "
                "as the manual's page on test mode describes.",
                path=folder,
            )
        )
    if not headers:
        raise HolterError(
            Text(
                "{path} holds no WFDB record; name the folder that holds the .hea files "
                "themselves.",
                path=folder,
            )
        )
    if not headers & labelled:
        raise HolterError(
            Text(
                "{path} holds no reference labels, so nothing in it can be tested; put each "
                "record's .{extension} file beside its .hea file.",
                path=folder,
                extension=REFERENCE_EXTENSION,
            )
        )
    standards = [each for each in STANDARD_DATABASES if _holds(folder, headers, each)]
    databases = [Database(each.name, folder, each.records, each) for each in standards]
    # Without a list, a header that lacks its labels, or labels that lack their header, is a loss.
    others = listed | headers & labelled if listed or standards else headers | labelled
    others -= {name for each in standards for name in each.records + each.noise_only}
    if others:
        name = Text("Other records in {name}", name=folder.name) if standards else folder.name
        databases.append(Database(name, folder, tuple(sorted(others))))
    return databases


def _listed(folder: Path) -> set[str]:
    """The records in the folder's own list. Those of its sub-folders are not its own."""
    path = folder / "RECORDS"
    names = path.read_text(encoding="utf-8", errors="replace").split() if path.is_file() else ()
    return {name for name in names if "/" not in name and "\\" not in name}


def _holds(folder: Path, headers: set[str], database: StandardDatabase) -> bool:
    """Whether the folder holds this database.

    One record of the right name and length decides. If no header gives a length, most of the
    names must match.
    """
    named = sorted(headers.intersection(database.records))
    if known_s := [duration_s for record in named if (duration_s := _header_s(folder, record))]:
        return any(_lasts(duration_s, database.duration_s) for duration_s in known_s)
    return 2 * len(named) > len(headers)


def _header_s(folder: Path, record: str) -> float | None:
    with suppress(HolterError, OSError):
        return _declared_s(read_header(folder / f"{record}.hea"))
    return None


def _declared_s(header: Header) -> float | None:
    return header.frames / header.frame_rate_hz if header.frames and header.frame_rate_hz else None


def _lasts(duration_s: float, nominal_s: float) -> bool:
    return abs(duration_s - nominal_s) <= _DURATION_TOLERANCE * nominal_s


def _refuse_clashes(databases: Sequence[Database]) -> None:
    """Refuse folders whose results would share a path: folder's name, then record's name."""
    owners: dict[tuple[str, str], Path] = {}
    for database in databases:
        for record in database.records:
            owner = owners.setdefault((database.folder.name.casefold(), record), database.folder)
            if owner != database.folder:
                raise HolterError(
                    Text(
                        "{first_path} and {second_path} have the same name and both hold a record "
                        "{name}, so their results would overwrite each other; rename one folder.",
                        first_path=owner,
                        second_path=database.folder,
                        name=record,
                    )
                )
