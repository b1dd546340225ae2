"""The light and the dark colours. Read `current()` when painting, and do not keep it."""

from dataclasses import dataclass
from functools import cache

from PySide6.QtGui import QColor, QFont

from workstation.analysis import EpisodeKind, Label
from workstation.paper.colours import EPISODE_COLOURS, LABEL_COLOURS, Colour

# stays English: names of fonts
_FAMILIES = ("Source Sans Pro", "Noto Sans SC")
"""Were the second not named, Chinese would get a system font, with Japanese forms or no bold."""
TEXT_PX = 14


@dataclass(frozen=True)
class Theme:
    dark: bool
    window: QColor
    panel: QColor
    paper: QColor
    """Behind ECG traces."""
    border: QColor
    text: QColor
    muted: QColor
    accent: QColor
    warning: QColor
    danger: QColor
    good: QColor
    trace: QColor
    grid_minor: QColor
    grid_major: QColor
    selection: QColor
    """Translucent, to lay over what is selected."""

    def of(self, colour: Colour) -> QColor:
        return QColor(_named(colour.dark if self.dark else colour.light))

    def label(self, label: Label | int) -> QColor:
        return self.of(LABEL_COLOURS[Label(label)])

    def episode(self, kind: EpisodeKind) -> QColor:
        return self.of(EPISODE_COLOURS.get(kind, EPISODE_COLOURS[EpisodeKind.UNREADABLE]))


LIGHT = Theme(
    dark=False,
    window=QColor("#f1f4f7"),
    panel=QColor("#ffffff"),
    paper=QColor("#fffefd"),
    border=QColor("#d8dee5"),
    text=QColor("#1f2933"),
    muted=QColor("#5c6773"),
    accent=QColor("#1b5e94"),
    warning=QColor("#8a5200"),
    danger=QColor("#a8071a"),
    good=QColor("#1d7a4c"),
    trace=QColor("#1f2933"),
    grid_minor=QColor("#fbf0ee"),
    grid_major=QColor("#f1d3cf"),
    selection=QColor(27, 110, 180, 34),
)

DARK = Theme(
    dark=True,
    window=QColor("#11171d"),
    panel=QColor("#1a222b"),
    paper=QColor("#0e1419"),
    border=QColor("#2c3844"),
    text=QColor("#e4e9ee"),
    muted=QColor("#93a1b0"),
    accent=QColor("#7db8e8"),
    warning=QColor("#f2b24d"),
    danger=QColor("#ff6b79"),
    good=QColor("#5fcf98"),
    trace=QColor("#e4e9ee"),
    grid_minor=QColor("#141c23"),
    grid_major=QColor("#232f3a"),
    selection=QColor(125, 184, 232, 42),
)

_current = LIGHT


def current() -> Theme:
    return _current


def choose(chosen: Theme) -> None:
    """`styling.apply_theme` calls this, and restyles the widgets too."""
    global _current
    _current = chosen


def faded(colour: QColor, alpha: float) -> QColor:
    """The colour with an opacity from 0 to 1."""
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * alpha))


def blended(colour: QColor, ground: QColor, share: float) -> QColor:
    """An opaque colour that is `share` of the first and the rest of the second."""
    mixed = (
        round(share * ours + (1 - share) * theirs)
        for ours, theirs in zip(_channels(colour), _channels(ground), strict=True)
    )
    return QColor(*mixed)


@cache
def _named(name: str) -> QColor:
    return QColor(name)


def _channels(colour: QColor) -> tuple[int, int, int]:
    return colour.red(), colour.green(), colour.blue()


def font(px: int = TEXT_PX, bold: bool = False) -> QFont:
    return QFont(_font(px, bold))


@cache
def _font(px: int, bold: bool) -> QFont:
    made = QFont(list(_FAMILIES))
    made.setPixelSize(px)
    made.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    made.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    made.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    return made
