"""Fetches the public databases from PhysioNet. It is the program's only use of the network."""

import re
import tempfile
from multiprocessing import TimeoutError as Stalled
from multiprocessing.pool import ThreadPool
from pathlib import Path

from requests.exceptions import RequestException, SSLError
from wfdb.io.download import dl_full_file

from workstation.atomic import written_whole
from workstation.checksums import sha256_of
from workstation.errors import HolterError
from workstation.evaluation.databases import STANDARD_DATABASES, StandardDatabase
from workstation.language import Text
from workstation.progress import Progress, unreported
from workstation.recording.protection import Protected

PUBLIC_DATABASES = {
    database.physionet_name: database for database in STANDARD_DATABASES if database.physionet_name
}
_VERSION = "1.0.0"
_CHECKSUMS = "SHA256SUMS.txt"
_CHECKSUM_LINE = re.compile(r"^([0-9a-f]{64})\s+\*?(?:\./)?(\S+)\s*$", re.MULTILINE)
_ATTEMPTS = 3
_LONGEST_WAIT_S = 900  # for one file; the largest, of 5.4 MB, then needs 6 kB/s


def download(
    database: StandardDatabase, out: Path, server: str, progress: Progress = unreported
) -> Path:
    """Fetch what is missing or damaged in the database's folder under `out`, and give that folder.

    wfdb fetches each file. Its `dl_database` would check none, and cannot use a mirror alone.
    """
    if not server.startswith(("http://", "https://")):
        raise HolterError(
            Text(
                "{address} is not a web address; give one that starts with https://.",
                address=server,
            )
        )
    address = f"{server.rstrip('/')}/{database.physionet_name}/{_VERSION}"
    folder = out / str(database.physionet_name)
    with tempfile.TemporaryDirectory(prefix="holter-", ignore_cleanup_errors=True) as aside:
        with written_whole(listing := Path(aside, _CHECKSUMS)) as draft:
            _fetch(f"{address}/{_CHECKSUMS}", draft, None)
        checksums = _checksums(database, address, listing.read_text("utf-8", "replace"))
    for done, (name, checksum) in enumerate(checksums.items(), 1):
        if not _is_whole(folder / name, checksum):
            # In the database's own folder, a recording of this name is a damaged copy.
            with written_whole(folder / name, Protected.RECORDING, Protected.LABELS) as draft:
                _fetch(f"{address}/{name}", draft, checksum)
        progress(done / len(checksums))
    return folder


def _checksums(database: StandardDatabase, address: str, listing: str) -> dict[str, str]:
    """The checksum of each file to fetch.

    The names come from our own list, so the server cannot choose where a file is written.
    """
    published = {name: checksum for checksum, name in _CHECKSUM_LINE.findall(listing)}
    names = [f"{record}.{kind}" for record in database.records for kind in ("hea", "dat", "atr")]
    if absent := [name for name in names if name not in published]:
        raise HolterError(
            Text(
                "{address} has no checksum for {name}, so it is not the {database}; check the "
                "server's address.",
                address=address,
                name=absent[0],
                database=database.title,
            )
        )
    names += [f"{record}.{kind}" for record in database.noise_only for kind in ("hea", "dat")]
    return {name: published[name] for name in ("RECORDS", *names) if name in published}


def _is_whole(path: Path, checksum: str) -> bool:
    try:
        return sha256_of(path) == checksum
    except OSError:
        return False


def _fetch(address: str, draft: Path, checksum: str | None) -> None:
    for _ in range(_ATTEMPTS):
        try:
            with ThreadPool(1) as thread:  # wfdb itself would wait for ever
                thread.apply_async(dl_full_file, (address, draft)).get(_LONGEST_WAIT_S)
        except Stalled:
            cause = Text("the server stopped answering")
            break
        except SSLError:
            cause = Text("no trusted connection; REQUESTS_CA_BUNDLE can name a proxy's certificate")
        except RequestException:
            cause = Text("no connection, or it broke off")
        except OSError as error:
            if not hasattr(error, "status_code"):
                raise  # of the disk, not of the server
            cause = Text("the server answered {status}", status=error.status_code)
        else:
            if checksum is None or _is_whole(draft, checksum):
                return
            cause = Text("it does not match its published SHA-256")
    raise HolterError(
        Text(
            "Cannot fetch {address} ({cause}); check the connection and run the same command "
            "again, which keeps the files that have arrived.",
            address=address,
            cause=cause,
        )
    )
