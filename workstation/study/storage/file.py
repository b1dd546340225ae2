"""Reads and writes one study file."""

import errno
import os
import sqlite3
import uuid
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path, PurePath

from workstation.analysis import Analysis
from workstation.atomic import require_writable, written_whole
from workstation.language import Text
from workstation.recording import Clock
from workstation.recording.model import Patient
from workstation.recording.protection import Protected
from workstation.recording.recognition import SQLITE_MAGIC
from workstation.study import edits
from workstation.study.errors import (
    StudyDamaged,
    StudyError,
    StudyNotSaved,
    StudyReadOnly,
    StudyTooNew,
)
from workstation.study.events import Event
from workstation.study.journal import AuditEntry, Entry, Status, Step, translatable
from workstation.study.own_words import OwnWords
from workstation.study.storage.codec import Undecodable, decoded, encoded
from workstation.study.storage.lock import EditingLock, restrict_to_colleagues
from workstation.study.storage.origin import Origin
from workstation.study.wording import in_sentence

SUFFIX = ".holter"
FORMAT_VERSION = 2

_APPLICATION_ID = b"HOLT"
# stays English: SQL
_SCHEMA = f"""
    PRAGMA page_size = 16384;
    PRAGMA journal_mode = OFF;
    PRAGMA synchronous = OFF;
    PRAGMA application_id = {int.from_bytes(_APPLICATION_ID)};
    PRAGMA user_version = {FORMAT_VERSION};
    CREATE TABLE study (identity TEXT NOT NULL, entry_count INTEGER NOT NULL);
    CREATE TABLE part (name TEXT PRIMARY KEY, content BLOB NOT NULL);
    CREATE TABLE journal (number INTEGER PRIMARY KEY, heading BLOB NOT NULL, edit BLOB);
"""
_EDITS: dict[str, type[edits.Edit]] = {name: getattr(edits, name) for name in edits.__all__}
_DAMAGE_CODES = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR, None)


@dataclass(frozen=True)
class Overview:
    """What the list of studies shows. Each edit writes it, so no list replays a journal."""

    patient: Patient
    status: Status
    changed_at: datetime
    serious: tuple[OwnWords, ...] | None = None
    """The kinds of serious finding by title, the gravest first. None where they are not known."""
    clock: Clock | None = None
    """With the operator's hook-up time. None stands for the file's own."""
    urgent: tuple[OwnWords, ...] = ()
    """The titles of the criteria for telling the physician today that the study meets."""
    order_number: str = ""
    unsent: tuple[OwnWords, ...] = ()
    """Why the signed report has not reached each destination that is owed it."""
    analysed_share: float = 1.0
    """The part of the recording's time that was analysed, from 0 to 1."""


def is_study(path: Path) -> bool:
    """Whether the file is a study. Its suffix suffices, so that a damaged one counts too."""
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        with path.open("rb") as file:
            header = file.read(72)
    except OSError:
        return False
    return header.startswith(SQLITE_MAGIC) and header[68:] == _APPLICATION_ID


