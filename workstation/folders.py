"""Where this user's studies, preferences and logs are kept."""

import os
from pathlib import Path

import platformdirs


def user_folder(name: str) -> Path:
    """A private folder under `HOLTER_HOME`, or else under the system's place for user data."""
    home = Path(os.environ.get("HOLTER_HOME") or platformdirs.user_data_path("holter", False))
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    (home / name).mkdir(mode=0o700, exist_ok=True)
    return home / name
