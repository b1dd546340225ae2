"""An analysis, the patient, the settings and the operator's edits become findings."""

from workstation.study import edits
from workstation.study.errors import EditRefused
from workstation.study.findings import Findings
from workstation.study.journal import Status
from workstation.study.library import list_studies
from workstation.study.settings import Settings
from workstation.study.sources import open_for_review, open_source, open_study
from workstation.study.study import Change, Study

__all__ = [
    "Change",
    "EditRefused",
    "Findings",
    "Settings",
    "Status",
    "Study",
    "edits",
    "list_studies",
    "open_for_review",
    "open_source",
    "open_study",
]
