import pytest
from PySide6.QtCore import QEvent
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from workstation.gui.session import tasks
from workstation.gui.session.session import Session
from workstation.gui.shell.main_window import MainWindow
from workstation.gui.style import theme
from workstation.gui.style.styling import apply_theme
from workstation.study import Study

SMALLEST_SCREEN = (1366, 768)
PATIENCE_MS = 120_000  # only a hang should fail a test, never a busy machine


@pytest.fixture
def study(simulated):
    return Study(*simulated)


@pytest.fixture(autouse=True)
def themed(qapp):
    apply_theme(theme.LIGHT)
    yield
    tasks.stop_all()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def session(study):
    return Session(study)


@pytest.fixture
def shown(qtbot):
    """Show a widget as the active window, and close it after the test."""
    held = []  # qtbot's reference is weak, and Qt crashes if a widget is collected as it paints

    def show(widget, size=None):
        held.append(widget)
        qtbot.addWidget(widget)
        if size:
            widget.resize(*size)
        widget.show()
        widget.activateWindow()
        qtbot.waitUntil(widget.isActiveWindow, timeout=PATIENCE_MS)
        return widget

    return show


@pytest.fixture
def empty_window(shown):
    return shown(MainWindow(), SMALLEST_SCREEN)


@pytest.fixture
def view_of(empty_window):
    """Show a study, in the view of that title if one is given, and give the view."""

    def show(study, *title):
        empty_window.show_study(study, *title)
        QApplication.processEvents()
        return empty_window.view

    return show


@pytest.fixture
def window(empty_window, study):
    """The window on the simulated patient, in the Scan view."""
    empty_window.show_study(study, "Scan")
    QApplication.processEvents()
    return empty_window


@pytest.fixture
def until(qtbot):
    """Run the window until a condition holds."""
    return lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)


def _keyboard_holder():
    """With no window manager, nothing passes the keyboard to a dialog and back."""
    QApplication.processEvents()
    windows = [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
    front = QApplication.activeModalWidget() or QApplication.activeWindow() or windows[0]
    if not front.isActiveWindow():
        front.activateWindow()
        QApplication.processEvents()
    return front.focusWidget() or front


@pytest.fixture
def press():
    """Press keys, spelt as in the table of actions: press("Ctrl+3", "Space")."""

    def send(*keys):
        for key in keys:
            combination = QKeySequence(key)[0]
            QTest.keyClick(_keyboard_holder(), combination.key(), combination.keyboardModifiers())
        QApplication.processEvents()

    return send


@pytest.fixture
def type_text():
    """Type ASCII text into whatever has the keyboard."""

    def send(text):
        for character in text:
            QTest.keyClicks(_keyboard_holder(), character)

    return send
