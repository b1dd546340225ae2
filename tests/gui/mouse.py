"""Real mouse events, at points given as floats."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

LEFT = Qt.MouseButton.LeftButton
NO_KEY = Qt.KeyboardModifier.NoModifier


def click(widget, point=None, modifier=NO_KEY):
    at = widget.rect().center() if point is None else QPointF(point).toPoint()
    QTest.mouseClick(widget, LEFT, modifier, at)
    QApplication.processEvents()


def drag(widget, start, stop):
    start, stop = QPointF(start).toPoint(), QPointF(stop).toPoint()
    QTest.mousePress(widget, LEFT, NO_KEY, start)
    for point in ((start + stop) / 2, stop):
        QTest.mouseMove(widget, point)
    QTest.mouseRelease(widget, LEFT, NO_KEY, stop)
    QApplication.processEvents()


def right_click(widget, point=None):
    """Through the window, which is what turns a press into a request for a menu."""
    at = widget.rect().center() if point is None else QPointF(point).toPoint()
    top = widget.window()
    QTest.mouseClick(top.windowHandle(), Qt.MouseButton.RightButton, NO_KEY, widget.mapTo(top, at))
    QApplication.processEvents()
    return QApplication.activePopupWidget()


def choose(menu, *path):
    """Click through a menu and its submenus, by the starts of their texts."""
    for start in path:
        action = next(one for one in menu.actions() if one.text().startswith(start))
        middle = menu.actionGeometry(action).center()
        for point in (middle - QPoint(20, 0), middle):
            QTest.mouseMove(menu, point)
        click(menu, middle)
        if menu := action.menu():
            assert QTest.qWaitForWindowExposed(menu)