class StudyFile:
    """Reads and writes the study at a path.

    Each call connects afresh, so it works from any thread and notices a file that has gone.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._identity = ""
        self._lock: EditingLock | None = None

    @classmethod
    def created(
        cls,
        path: Path,
        origin: Origin,
        analysis: Analysis,
        entries: Sequence[Entry],
        overview: Overview,
    ) -> "StudyFile":
        """Write a study whole or not at all, and hold it for editing."""
        file = cls(path)
        require_writable(path.parent)
        file.lock()
        try:
            file.require_replaceable()
            parts = {"origin": file._located(origin), "standing": overview, "analysis": analysis}
            file._write_whole(parts, entries)
        except BaseException:
            file.close()
            raise
        return file

    def lock(self) -> None:
        """Hold the study for editing. Raises `StudyInUse` or `StudyReadOnly` if it cannot be."""
        self._lock = EditingLock(self.path)

    def lock_if_writable(self) -> bool:
        """Take the lock, or give False if the file or its folder is read-only.

        SQLite needs the folder too. On Windows, only trying tells whether it is writable.
        """
        with suppress(StudyReadOnly):
            if os.access(self.path, os.W_OK) and os.access(self.path.resolve().parent, os.W_OK):
                self.lock()
        return self._lock is not None

    def close(self) -> None:
        """Release the lock, if it is held."""
        if self._lock:
            self._lock.release()

    @contextmanager
    def reserved(self) -> Iterator[None]:
        """Refuse a study that a window is editing, and keep every window out meanwhile."""
        self.lock()
        try:
            yield
        finally:
            self.close()

    def move_to(self, path: Path) -> None:
        """Move the study within one disk, with any rollback journal that a crash has left."""
        if os.path.lexists(path):
            raise FileExistsError(errno.EEXIST, Text("{path} exists already", path=path))
        path.parent.mkdir(mode=0o700, exist_ok=True)
        _rollback_journal(path).unlink(missing_ok=True)
        self.path.rename(path)
        with suppress(FileNotFoundError):
            _rollback_journal(self.path).rename(_rollback_journal(path))

    def delete(self) -> None:
        self.path.unlink()
        _rollback_journal(self.path).unlink(missing_ok=True)

    def require_replaceable(self) -> None:
        """Refuse to write over anything but a sound study that nobody has worked on."""
        if os.path.lexists(self.path) and (status := self.overview()[1].status) is not Status.NEW:
            raise StudyError(
                self.path,
                Text(
                    "{path} has been {status} and is never overwritten; choose another "
                    "folder, or move that study away.",
                    path=self.path,
                    status=in_sentence(status.title),
                ),
            )

    def overview(self) -> tuple[Origin, Overview]:
        """What the list of studies needs, without reading the analysis or the journal."""
        with self._reading() as database:
            return (
                decoded(_part(database, "origin"), Origin),
                decoded(_part(database, "standing"), Overview),
            )

    def load(self) -> tuple[Origin, Analysis, list[Entry]]:
        """Read the whole study. Raises `StudyError` if it is missing, damaged or too new."""
        with self._reading() as database:
            ((self._identity, count),) = database.execute("SELECT * FROM study")
            rows = database.execute("SELECT * FROM journal ORDER BY number")
            entries = {number: _entry(*rest) for number, *rest in rows}
            if len(entries) != count or list(entries) != list(range(1, count + 1)):
                raise Undecodable
            origin = decoded(_part(database, "origin"), Origin)
            analysis = decoded(_part(database, "analysis"), Analysis)
            return origin, analysis, list(translatable(entries.values()))

    def append(self, number: int, entry: Entry, overview: Overview) -> None:
        """Add a line to the journal. Once this returns, it survives a crash or a power cut."""
        with self._writing() as database:
            # stays English: SQL
            claim = "UPDATE study SET entry_count = ? WHERE identity = ? AND entry_count = ?"
            if database.execute(claim, (number, self._identity, number - 1)).rowcount != 1:
                raise StudyNotSaved(
                    self.path,
                    Text(
                        "Something else has changed {path}, so this edit was not made; open "
                        "the study again.",
                        path=self.path,
                    ),
                )
            # An older release could not read the entry, and would call the study damaged.
            database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
            _add_entry(database, number, entry)
            _set_part(database, "standing", overview)

    def relocate(self, origin: Origin) -> None:
        """Remember where the recording is now. A full disk does not keep the study from opening."""
        with suppress(StudyNotSaved), self._writing() as database:
            _set_part(database, "origin", self._located(origin))

    def damaged(self) -> StudyDamaged:
        """The error to raise if this file is damaged."""
        return StudyDamaged(
            self.path,
            Text(
                "{path} is damaged or is not a study, and was left as it is; restore it from "
                "a backup, or move it away and analyse the recording again.",
                path=self.path,
            ),
        )

    def _located(self, origin: Origin) -> Origin:
        try:
            relative = Path(os.path.relpath(origin.path, self.path.parent)).as_posix()
        except ValueError:  # on another drive
            relative = ""
        return replace(origin, relative_path=relative)

    def _write_whole(self, parts: dict[str, object], entries: Sequence[Entry]) -> None:
        self._identity = uuid.uuid4().hex
        with written_whole(self.path, Protected.STUDY) as draft:
            restrict_to_colleagues(draft)
            try:
                with closing(sqlite3.connect(draft)) as database, database:
                    database.executescript(_SCHEMA)
                    database.execute(
                        "INSERT INTO study VALUES (?, ?)", (self._identity, len(entries))
                    )
                    for name, value in parts.items():
                        _set_part(database, name, value)
                    for number, entry in enumerate(entries, 1):
                        _add_entry(database, number, entry)
            except sqlite3.Error as error:
                raise OSError(str(error)) from error
            # SQLite would roll a deleted namesake's unfinished edit back into the new study.
            _rollback_journal(self.path).unlink(missing_ok=True)

    def _connect(self) -> closing[sqlite3.Connection]:
        # Readers too ask for writing, so as to roll back an edit that a crash interrupted.
        return closing(sqlite3.connect(f"{sqlite_uri(self.path.absolute())}?mode=rw", uri=True))

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        if not os.path.isfile(self.path):  # noqa: PTH113  (Path.is_file raises where access is denied)
            raise StudyError(
                self.path,
                Text("Cannot find the study {path}; check its name and folder.", path=self.path),
            )
        try:
            with self._connect() as database:
                database.execute("BEGIN")
                self._check_format(database)
                yield database
        except sqlite3.Error as error:
            if getattr(error, "sqlite_errorcode", None) in _DAMAGE_CODES:
                raise self.damaged() from error
            raise StudyError(
                self.path,
                Text(
                    "Cannot read {path} ({cause}); check your right to read it.",
                    path=self.path,
                    cause=error,
                ),
            ) from error
        except (Undecodable, LookupError, ValueError) as error:
            raise self.damaged() from error

    def _check_format(self, database: sqlite3.Connection) -> None:
        ((application,),) = database.execute("PRAGMA application_id")
        ((version,),) = database.execute("PRAGMA user_version")
        if application != int.from_bytes(_APPLICATION_ID):
            raise self.damaged()
        if version > FORMAT_VERSION:
            raise StudyTooNew(
                self.path,
                Text(
                    "{path} has study format {version}, and this version reads up to "
                    "{newest}; update the workstation to open it.",
                    path=self.path,
                    version=version,
                    newest=FORMAT_VERSION,
                ),
            )

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._connect() as database, database:
                # EXTRA also syncs the folder, in which deleting the rollback journal is the commit.
                database.execute("PRAGMA synchronous = EXTRA")
                database.execute("PRAGMA fullfsync = ON")
                yield database
        except sqlite3.Error as error:
            raise StudyNotSaved(
                self.path,
                Text(
                    "Cannot write to {path} ({cause}), so this edit was not made; earlier "
                    "edits are safe, so free some space and try again, or save the study "
                    "elsewhere.",
                    path=self.path,
                    cause=error,
                ),
            ) from error


def sqlite_uri(path: PurePath) -> str:
    """The path as a URI. SQLite refuses a host, so a shared folder's server goes in the path."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def _rollback_journal(study: Path) -> Path:
    return study.with_name(f"{study.name}-journal")


