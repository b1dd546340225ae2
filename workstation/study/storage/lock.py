"""Lets one window at a time edit a study, on whichever computer that window is."""

import os
import sqlite3
import stat
import weakref
from contextlib import suppress
from pathlib import Path

from workstation.study.errors import StudyInUse, StudyReadOnly


class EditingLock:
    """An open transaction on an empty database, which lies beside the study while it is held.

    SQLite's locks work on every system and through a file server, hold between two windows of one
    process, and end with the process: a file that a crash leaves behind locks nothing. The study
    itself stays free for readers.
    """

    def __init__(self, study: Path) -> None:
        real = study.resolve()
        path = real.with_name(f"{real.name}-lock")
        try:
            holder = _holder_of(path)
        except (sqlite3.Error, OSError) as error:
            cause = getattr(error, "strerror", None) or error
            raise StudyReadOnly(
                study, f"Cannot write beside {study} ({cause}); choose a writable folder."
            ) from error
        if holder is None:
            raise StudyInUse(
                study,
                f"{study} is open in another window, on this computer or another; "
                "close it there first.",
            )
        self.release = weakref.finalize(self, _release, holder, path)


def restrict_to_colleagues(path: Path) -> None:
    """Only its owner may use the file, and also the group of a folder that the group shares.

    On Windows, a file has the access list of its folder.
    """
    folder_mode = path.parent.stat().st_mode
    shared = folder_mode & stat.S_IWGRP and not folder_mode & stat.S_ISVTX  # not so /tmp
    with suppress(OSError):  # some file servers keep no modes
        path.chmod(0o660 if shared else 0o600)


def _holder_of(path: Path) -> sqlite3.Connection | None:
    """None if another window holds the lock."""
    with suppress(FileExistsError):
        path.touch(exist_ok=False)
        restrict_to_colleagues(path)
    identity = _identity(path)
    holder = sqlite3.connect(path, timeout=0, check_same_thread=False)
    try:
        holder.execute("PRAGMA journal_mode = OFF")
        holder.execute("BEGIN EXCLUSIVE")
        # SQLite opens a file that it may not write for reading, and then locks out nobody.
        holder.execute("PRAGMA user_version = 1")
    except sqlite3.Error as error:
        holder.close()
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            return None
        raise
    if identity is None or _identity(path) != identity:  # the last holder has just deleted it
        holder.close()
        return _holder_of(path)
    return holder


def _identity(path: Path) -> int | None:
    try:
        return path.stat().st_ino
    except FileNotFoundError:
        return None


def _release(holder: sqlite3.Connection, path: Path) -> None:
    """The file must not go after another window has locked it. Windows sees to that by itself."""
    if os.name == "nt":
        holder.close()
    with suppress(OSError):
        path.unlink()
    holder.close()
