"""The names that were last signed with under this login, so that nobody types theirs twice."""

from contextlib import suppress
from pathlib import Path

from workstation.atomic import written_whole
from workstation.errors import HolterError
from workstation.folders import user_folder

_MOST_NAMES = 3


def recent_signers() -> tuple[str, ...]:
    """The latest first; none if the list cannot be read."""
    try:
        names = _path().read_text(encoding="utf-8").splitlines()
    except (OSError, ValueError):
        return ()
    return tuple(filter(None, names))[:_MOST_NAMES]


def remember_signer(name: str) -> None:
    """The study is signed by now, so a failure here is no failure of signing."""
    names = dict.fromkeys((name, *recent_signers()))
    with suppress(HolterError, OSError, ValueError), written_whole(_path()) as draft:
        draft.write_text("\n".join(names), encoding="utf-8")


def _path() -> Path:
    return user_folder("preferences") / "signers.txt"
