"""Keeps an export from replacing what it was made from."""

import os
from collections.abc import Iterable
from pathlib import Path

from workstation.errors import HolterError
from workstation.recording import Recording
from workstation.recording.wfdb import MARKS_EXTENSION
from workstation.study.storage import is_study


def require_free(targets: Iterable[Path], recording: Recording) -> None:
    """A recording is never written to, and neither is any study."""
    sources = [*recording.files, recording.path.with_suffix(f".{MARKS_EXTENSION}")]
    for target in filter(os.path.exists, targets):
        if os.path.isdir(target):  # noqa: PTH112 - Path.is_dir raises where access is denied
            raise HolterError(f"{target} is a folder; name a file to write.")
        if is_study(target):
            raise HolterError(f"{target} is a study; export under another name.")
        if any(map(target.samefile, filter(os.path.exists, sources))):
            raise HolterError(f"{target} is part of the recording; export under another name.")
