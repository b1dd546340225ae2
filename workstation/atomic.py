"""Writes a file whole or not at all."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from workstation.errors import HolterError


@contextmanager
def written_whole(target: Path | str) -> Iterator[Path]:
    """Yield a draft path of the same name, which replaces `target` once the block succeeds."""
    target = Path(target)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".draft-") as folder:
            draft = Path(folder) / target.name
            yield draft
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            draft.replace(target)
    except OSError as error:
        raise HolterError(
            f"Cannot write {target} ({error.strerror or error}); "
            "choose a writable folder with free space."
        ) from error
