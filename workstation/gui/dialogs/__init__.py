"""The window's dialogs. Each function shows one and returns at once."""

from workstation.gui.dialogs.audit_trail import show_audit_trail
from workstation.gui.dialogs.clinic import edit_clinic
from workstation.gui.dialogs.conclusion import edit_conclusion
from workstation.gui.dialogs.connections import edit_connections
from workstation.gui.dialogs.corrections import edit_corrections
from workstation.gui.dialogs.diary_entry import add_entry
from workstation.gui.dialogs.go_to import go_to_time
from workstation.gui.dialogs.leads import edit_leads
from workstation.gui.dialogs.name_range import name_range
from workstation.gui.dialogs.notification import record_notification
from workstation.gui.dialogs.patient import edit_patient
from workstation.gui.dialogs.save_as import save_study_as
from workstation.gui.dialogs.screen import calibrate_screen
from workstation.gui.dialogs.sending import send_report
from workstation.gui.dialogs.settings import edit_settings
from workstation.gui.dialogs.signing import (
    finish_review,
    sign_or_reopen,
)
from workstation.gui.dialogs.st_points import edit_st_points

__all__ = [
    "add_entry",
    "calibrate_screen",
    "edit_clinic",
    "edit_conclusion",
    "edit_connections",
    "edit_corrections",
    "edit_leads",
    "edit_patient",
    "edit_settings",
    "edit_st_points",
    "finish_review",
    "go_to_time",
    "name_range",
    "record_notification",
    "save_study_as",
    "send_report",
    "show_audit_trail",
    "sign_or_reopen",
]
