"""Refuses an export before it starts, if one of its files may not be written."""

import os
from collections.abc import Mapping
from pathlib import Path

from workstation.atomic import require_replaceable
from workstation.errors import HolterError
from workstation.language import Text
from workstation.recording import Recording
from workstation.recording.protection import Protected

Targets = Mapping[Path, tuple[Protected, ...]]
"""Each file to write, with the kinds of file that it may replace."""


def require_free(targets: Targets, recording: Recording) -> None:
    """Refuse a target that is protected, or that is part of the recording being exported."""
    for target in filter(os.path.exists, targets):
        if any(map(target.samefile, filter(os.path.exists, recording.files))):
            raise HolterError(
                Text("{path} is part of the recording; export under another name.", path=target)
            )
        require_replaceable(target, *targets[target])
