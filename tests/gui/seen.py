"""What is on the screen, as a user would see it."""

import numpy as np
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QLabel, QMessageBox


def pixels(picture):
    """(rows, columns, RGB) of a widget or a pixmap."""
    pixmap = picture.grab() if hasattr(picture, "grab") else picture
    image = pixmap.toImage().convertToFormat(QImage.Format.Format_RGBX8888)
    shape = image.height(), image.width(), 4
    return np.array(image.constBits(), np.uint8).reshape(shape)[..., :3].astype(int)


def near(picture, colour, tolerance=60):
    """Which pixels have about this colour."""
    return np.abs(pixels(picture) - colour.getRgb()[:3]).max(axis=2) <= tolerance


def dialog():
    QApplication.processEvents()
    return QApplication.activeModalWidget()


def message():
    box = dialog()
    return box.text() if isinstance(box, QMessageBox) else None


def words(widget):
    return " ".join(label.text() for label in widget.findChildren(QLabel) if label.isVisible())


def listed(start_screen, column=0):
    """One column of the list of studies."""
    table = start_screen.studies.model()
    return [table.index(line, column).data() for line in range(table.rowCount())]
