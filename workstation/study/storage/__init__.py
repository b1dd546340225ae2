"""The study file: one SQLite database, described in docs/study-file.md."""

from workstation.study.storage.file import SUFFIX, Overview, StudyFile, is_study
from workstation.study.storage.origin import Fingerprint, Origin

__all__ = ["SUFFIX", "Fingerprint", "Origin", "Overview", "StudyFile", "is_study"]
