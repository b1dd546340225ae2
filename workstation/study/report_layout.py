"""Which sections a report has after page one."""

from dataclasses import dataclass
from enum import Enum

from workstation.errors import HolterError
from workstation.language import Text


class Section(Enum):
    """A report's sections in order. Saved layouts store these values, so they never change."""

    HOURS = "hours"
    EPISODES = "episodes"
    EXTREMES = "extremes"
    SLEEP = "sleep"
    PACING = "pacing"
    TRENDS = "trends"
    VARIABILITY = "variability"
    TEMPLATES = "templates"
    MARKS = "marks"
    SETTINGS = "settings"
    STRIPS = "strips"

    @property
    def title(self) -> str:
        return _TITLES[self]


_TITLES = {
    Section.HOURS: Text("Hour by hour"),
    Section.EPISODES: Text("Every episode"),
    Section.EXTREMES: Text("Episodes, shortened to the extremes"),
    Section.SLEEP: Text("Sleep and waking"),
    Section.PACING: Text("Pacing"),
    Section.TRENDS: Text("Trends"),
    Section.VARIABILITY: Text("Variability and turbulence"),
    Section.TEMPLATES: Text("Templates"),
    Section.MARKS: Text("Patient marks"),
    Section.SETTINGS: Text("Settings and methods"),
    Section.STRIPS: Text("Strips"),
}


@dataclass(frozen=True)
class ReportLayout:
    """The sections to print, and perhaps a limit on the pages."""

    sections: tuple[Section, ...]
    most_pages: int | None = None
    """The strips stop when the report has this many pages."""


FULL = ReportLayout(tuple(section for section in Section if section is not Section.EXTREMES))
CONDENSED = ReportLayout((Section.HOURS, Section.STRIPS), most_pages=4)
_LAYOUT_TITLES = {
    FULL: Text("Full", context="report layout"),
    CONDENSED: Text("Condensed", context="report layout"),
}
BUILT_IN_LAYOUTS = {title.english: layout for layout, title in _LAYOUT_TITLES.items()}
"""By their English names, which preferences store and the command line takes."""


def layout_title(name: str) -> str:
    """A layout's name for showing. Only that of a built-in layout can be translated."""
    return _LAYOUT_TITLES[BUILT_IN_LAYOUTS[name]] if name in BUILT_IN_LAYOUTS else name


def parse_layout(text: str) -> ReportLayout:
    """Read a layout from a list of sections, such as "hours, strips"."""
    names, known = set(text.casefold().replace(",", " ").split()), [one.value for one in Section]
    if unknown := names.difference(known):
        raise HolterError(
            Text(
                "A report has no section {typed}; choose from {names}.",
                typed=min(unknown),
                names=", ".join(known),
            )
        )
    return ReportLayout(tuple(section for section in Section if section.value in names))
