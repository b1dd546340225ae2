"""Makes the window's keys work under a keyboard layout that has no Latin letters.

Qt matches a shortcut by the character that a key types, so under a Russian layout V, which types
"м", would label nothing. Such a key is replaced by the one at its place on a US keyboard. Layouts
with Latin letters, such as AZERTY, are left alone: there the letter on the key is the one meant.

A Chinese input method needs no help, as Qt turns it off outside text fields.
"""

import sys
import unicodedata

from PySide6.QtCore import QEvent, QKeyCombination, QObject, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QWindow
from PySide6.QtWidgets import QApplication

Modifier = Qt.KeyboardModifier

_SHIFTED = dict(zip("1234567890-=[];',./`\\", '!@#$%^&*()_+{}:"<>?~|', strict=True))
# Each row, by the PC scan code of its first key. Windows gives that code; X11 and Wayland add 8.
_PC_ROWS = {2: "1234567890-=", 16: "QWERTYUIOP[]", 30: "ASDFGHJKL;'`", 43: "\\ZXCVBNM,./"}
_X11_OFFSET = 8
# macOS has no scan codes, but its virtual keys (kVK_ANSI_A is 0) stand for places too.
_MAC_RUNS = {0: "ASDFHGZXCV", 11: "BQWERYT123465=97-80]OU[IP", 37: "LJ'K;\\,/NM.", 50: "`"}
_PC_KEYS, _MAC_KEYS = (
    {code: key for first, keys in runs.items() for code, key in enumerate(keys, first)}
    for runs in (_PC_ROWS, _MAC_RUNS)
)
_FIRST_GREEK, _FIRST_CJK = 0x370, 0x3000
_KEY_EVENTS = (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress)


class PhysicalKeys(QObject):
    """Watches whichever of the program's windows has the keyboard, dialogs included.

    A filter on the whole application would slow every event of every widget.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        application = QGuiApplication.instance()
        assert isinstance(application, QGuiApplication)
        application.focusWindowChanged.connect(self._watch)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() not in _KEY_EVENTS or not isinstance(event, QKeyEvent):
            return False
        if (latin := latin_key(event)) is None or _is_typing(event):
            return False
        if event.type() == QEvent.Type.ShortcutOverride:
            if event.modifiers() == Modifier.AltModifier:
                return False  # a menu's own letter, such as Alt+Ф, comes first
            event.accept()  # so Qt looks for no shortcut, and sends the key press
            return True
        # Qt looks for a shortcut again when a key press is sent. The text stays as it was typed,
        # for the lists and menus that find an entry by its first letter.
        modifiers, repeats = latin.keyboardModifiers(), event.isAutoRepeat()
        pressed = QKeyEvent(event.type(), latin.key(), modifiers, event.text(), repeats)
        receiver = QApplication.activePopupWidget() or QApplication.focusWidget()
        QApplication.sendEvent(receiver or QApplication.activeWindow() or watched, pressed)
        return True

    def _watch(self, window: QWindow | None) -> None:
        if window:
            window.installEventFilter(self)


def latin_key(event: QKeyEvent) -> QKeyCombination | None:
    """What this key would be on a US keyboard; None if it is to be taken as it is."""
    if sys.platform == "darwin":
        key = _MAC_KEYS.get(event.nativeVirtualKey())
    else:
        key = _PC_KEYS.get(event.nativeScanCode() - (0 if sys.platform == "win32" else _X11_OFFSET))
    modifiers = event.modifiers()
    if key in _SHIFTED and modifiers & Modifier.ShiftModifier:
        key, modifiers = _SHIFTED[key], modifiers & ~Modifier.ShiftModifier
    if key and (_is_foreign(event.key()) or _would_be_mistaken(event, key)):
        return QKeyCombination(modifiers, Qt.Key(ord(key)))
    return None


def _would_be_mistaken(event: QKeyEvent, us_key: str) -> bool:
    """The two cases in which a Russian layout gives Latin punctuation that means another action."""
    if us_key == "?":  # its comma is there
        return event.key() == Qt.Key.Key_Comma
    # If X11 has a Latin layout as well, Qt takes Ctrl+comma for a bare comma too, and does neither.
    with_ctrl = bool(event.modifiers() & Modifier.ControlModifier)
    return with_ctrl and us_key in ",.<>" and event.key() == ord(us_key)


def _is_foreign(key: int) -> bool:
    """Whether it types a letter of another alphabet, or Chinese punctuation."""
    if not _FIRST_GREEK <= key <= sys.maxunicode:
        return False
    is_letter = chr(key).isalpha() and not unicodedata.name(chr(key), "").startswith("LATIN")
    return is_letter or key >= _FIRST_CJK


def _is_typing(event: QKeyEvent) -> bool:
    """Whether the key puts a character into a text field. Windows gives AltGr as Ctrl+Alt."""
    field = QApplication.activePopupWidget() or QApplication.focusWidget()
    held = event.modifiers() & (Modifier.ControlModifier | Modifier.AltModifier)
    is_command = held == Modifier.ControlModifier or (
        held == Modifier.AltModifier and sys.platform != "darwin"  # there, Option types too
    )
    takes_text = field is not None and field.testAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
    return takes_text and not is_command
