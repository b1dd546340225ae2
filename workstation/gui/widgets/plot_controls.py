"""The keys and buttons of a view of plots, and saving their picture. None needs pyqtgraph."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QImage, QImageWriter, QPainter
from PySide6.QtWidgets import QGraphicsView, QWidget

from workstation.atomic import written_whole
from workstation.errors import HolterError
from workstation.gui.session.actions import Action
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.controls import button, row, set_tone
from workstation.gui.style.drawing import clear_image
from workstation.gui.widgets.fitted_text import draw_within
from workstation.gui.widgets.messages import ask_where_to_save
from workstation.language import Text, tr, translated

# stays English: the names of keys
ARROWS = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, 1), "Down": (0, -1)}

_PAN_SHARE = 0.25
_LINE_PX, _MARGIN_PX = 22, 8
_PICTURE_RATIO = 2
# stays English: the keys are the names of keys
_PAN_TITLES = {
    "Left": Text("Pan left"),
    "Right": Text("Pan right"),
    "Up": Text("Pan up"),
    "Down": Text("Pan down"),
}
_AUTO_TIP = Text(
    "Show everything, at the automatic scale (0).\n"
    "The wheel zooms; over the upright axis it rescales. Drag an axis to pan."
)


def _pan(key: str) -> Action:
    across, up = (_PAN_SHARE * sign for sign in ARROWS[key])
    return Action(_PAN_TITLES[key], f"Ctrl+Shift+{key}", lambda v: v.plot.pan(across, up))


PLOT_ACTIONS = (
    Action(
        Text("Zoom in"), ("Ctrl++", "Ctrl+="), lambda view: view.plot.zoom(1), starts_group=True
    ),
    Action(Text("Zoom out"), "Ctrl+-", lambda view: view.plot.zoom(-1)),
    Action(Text("Stretch the upright scale"), "Alt+Up", lambda view: view.plot.rescale(1)),
    Action(Text("Shrink the upright scale"), "Alt+Down", lambda view: view.plot.rescale(-1)),
    *map(_pan, ARROWS),
    Action(Text("Everything, at the automatic scale"), "0", lambda view: view.show_whole()),
    Action(Text("Save the picture…"), "Ctrl+Shift+E", lambda view: view.save_picture()),
)
"""For a view that has `plot`, `show_whole` and `save_picture`."""


class PlotButtons(QWidget):
    """The buttons that zoom a plot, reset its scale and save its picture."""

    def __init__(
        self, zoom: Callable[[int], None], whole: Callable[[], None], save: Callable[[], None]
    ) -> None:
        super().__init__()
        buttons = (
            button("−", lambda: zoom(-1), tip=Text("Zoom out (Ctrl+-)")),
            button("+", lambda: zoom(1), tip=Text("Zoom in (Ctrl++)")),
            button(Text("Auto", context="scale"), whole, tip=_AUTO_TIP),
            button("PNG…", save, tip=Text("Save the picture (Ctrl+Shift+E)")),
        )
        for made in buttons:
            made.setProperty("role", "toggle")
        self.zoom_out, self.zoom_in, self.auto, self.save = buttons
        self.setLayout(row(*buttons, spacing=2))

    def show_automatic(self, automatic: bool) -> None:
        """Highlight the Auto button while some of the data may be out of sight."""
        set_tone(self.auto, "" if automatic else "warning")


def ask_to_save(
    parent: QWidget, session: Session, name: str, plots: Mapping[str, QGraphicsView]
) -> None:
    """Ask for a file, and save the plots in it side by side, each under its caption."""
    picture = _picture(f"{session.recording.name}   ·   {translated(name)}", plots)
    suggested = Path.home() / f"{session.recording.name}-{name.lower()}.png"
    save = partial(_save, session, picture)
    ask_where_to_save(parent, Text("Save the picture"), suggested, Text("Pictures"), save)


def _picture(heading: str, plots: Mapping[str, QGraphicsView]) -> QImage:
    colours, left, top = theme.current(), _MARGIN_PX, _MARGIN_PX + 2 * _LINE_PX
    width = left + sum(plot.width() + _MARGIN_PX for plot in plots.values())
    height = top + max(plot.height() for plot in plots.values()) + _MARGIN_PX
    picture = clear_image(QSize(width, height), _PICTURE_RATIO)
    picture.fill(colours.panel)
    with QPainter(picture) as painter:
        y, bold = top - _LINE_PX / 2, theme.font(14, True)
        draw_within(painter, left, width, y - _LINE_PX, heading, colours.text, bold)
        for caption, plot in plots.items():
            area = QRectF(left, top, plot.width(), plot.height())
            draw_within(painter, left, area.right(), y, caption, colours.muted, theme.font(12))
            plot.render(painter, area, plot.rect())
            left += plot.width() + _MARGIN_PX
    return picture


def _save(session: Session, picture: QImage, path: Path) -> None:
    if path.suffix.lower() != ".png":
        session.failed.emit(
            tr("{name} was not written; give a name that ends in .png.", name=path.name)
        )
        return
    try:
        with written_whole(path) as draft:
            if not QImageWriter(str(draft), b"png").write(picture):
                raise OSError(Text("the picture could not be stored"))
    except HolterError as error:
        session.failed.emit(translated(error))
    else:
        session.say(Text("The picture is in {path}", path=path))
