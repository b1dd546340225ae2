"""Lets one window at a time edit a study."""

import hashlib
import os
import sqlite3
import weakref
from pathlib import Path

from workstation.folders import user_folder
from workstation.study.errors import StudyError, StudyInUse


class EditingLock:
    """An open transaction on an empty database, in the user's own folder.

    SQLite's locks work on every system, hold between two windows of one process, and end with
    the process, so a crash leaves nothing stale. The study itself stays free for readers.
    """

    def __init__(self, study: Path) -> None:
        name = hashlib.sha256(os.fsencode(os.path.normcase(study.resolve()))).hexdigest()[:32]
        try:
            holder = sqlite3.connect(
                user_folder("locks") / name, timeout=0, check_same_thread=False
            )
            self.release = weakref.finalize(self, holder.close)
            holder.execute("PRAGMA journal_mode = OFF")
            holder.execute("BEGIN EXCLUSIVE")
        except (sqlite3.Error, OSError) as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                self.release()
                raise StudyInUse(
                    study, f"{study} is open in another window; close it there first."
                ) from error
            raise StudyError(
                study,
                f"Cannot reserve {study} for editing ({error}); "
                "set HOLTER_HOME to a writable folder with free space.",
            ) from error
