"""An analysis, the patient, the settings and the operator's edits become findings."""

from workstation.study import edits
from workstation.study.errors import EditRefused
from workstation.study.findings import Findings
from workstation.study.journal import Status
from workstation.study.settings import Settings
from workstation.study.sources import open_source, open_study
from workstation.study.study import Study

__all__ = [
    "EditRefused",
    "Findings",
    "Settings",
    "Status",
    "Study",
    "edits",
    "open_source",
    "open_study",
]
