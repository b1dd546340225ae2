"""Dialogs whose modules are slow to import, and are therefore loaded when first asked for."""

from PySide6.QtWidgets import QWidget

from workstation.gui.desk import Desk


def import_diary(parent: QWidget, desk: Desk) -> None:
    from workstation.gui import importing

    importing.import_diary(parent, desk)


def export(parent: QWidget, desk: Desk) -> None:
    from workstation.gui import importing

    importing.show_export(parent, desk)


def print_strip(parent: QWidget, desk: Desk) -> None:
    from workstation.gui import report

    report.print_strip(parent, desk)


def show_test_mode(parent: QWidget) -> None:
    from workstation.gui import test_mode

    test_mode.show_test_mode(parent)


def show_self_test(parent: QWidget) -> None:
    from workstation.gui import self_test

    self_test.show_self_test(parent)
