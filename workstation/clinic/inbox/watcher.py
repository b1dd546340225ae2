"""Looks through the inbox repeatedly, and analyses each recording that has stopped changing."""

import math
import os
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from workstation.clinic.inbox import ledger
from workstation.clinic.inbox.arrivals import Arrival, arrivals_in
from workstation.clinic.inbox.intake import take_in
from workstation.clinic.inbox.ledger import Setback
from workstation.errors import Cancelled, HolterError
from workstation.folders import user_folder
from workstation.language import Text
from workstation.progress import Progress, unreported
from workstation.recording import OpenOptions
from workstation.study.batch import cause_of
from workstation.study.errors import StudyInUse
from workstation.study.storage.lock import EditingLock
from workstation.study.summary import StudySummary

SETTLE_S = 10.0
"""How long files must lie unchanged. A file server may report a size that is some seconds old."""
LOOK_EVERY_S = 5.0
RETRY_S = 600.0
"""A bad file is tried again this often, and one that is cut short is then taken as it is."""

_REST_PER_LISTING = 50  # so that listing thousands of files takes 2 % of the time
_LONGEST_REST_S = 60  # however large the inbox, a new file is seen within about a minute
_MOST_STARTS = 5  # a file that kills the program, as by exhausting memory, must not do so for ever


class Inbox:
    """Watches one folder, and analyses each recording that has stopped changing.

    It times the files by its own clock, as a copy may keep the original's date.
    """

    def __init__(
        self,
        folder: Path,
        settle_s: float = SETTLE_S,
        workers: int | None = None,
        options: OpenOptions | None = None,
        *,
        insist: bool = False,
    ) -> None:
        """With `insist`, a file is tried however often the program has died during its analysis."""
        self.folder, self._settle_s, self._insist = folder, settle_s, insist
        self._take_in = partial(take_in, options=options, workers=workers)
        self._first_seen: dict[str, float] = {}
        self._failed_at: dict[str, float] = {}
        self.unsettled: list[Path] = []
        """What the last look left for later."""
        self.reachable = True
        self.rest_s = LOOK_EVERY_S
        """How long to wait for the next look."""

    def look(self, progress: Progress = unreported) -> Iterator[Path | Setback]:
        """Go through the folder once. Yield each new study's path, and each new setback."""
        folder = self.folder = Path(os.path.realpath(self.folder))
        started = time.monotonic()
        try:
            require_usable(folder)
            arrivals = list(arrivals_in(folder))
        except (HolterError, OSError) as error:
            self.reachable = False
            cause = str(error if isinstance(error, HolterError) else _unreadable(folder, error))
            known = next((one for one in ledger.setbacks() if one.path == folder), None)
            yield from _set_back(Setback(folder, "", "", time.time()), known, cause)
            return
        self.reachable, listing_s = True, time.monotonic() - started
        self.rest_s = max(LOOK_EVERY_S, min(_REST_PER_LISTING * listing_s, _LONGEST_REST_S))
        ready = self._settled(arrivals)
        try:
            turn = EditingLock(ledger.ledger_path())
        except StudyInUse:  # another watcher is at work on the same list of studies
            self.unsettled += [arrival.path for arrival in ready]
            return
        try:
            yield from self._work_through(arrivals, ready, progress)
        finally:
            turn.release()

    def _settled(self, arrivals: list[Arrival]) -> list[Arrival]:
        finished, now = ledger.finished_states(), time.monotonic()
        open_ = [arrival for arrival in arrivals if arrival.state not in finished]
        seen = self._first_seen = {
            arrival.surroundings: self._first_seen.get(arrival.surroundings, now)
            for arrival in open_
        }
        still = {key for key, since in seen.items() if now - since >= self._settle_s}
        self.unsettled = [arrival.path for arrival in open_ if arrival.surroundings not in still]
        return [arrival for arrival in open_ if arrival.surroundings in still]

    def _work_through(
        self, arrivals: list[Arrival], ready: list[Arrival], progress: Progress
    ) -> Iterator[Path | Setback]:
        present, known = {arrival.path for arrival in arrivals}, {}
        for setback in ledger.setbacks():
            if setback.path in present:
                known[setback.path] = setback
            elif setback.path.is_relative_to(self.folder):
                ledger.forget_setback(setback.path)
        # Read anew, as another watcher may have had its turn since.
        finished = ledger.finished_states() if ready else set()
        # One that was under way when the program died goes last, in case it was the cause.
        for arrival in sorted(ready, key=lambda one: one.path in known and known[one.path].starts):
            if arrival.state not in finished:
                progress(0)
                yield from self._attempt(arrival, known.get(arrival.path), progress)

    def _attempt(
        self, arrival: Arrival, known: Setback | None, progress: Progress
    ) -> Iterator[Path | Setback]:
        now = time.time()
        same = known is not None and known.state == arrival.state
        standing = known if known and same else Setback(arrival.path, arrival.state, "", now)
        if standing.starts >= _MOST_STARTS and not self._insist:
            cause = Text(
                "The program was stopped {n} time while it analysed {path}; "
                "open it by hand, or run holter watch --once.",
                "The program was stopped {n} times while it analysed {path}; "
                "open it by hand, or run holter watch --once.",
                n=_MOST_STARTS,
                path=arrival.path,
            )
            yield from _set_back(standing, standing, cause)
            return
        if time.monotonic() - self._failed_at.get(arrival.surroundings, -math.inf) < RETRY_S:
            return
        ledger.note_setback(replace(standing, starts=standing.starts + 1))
        try:
            as_it_is = now - standing.since >= RETRY_S
            intake = self._take_in(arrival, as_it_is=as_it_is, progress=progress)
        except (Cancelled, KeyboardInterrupt):
            ledger.note_setback(standing)
            raise
        except Exception as error:  # not even a fault of ours on one file may stop the others
            self._failed_at[arrival.surroundings] = time.monotonic()
            ledger.note_setback(tried := replace(standing, starts=0))
            yield from _set_back(tried, standing, cause_of(arrival.path, error))
            return
        if intake.warning:
            yield from _set_back(
                replace(standing, since=time.time(), starts=0), None, intake.warning
            )
        else:
            ledger.forget_setback(arrival.path)
        ledger.note_finished(arrival.state)
        if intake.study:
            yield intake.study