def _part(database: sqlite3.Connection, name: str) -> bytes:
    ((content,),) = database.execute("SELECT content FROM part WHERE name = ?", (name,))
    return content  # type: ignore[no-any-return]


def _set_part(database: sqlite3.Connection, name: str, value: object) -> None:
    # As a parameter, a fortnight's analysis would be copied twice more in memory.
    content = encoded(value)
    added = database.execute("REPLACE INTO part VALUES (?, zeroblob(?))", (name, len(content)))
    with database.blobopen("part", "content", added.lastrowid or 0) as blob:
        blob.write(content)


@dataclass(frozen=True)
class _Heading:
    action: str
    """Undo, Redo, or the name of the edit's class."""
    audit: AuditEntry
    removed: tuple[Event, ...] = ()


def _add_entry(database: sqlite3.Connection, number: int, entry: Entry) -> None:
    if isinstance(entry.action, Step):
        action, edit = entry.action.value, None
    else:
        action, edit = type(entry.action).__name__, encoded(entry.action)
    heading = encoded(_Heading(action, entry.audit, entry.removed))
    database.execute("INSERT INTO journal VALUES (?, ?, ?)", (number, heading, edit))


def _entry(stored_heading: bytes, edit: bytes | None) -> Entry:
    heading = decoded(stored_heading, _Heading)
    action = Step(heading.action) if edit is None else decoded(edit, _EDITS[heading.action])
    return Entry(heading.audit, action, heading.removed)
