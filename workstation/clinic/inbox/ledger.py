"""Remembers what the inbox has done, so that a restart neither repeats nor forgets anything."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from workstation.errors import HolterError
from workstation.folders import user_folder
from workstation.language import Text, stored_text

# Only `setback` holds names of files. The rest is kept for good, so it holds digests alone.
# stays English: SQL
_SCHEMA = """
    PRAGMA secure_delete = ON;
    CREATE TABLE IF NOT EXISTS finished (state TEXT PRIMARY KEY);
    CREATE TABLE IF NOT EXISTS taken (digest TEXT PRIMARY KEY);
    CREATE TABLE IF NOT EXISTS setback (
        path BLOB PRIMARY KEY, state TEXT, cause BLOB, since REAL, starts INTEGER
    );
"""
_BUSY_S = 10  # another watcher or window writes for a moment at most


@dataclass(frozen=True)
class Setback:
    """A file of the inbox that needs a person, mostly because it has not become a study."""

    path: Path
    state: str
    cause: str
    """Empty while its first analysis is under way."""
    since: float
    """In seconds from 1970."""
    starts: int = 0
    """Analyses that were begun and never ended, as the program was killed."""


def ledger_path() -> Path:
    return user_folder("inbox") / "ledger.sqlite"


def finished_states() -> set[str]:
    with _ledger() as database:
        return {state for (state,) in database.execute("SELECT state FROM finished")}


def was_taken(digest: str) -> bool:
    """Whether a recording with this content has become a study, which may since be removed."""
    with _ledger() as database:
        return bool(database.execute("SELECT 1 FROM taken WHERE digest = ?", (digest,)).fetchall())


def note_taken(digest: str) -> None:
    with _ledger() as database:
        database.execute("REPLACE INTO taken VALUES (?)", (digest,))


def note_finished(state: str) -> None:
    """Note that the file in this state is done with. It is not looked at until it changes."""
    with _ledger() as database:
        database.execute("REPLACE INTO finished VALUES (?)", (state,))


def setbacks() -> list[Setback]:
    """Every setback, the oldest first."""
    if not ledger_path().exists():
        return []
    with _ledger() as database:
        rows = database.execute("SELECT * FROM setback ORDER BY since, path").fetchall()
    return [
        Setback(Path(os.fsdecode(path)), state, stored_text(cause.decode()), *rest)
        for path, state, cause, *rest in rows
    ]


def note_setback(setback: Setback) -> None:
    # A file's name need not be valid text.
    path, cause = os.fsencode(setback.path), setback.cause.encode(errors="replace")
    with _ledger() as database:
        row = path, setback.state, cause, setback.since, setback.starts
        database.execute("REPLACE INTO setback VALUES (?, ?, ?, ?, ?)", row)


def forget_setback(path: Path) -> None:
    with _ledger() as database:
        database.execute("DELETE FROM setback WHERE path = ?", (os.fsencode(path),))


@contextmanager
def _ledger() -> Iterator[sqlite3.Connection]:
    path = ledger_path()
    try:
        with closing(sqlite3.connect(path, timeout=_BUSY_S)) as database, database:
            database.executescript(_SCHEMA)
            yield database
    except sqlite3.Error as error:
        raise HolterError(
            Text(
                "Cannot use the inbox's records in {path} ({cause}); free some space or, if "
                "that file is damaged, delete it.",
                path=path,
                cause=error,
            )
        ) from error
