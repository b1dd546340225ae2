"""Lets one window at a time edit a study, on whichever computer that window is."""

import os
import sqlite3
import stat
import time
import weakref
from contextlib import suppress
from pathlib import Path

from workstation.language import Text
from workstation.study.errors import StudyInUse, StudyReadOnly

_WAITS_S = (0.01, 0.04, 0.1)  # a study in a read-only folder opens later by their sum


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
            holder = _holder_after_retries(path)
        except (sqlite3.Error, OSError) as error:
            cause = getattr(error, "strerror", None) or error
            raise StudyReadOnly(
                study,
                Text(
                    "Cannot write beside {path} ({cause}); choose a writable folder.",
                    path=study,
                    cause=cause,
                ),
            ) from error
        if holder is None:
            raise StudyInUse(
                study,
                Text(
                    "{path} is open in another window, on this computer or another; close it "
                    "there first.",
                    path=study,
                ),
            )
        self.release = weakref.finalize(self, _release, holder, path)


def restrict_to_colleagues(path: Path) -> None:
    """Let only the owner use the file, and the group too if it shares the folder.

    On Windows, a file has the access list of its folder.
    """
    folder_mode = path.parent.stat().st_mode
    shared = folder_mode & stat.S_IWGRP and not folder_mode & stat.S_ISVTX  # not so /tmp
    with suppress(OSError):  # some file servers keep no modes
        path.chmod(0o660 if shared else 0o600)


def _holder_after_retries(path: Path) -> sqlite3.Connection | None:
    """Windows denies access to a file while the last holder deletes it, as if it were read-only."""
    for wait_s in _WAITS_S:
        with suppress(sqlite3.Error, OSError):
            return _holder_of(path)
        time.sleep(wait_s)
    return _holder_of(path)


def _holder_of(path: Path) -> sqlite3.Connection | None:
    """The connection that holds the lock, or None if another window has it."""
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
    """Delete the file while it is still locked, or another window might be holding it by then.

    Windows needs it closed first, and itself refuses to delete a file that is open elsewhere.
    """
    if os.name == "nt":
        holder.close()
    with suppress(OSError):
        path.unlink()
    holder.close()
