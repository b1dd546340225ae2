"""The names that were last given under this login, so that nobody types theirs twice."""

from contextlib import suppress
from enum import Enum
from pathlib import Path

from workstation.atomic import written_whole
from workstation.errors import HolterError
from workstation.folders import user_folder

_MOST_NAMES = 3


class Role(Enum):
    """Who gives a name. Each role has its own list, so no name is offered for the wrong one."""

    PHYSICIAN = "signers.txt"
    TECHNICIAN = "reviewers.txt"


def recent_signers(role: Role) -> tuple[str, ...]:
    """The last few names, the latest first; none if the list cannot be read."""
    try:
        names = _path(role).read_text(encoding="utf-8").splitlines()
    except (OSError, ValueError):
        return ()
    return tuple(filter(None, names))[:_MOST_NAMES]


def remember_signer(name: str, role: Role) -> None:
    """Put the name first in its list. A failure is ignored, as the study is signed by now."""
    names = dict.fromkeys((name, *recent_signers(role)))
    with suppress(HolterError, OSError, ValueError), written_whole(_path(role)) as draft:
        draft.write_text("\n".join(names), encoding="utf-8")


def _path(role: Role) -> Path:
    return user_folder("preferences") / role.value
