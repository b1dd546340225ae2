"""Fetches the public databases from PhysioNet. It is the program's only use of the network."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse, IncompleteRead
from pathlib import Path
from urllib.error import HTTPError, URLError
from urllib.request import Request, urlopen

from workstation import __version__
from workstation.checksums import sha256_of
from workstation.errors import HolterError
from workstation.evaluation.databases import STANDARD_DATABASES, StandardDatabase
from workstation.progress import Progress, stage, unreported

PUBLIC_DATABASES = {
    database.physionet_name: database for database in STANDARD_DATABASES if database.physionet_name
}
_VERSION = "1.0.0"
_CHECKSUMS = "SHA256SUMS.txt"
_CHECKSUM_LINE = re.compile(r"^([0-9a-f]{64})\s+\*?(?:\./)?(\S+)\s*$", re.MULTILINE)
_ATTEMPTS = 3
_TIMEOUT_S = 60
_BLOCK_BYTES = 1 << 16


def download(
    database: StandardDatabase, out: Path, server: str, progress: Progress = unreported
) -> Path:
    """Fetch what is missing or damaged in the database's folder under `out`, and give that folder.

    A file gets its name only once its SHA-256 is the published one; until then it is NAME.part,
    which a later call continues.
    """
    if not server.startswith(("http://", "https://")):
        raise HolterError(f"{server} is not a web address; give one that starts with https://.")
    address = f"{server.rstrip('/')}/{database.physionet_name}/{_VERSION}"
    folder = out / str(database.physionet_name)
    checksums = _checksums(database, f"{address}/{_CHECKSUMS}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for number, (name, checksum) in enumerate(checksums.items()):
            part = stage(progress, number / len(checksums), (number + 1) / len(checksums))
            if not _is_whole(folder / name, checksum):
                _fetch(f"{address}/{name}", folder / name, checksum, part)
            part(1)
    except OSError as error:
        raise HolterError(
            f"Cannot write to {folder} ({error.strerror or error}); "
            "choose a writable folder with free space."
        ) from error
    return folder


class _Interrupted(HolterError):
    """A failure of the connection, which another attempt may get past."""


def _checksums(database: StandardDatabase, address: str) -> dict[str, str]:
    """The names come from our own list, so the server cannot choose where a file is written."""
    with _opened(address) as response, _network(address):
        text = response.read().decode(errors="replace")
    published = {name: checksum for checksum, name in _CHECKSUM_LINE.findall(text)}
    names = [f"{record}.{kind}" for record in database.records for kind in ("hea", "dat", "atr")]
    if absent := [name for name in names if name not in published]:
        raise HolterError(
            f"{address} has no checksum for {absent[0]}, so it is not the {database.title}; "
            "check the server's address."
        )
    names += [f"{record}.{kind}" for record in database.noise_only for kind in ("hea", "dat")]
    return {name: published[name] for name in ("RECORDS", *names) if name in published}


def _is_whole(path: Path, checksum: str) -> bool:
    return path.is_file() and sha256_of(path) == checksum


def _fetch(address: str, target: Path, checksum: str, progress: Progress) -> None:
    partial = target.with_name(f"{target.name}.part")
    for attempts_left in reversed(range(_ATTEMPTS)):
        try:
            _continue(address, partial, progress)
        except _Interrupted:
            if not attempts_left:
                raise
            continue
        if _is_whole(partial, checksum):
            partial.replace(target)
            return
        partial.unlink()
    raise HolterError(
        f"{address} does not match its published SHA-256, so it was discarded; try again later."
    )


def _continue(address: str, partial: Path, progress: Progress) -> None:
    held = partial.stat().st_size if partial.exists() else 0
    with _opened(address, held) as response:
        if response.status == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
            return  # nothing is left to fetch; the checksum will tell whether that is good news
        if response.status != HTTPStatus.PARTIAL_CONTENT:
            held = 0
        size = held + (response.length or 0)
        with partial.open("ab" if held else "wb") as file:
            for block in _blocks(address, response.read):
                held += file.write(block)
                progress(held / max(size, held))
        with _network(address):
            if held < size:
                raise IncompleteRead(b"", size - held)


def _blocks(address: str, read: Callable[[int], bytes]) -> Iterator[bytes]:
    with _network(address):
        while block := read(_BLOCK_BYTES):
            yield block


@contextmanager
def _opened(address: str, start: int = 0) -> Iterator[HTTPResponse]:
    headers = {"User-Agent": f"holter-workstation/{__version__}"}
    if start:
        headers["Range"] = f"bytes={start}-"
    with _network(address):
        try:
            response = urlopen(Request(address, headers=headers), timeout=_TIMEOUT_S)
        except HTTPError as refusal:
            if not start or refusal.code != HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
                refusal.close()
                raise
            response = refusal
    with response:
        yield response


@contextmanager
def _network(address: str) -> Iterator[None]:
    try:
        yield
    except (OSError, HTTPException, ValueError) as error:
        cause = error.reason if isinstance(error, URLError) else error
        if isinstance(error, IncompleteRead):
            cause = "the connection broke off"
        raise _Interrupted(
            f"Cannot fetch {address} ({cause}); check the connection and run the same command "
            "again, which goes on from where it stopped."
        ) from error