def require_usable(folder: Path) -> None:
    """Raises `HolterError` unless the folder can serve as an inbox."""
    try:
        with os.scandir(folder):
            pass
    except OSError as error:
        raise _unreadable(folder, error) from error
    if user_folder("studies").resolve().is_relative_to(folder.resolve()):
        raise HolterError(
            Text(
                "{path} holds the studies themselves; give the inbox a folder of its own.",
                path=folder,
            )
        )


def open_setbacks(studies: Iterable[StudySummary]) -> list[Setback]:
    """The files that need a person. One that has since been opened by hand does not."""
    if not (found := [setback for setback in ledger.setbacks() if setback.cause]):
        return []
    made = sorted((summary.created_at.timestamp(), summary.recording_path) for summary in studies)
    last_made = {path: at for at, path in made}
    return [one for one in found if last_made.get(str(one.path), 0) < one.since]


def dismiss(setback: Setback) -> None:
    """Stop listing the file, and leave it alone until it changes."""
    ledger.note_finished(setback.state)
    ledger.forget_setback(setback.path)


def _set_back(setback: Setback, known: Setback | None, cause: str) -> Iterator[Setback]:
    """Note the cause, and yield the setback, unless it is known already."""
    if known is None or known.cause != cause:
        ledger.note_setback(setback := replace(setback, cause=cause))
        yield setback


def _unreadable(folder: Path, error: OSError) -> HolterError:
    return HolterError(
        Text(
            "Cannot read the inbox {path} ({cause}); check its name and connection.",
            path=folder,
            cause=error.strerror,
        )
    )
