"""Key presses as each system reports them under a Russian layout, sent to the window itself."""

import sys

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QLineEdit,
    QListWidget,
    QPlainTextEdit,
    QWidget,
)

from workstation.analysis import Label
from workstation.gui.shell import physical_keys
from workstation.gui.shell.view_table import VIEWS

Modifier = Qt.KeyboardModifier
PLAIN, SHIFT, CTRL = Modifier.NoModifier, Modifier.ShiftModifier, Modifier.ControlModifier

# A US key's Russian character, PC scan code and macOS virtual key.
PLACES = {
    "N": ("т", 0x31, 0x2D),
    "S": ("ы", 0x1F, 0x01),
    "V": ("м", 0x2F, 0x09),
    "F": ("а", 0x21, 0x03),
    "P": ("з", 0x19, 0x23),
    "Q": ("й", 0x10, 0x0C),
    "X": ("ч", 0x2D, 0x07),
    "A": ("ф", 0x1E, 0x00),
    "Z": ("я", 0x2C, 0x06),
    "K": ("л", 0x25, 0x28),
    "[": ("х", 0x1A, 0x21),
    "]": ("ъ", 0x1B, 0x1E),
    ",": ("б", 0x33, 0x2B),
    ".": ("ю", 0x34, 0x2F),
    "/": (".", 0x35, 0x2C),
}


def key_press(place, modifiers=PLAIN, typed=None):
    russian, scan_code, virtual_key = PLACES[place]
    typed = typed or russian
    scan_code = {"darwin": 1, "win32": scan_code}.get(sys.platform, scan_code + 8)
    key, text = ord(typed.upper()), "" if modifiers & CTRL else typed
    return QKeyEvent(QEvent.Type.KeyPress, key, modifiers, scan_code, virtual_key, 0, text)


def strike(*arguments):
    QApplication.sendEvent(QApplication.focusWindow(), key_press(*arguments))
    QApplication.processEvents()


@pytest.mark.parametrize("platform", ["linux", "win32", "darwin"])
def test_each_system_s_codes_give_the_us_key_at_the_same_place(monkeypatch, platform):
    def meant(*arguments):
        latin = physical_keys.latin_key(key_press(*arguments))
        return latin and QKeySequence(latin).toString()

    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        assert [meant(place) for place in "NSVFPQXAZK[],."] == list("NSVFPQXAZK[],.")
        assert [meant("V", SHIFT), meant("Z", CTRL | SHIFT)] == ["Shift+V", "Ctrl+Shift+Z"]
        assert [meant(",", SHIFT), meant(".", SHIFT), meant("/", SHIFT, ",")] == ["<", ">", "?"]
        assert meant(",", CTRL) == meant(",", CTRL, ",") == "Ctrl+,"
        assert [meant(".", PLAIN, "。"), meant("[", PLAIN, "【")] == [".", "["]
        # French and German keyboards, on which the letter on the key is the one meant.
        assert [meant("Q", PLAIN, "a"), meant("[", PLAIN, "ü")] == [None, None]


def test_label_keys_and_undo_work_under_a_russian_layout(window):
    session = window.session
    for label in set(Label) - {Label.NORMAL, Label.ARTEFACT}:
        session.go_to_beat(50)
        strike(label.letter)
        assert session.beats.label[50] == label
        strike("Z", CTRL)
        assert session.beats.label[50] == Label.NORMAL


def test_russian_typed_in_a_field_is_text_and_labels_nothing(window):
    window.session.go_to_beat(50)
    field = QLineEdit(window)
    field.show()
    field.setFocus()
    for place in "VSX,":
        strike(place)
    strike("/", SHIFT, ",")
    assert (field.text(), window.session.study.undo_text) == ("мычб,", None)
    strike("A", CTRL)
    assert field.selectedText() == field.text()


def test_a_list_that_has_the_keyboard_does_not_swallow_a_label_key(window):
    searchable = QListWidget(window)
    searchable.addItems(["Пауза", "Метка"])
    searchable.show()
    searchable.setFocus()
    assert not searchable.testAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
    window.session.go_to_beat(50)
    strike("V")
    assert window.session.beats.label[50] == Label.VENTRICULAR


@pytest.mark.parametrize("view", VIEWS)
def test_only_text_fields_turn_an_input_method_on(window, view):
    window.session.show_view(view.title)
    QApplication.processEvents()
    fields = QLineEdit | QPlainTextEdit | QAbstractSpinBox
    assert not isinstance(QApplication.focusWidget(), fields)
    for widget in window.findChildren(QWidget):
        if widget.isVisible() and widget.focusPolicy() != Qt.FocusPolicy.NoFocus:
            widget.setFocus()
            is_on = widget.testAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
            assert not is_on or isinstance(widget, fields), widget
