"""Small databases, and runs of test mode on them, for the tests of the command and the window."""

import shutil
from functools import cache

from workstation.evaluation.hrv_patterns import run_hrv_patterns


def copied(shared, folder, *records):
    """Put these records, named as database/record, into the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    for record in records:
        for extension in ("hea", "dat", "atr"):
            source = shared / "ecg" / f"{record}.{extension}"
            shutil.copyfile(source, folder / source.name)
    return folder


def renamed(shared, folder, record, name):
    """The same record under a name that no standard database has."""
    folder.mkdir(parents=True, exist_ok=True)
    source = shared / "ecg" / record
    header = source.with_suffix(".hea").read_text()
    (folder / f"{name}.hea").write_text(header.replace(source.name, name))
    for extension in ("dat", "atr"):
        shutil.copyfile(source.with_suffix(f".{extension}"), folder / f"{name}.{extension}")
    return folder


@cache
def hrv_patterns():
    return run_hrv_patterns()


def reuse_hrv_patterns(monkeypatch):
    """They take longer than a small database, and are the same in every run."""
    monkeypatch.setattr("workstation.evaluation.run.run_hrv_patterns", lambda _: hrv_patterns())
