"""Finds the recordings in a folder and its subfolders, each with the files that belong to it."""

import hashlib
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from workstation.language import Text
from workstation.recording.errors import RecordingError
from workstation.recording.watch import Stamp, stamp_of
from workstation.recording.wfdb.header import NO_FILE, read_header

# Hidden files, what systems leave in folders, and the names that programs copy under.
_PASSED_OVER = re.compile(
    r"(?:\.|~\$).*|.*\.(?:part|partial|filepart|crdownload|tmp)"
    r"|\$recycle\.bin|thumbs\.db|desktop\.ini|system volume information|lost\+found",
    re.IGNORECASE | re.DOTALL,
)
_SEGMENT_ENDING = re.compile(r"_(?:\d+|layout)$")
_HEADER, _SIGNAL = ".hea", ".dat"
_UNREADABLE: Stamp = (-1, 0, 0)


@dataclass(frozen=True)
class Arrival:
    """A recording in the inbox, or a file that may be one."""

    path: Path
    """The file to open."""
    state: str
    """A digest of the names and stamps of its files. It changes whenever one of them does."""
    surroundings: str
    """The same, with the files of a like name, which may be parts that are still being copied."""
    lacks_a_part: bool = False
    has_namesake: bool = False
    """Whether another file has the same name but for its ending."""
    unlisted: str = ""
    """If this is a subfolder that cannot be read, the reason."""


def arrivals_in(folder: Path) -> Iterator[Arrival]:
    """Each recording in and below the folder. Raises `OSError` if it cannot itself be read."""
    with os.scandir(folder) as listing:
        entries = sorted(
            (entry for entry in listing if not _PASSED_OVER.fullmatch(entry.name)),
            key=lambda entry: entry.name,
        )
    stamps = {Path(entry.path): _stamp(Path(entry.path)) for entry in entries if _is_file(entry)}
    parts = {path: _parts_of(path, stamps) for path in stamps if path.suffix.lower() == _HEADER}
    claimed = {part for own in parts.values() for part in own}
    families: dict[str, list[Path]] = defaultdict(list)
    for path in stamps:
        families[_family(path)].append(path)
    stems = Counter(path.stem for path in stamps)
    # One digest for each family: a record may have thousands of segments.
    around = {family: _digest(paths, stamps) for family, paths in families.items()}
    for path in stamps:
        if path not in claimed:
            own = parts.get(path, [])
            state = _digest([path, *own], stamps)
            lacking = any(_stamp_among(stamps, part) == _UNREADABLE for part in own)
            family = _family(path)
            yield Arrival(path, state, state + around[family], lacking, stems[path.stem] > 1)
    for entry in entries:
        if entry.is_dir(follow_symlinks=False):
            yield from _in_subfolder(Path(entry.path), claimed)


def _in_subfolder(folder: Path, claimed: set[Path]) -> Iterator[Arrival]:
    try:
        yield from (arrival for arrival in arrivals_in(folder) if arrival.path not in claimed)
    except FileNotFoundError:
        return
    except OSError as error:
        state = _digest([folder], {folder: _UNREADABLE})
        why = Text(
            "Cannot read the folder {path} ({cause}); check the right to read it.",
            path=folder,
            cause=error.strerror,
        )
        yield Arrival(folder, state, state, unlisted=why)


def _parts_of(header: Path, stamps: dict[Path, Stamp]) -> list[Path]:
    """The signal files and segments of a WFDB record, whether or not they have arrived."""
    parts = _named_in(header, stamps[header])
    for segment in [part for part in parts if part.suffix == _HEADER]:
        parts += _named_in(segment, _stamp_among(stamps, segment))
    if len(parts) == 1 and parts[0] not in stamps:
        # The reader takes a signal file that was renamed together with its header.
        renamed = header.with_suffix(parts[0].suffix)
        parts = [renamed] if renamed in stamps and renamed != header else parts
    return [part for part in parts if part != header]


def _named_in(header: Path, stamp: Stamp) -> list[Path]:
    try:
        return list(_read_names(header, stamp))
    except (RecordingError, OSError):  # opening it will tell what is wrong
        return []


@lru_cache(maxsize=1 << 16)  # an inbox is never emptied, and is looked through every few seconds
def _read_names(path: Path, _its_stamp: Stamp) -> tuple[Path, ...]:
    header = read_header(path)
    names = [line.file_name for line in header.signals if line.file_name != NO_FILE]
    names += [name + _HEADER for name, _ in header.segments if name != NO_FILE]
    return tuple(map(header.beside, dict.fromkeys(names)))


def _family(path: Path) -> str:
    """The name that a record shares with its segments. Its own header may arrive last."""
    of_wfdb = path.suffix.lower() in (_HEADER, _SIGNAL)
    return _SEGMENT_ENDING.sub("", path.stem) if of_wfdb else path.stem


def _digest(paths: list[Path], stamps: dict[Path, Stamp]) -> str:
    described = [(str(path), _stamp_among(stamps, path)) for path in paths]
    return hashlib.sha256(ascii(described).encode()).hexdigest()


def _is_file(entry: os.DirEntry[str]) -> bool:
    """Whether it is a file or any link. A link to a folder is not followed, only reported."""
    with suppress(OSError):
        return entry.is_file() or entry.is_symlink()
    return True


def _stamp_among(stamps: dict[Path, Stamp], path: Path) -> Stamp:
    """The stamp from the listing or, for a file that a header names in a subfolder, from disk."""
    return stamps.get(path) or _stamp(path)


def _stamp(path: Path) -> Stamp:
    """The file's stamp, or `_UNREADABLE`: Windows lets nobody open a file that is being copied."""
    with suppress(RecordingError):
        return stamp_of(path)
    return _UNREADABLE
