"""The wheel and the right button, as the plots' tests need them."""

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from tests.gui.mouse import NO_KEY, right_click


def turn_wheel(widget, point, notches):
    where = QPointF(point), widget.mapToGlobal(QPointF(point))
    how = Qt.MouseButton.NoButton, NO_KEY, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(widget, QWheelEvent(*where, QPoint(), QPoint(0, 120 * notches), *how))
    QApplication.processEvents()


class _MenuRequests(QObject):
    count = 0

    def eventFilter(self, watched, event):
        wanted = event.type() == QEvent.Type.ContextMenu
        self.count += wanted
        return wanted


def press_right(widget, point):
    """Gives whether the request for a menu reached the study's screen, with no other menu shown."""
    screen, requests = widget.window().study_screen, _MenuRequests()
    screen.installEventFilter(requests)
    menu = right_click(widget, point)
    screen.removeEventFilter(requests)
    return requests.count == 1 and menu is None
