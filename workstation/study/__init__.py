"""An analysis, the patient, the settings and the operator's edits become findings."""

from workstation.study.findings import Findings
from workstation.study.settings import Settings
from workstation.study.sources import open_source
from workstation.study.study import Change, EditRefused, Study

__all__ = ["Change", "EditRefused", "Findings", "Settings", "Study", "open_source"]
