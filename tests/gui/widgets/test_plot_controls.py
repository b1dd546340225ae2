import subprocess
import sys

import pytest
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QLineEdit

from tests.gui.drawn import triangles
from tests.gui.mouse import click
from tests.gui.seen import dialog, message, near
from workstation.analysis import Label
from workstation.gui.style import theme

BEATS = ("N" * 9 + "V") * 40


def save_to(path, press):
    dialog().findChild(QLineEdit, "fileNameEdit").setText(str(path))
    press("Return")


@pytest.mark.parametrize("title", ["Rhythm", "Trends"])
@pytest.mark.parametrize("by_mouse", [False, True])
def test_the_picture_of_the_plots_is_saved_as_png(view_of, press, tmp_path, title, by_mouse):
    view, folder = view_of(triangles(BEATS), title), tmp_path / "pictures"
    folder.mkdir()
    click(view.buttons.save) if by_mouse else press("Ctrl+Shift+E")
    save_to(folder / "plots", press)
    assert [path.name for path in folder.iterdir()] == ["plots.png"]
    assert (folder / "plots.png").read_bytes().startswith(b"\x89PNG")
    picture = QPixmap(str(folder / "plots.png"))
    assert picture.width() > 2 * view.plot.width()
    assert near(picture, theme.current().label(Label.VENTRICULAR), 30).sum() > 400


def test_a_picture_that_cannot_be_written_says_so(view_of, press, tmp_path):
    view_of(triangles(BEATS), "Trends")
    (tmp_path / "file").touch()
    press("Ctrl+Shift+E")
    save_to(tmp_path / "file" / "plots.png", press)
    assert message().startswith("Cannot write")


def test_a_picture_is_not_written_under_the_name_of_another_kind_of_file(view_of, press, tmp_path):
    view_of(triangles(BEATS), "Trends")
    press("Ctrl+Shift+E")
    save_to(tmp_path / "100.dat", press)
    assert "ends in .png" in message()
    assert not (tmp_path / "100.dat").exists()


def test_the_window_is_loaded_without_pyqtgraph():
    program = "import sys, workstation.gui.shell.main_window; sys.exit('pyqtgraph' in sys.modules)"
    subprocess.run([sys.executable, "-c", program], check=True)
