"""Writes files whole or not at all, and never over a study, a recording or labels unasked."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from workstation.errors import HolterError
from workstation.language import Text
from workstation.recording.protection import Protected, protection_of

_SHARING_VIOLATION = 32  # Windows' code for a file that another program holds


@contextmanager
def written_whole(target: Path | str, *replacing: Protected) -> Iterator[Path]:
    """Yield an empty draft, which takes the place of `target` once the block succeeds.

    A study, a recording or a file of labels is replaced only if `replacing` names its kind.
    """
    target = Path(target)
    require_replaceable(target, *replacing)
    with _explained(target), _draft_in(target.parent) as draft:
        draft.touch(exist_ok=False)
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        require_replaceable(target, *replacing)  # something may have arrived there meanwhile
        draft.replace(target)


@contextmanager
def folder_written_whole(folder: Path, *replacing: Protected) -> Iterator[Path]:
    """Yield an empty folder, whose files move into `folder` once all of them are written."""
    with _explained(folder), _draft_in(folder) as drafts:
        drafts.mkdir()
        yield drafts
        files = sorted(path for path in drafts.rglob("*") if path.is_file())
        targets = {draft: folder / draft.relative_to(drafts) for draft in files}
        for target in targets.values():
            require_replaceable(target, *replacing)
        for draft, target in targets.items():
            with _explained(target):
                target.parent.mkdir(exist_ok=True)
                draft.replace(target)


def require_replaceable(target: Path, *replacing: Protected) -> None:
    """Refuse a target that must not be overwritten.

    Writing checks this too. Call it beforehand, so that a refusal need not wait for slow work.
    """
    # Path's own methods raise where access is denied.
    if not os.path.exists(target):  # noqa: PTH110
        return
    if not os.path.isfile(target):  # noqa: PTH113
        raise HolterError(
            Text("{path} is a folder or a device; name a file to write.", path=target)
        )
    with _explained(target):
        kind = protection_of(target)
    if kind and kind not in replacing:
        raise HolterError(kind.refusal(target))


def require_writable(folder: Path) -> None:
    """Refuse a folder that cannot be written to. It is made if it is missing."""
    with _explained(folder), _draft_in(folder) as draft:
        draft.touch(exist_ok=False)


@contextmanager
def _draft_in(folder: Path) -> Iterator[Path]:
    """Yield an unused name in the folder, and remove whatever has that name afterwards.

    `tempfile` does not serve: on Windows its files keep an access list for their owner alone, and
    it tries for hours in a folder that may not be written to.
    """
    folder.mkdir(parents=True, exist_ok=True)
    draft = folder / f".draft-{secrets.token_hex(6)}"
    try:
        yield draft
    finally:
        shutil.rmtree(draft, ignore_errors=True)
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _explained(target: Path) -> Iterator[None]:
    """Turn an `OSError` into a message that names the file and a remedy."""
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise HolterError(
            Text(
                "Cannot write to {path} ({cause}); {remedy}.",
                path=target,
                cause=cause,
                remedy=_remedy(target, error),
            )
        ) from error


def _remedy(target: Path, error: OSError) -> str:
    # Windows says no more than "access is denied" of a file that a viewer has open.
    of_target = str(target) in map(str, (error.filename, error.filename2))
    denied = os.name == "nt" and isinstance(error, PermissionError) and of_target
    held = getattr(error, "winerror", None) == _SHARING_VIOLATION or error.errno == errno.EBUSY
    if held or (denied and os.path.isfile(target)):  # noqa: PTH113
        if not os.access(target, os.W_OK):
            return Text("it is read-only, so choose another name")
        return Text("close it in the program that has it open, or choose another name")
    return Text("choose a writable folder with free space")
