"""Remembers what the list of studies shows, so that only changed studies are opened again."""

import os
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from workstation.atomic import written_whole
from workstation.errors import HolterError
from workstation.folders import user_folder
from workstation.study.storage import SUFFIX
from workstation.study.storage.codec import Undecodable, decoded, encoded
from workstation.study.summary import StudySummary

# Some disks date a file to 2 s, so a study that has just changed may change again unseen.
_UNSETTLED_NS = 3_000_000_000


@dataclass(frozen=True)
class _Line:
    stamp: tuple[int, int, int]
    summary: StudySummary


@dataclass(frozen=True)
class _Index:
    lines: dict[str, _Line]
    """By the study's path."""


_in_memory: dict[Path, _Index] = {}
_one_at_a_time = threading.Lock()


def summaries_in(folder: Path) -> list[StudySummary]:
    """A summary of each study in the folder. Only those that are new or changed are opened."""
    file = user_folder("index") / folder.name
    with _one_at_a_time:
        known = _in_memory.get(file) or _loaded(file)
        found, kept, settled_ns = [], {}, time.time_ns() - _UNSETTLED_NS
        for path, stamp in _stamps(folder).items():
            line = known.lines.get(path)
            if line is None or line.stamp != stamp:
                try:
                    line = _Line(stamp, StudySummary.read(Path(path)))
                except FileNotFoundError:  # another window has just moved it
                    continue
            found.append(line.summary)
            if stamp[1] < settled_ns and not line.summary.problem:
                kept[path] = line
        _in_memory[file] = index = _Index(kept)
        if index != known:
            with suppress(HolterError), written_whole(file) as draft:  # it only saves time
                draft.write_bytes(encoded(index))
    return found


def _loaded(file: Path) -> _Index:
    try:
        return decoded(file.read_bytes(), _Index)
    except (OSError, Undecodable):
        return _Index({})


def _stamps(folder: Path) -> dict[str, tuple[int, int, int]]:
    stamps = {}
    with suppress(FileNotFoundError), os.scandir(folder) as entries:
        for entry in entries:
            with suppress(FileNotFoundError):
                if entry.name.endswith(SUFFIX) and entry.is_file():
                    status = entry.stat()
                    stamps[entry.path] = status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return stamps
