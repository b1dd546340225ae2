"""The dialogs that import recordings and diaries, and export results."""

from workstation.gui.dialogs.importing.details import ImportChoice, ask_import_details
from workstation.gui.dialogs.importing.diary import import_diary
from workstation.gui.dialogs.importing.export import show_export
from workstation.gui.dialogs.importing.files import choose_recording

__all__ = ["ImportChoice", "ask_import_details", "choose_recording", "import_diary", "show_export"]
