"""What a clinic sets once: its letterhead, the settings of new studies, and its report layouts."""

import base64
import io
import json
from dataclasses import dataclass, field, replace
from pathlib import Path
from zoneinfo import ZoneInfo

import cattrs

from workstation.atomic import written_whole
from workstation.errors import HolterError
from workstation.folders import user_folder
from workstation.language import Text
from workstation.recording.zones import known_zone, zone_of_this_computer
from workstation.study.report_layout import BUILT_IN_LAYOUTS, ReportLayout
from workstation.study.settings import Settings

_LARGEST_LOGO_PX = 1200  # 600 dpi across the 50 mm that a logo may take
_END_OF_PNG = b"IEND\xaeB`\x82"


@dataclass(frozen=True)
class Clinic:
    """The clinic's letterhead, settings, layouts and time zone. They are kept in one file."""

    name: str = ""
    address: str = ""
    logo_png: str = field(default="", repr=False)
    """In Base64. It is a copy, so the logo's own file may move."""
    settings: Settings = field(default_factory=Settings)
    saved_layouts: dict[str, ReportLayout] = field(default_factory=dict)
    time_zone: str = ""
    """Such as Europe/Berlin; empty for this computer's own."""

    @classmethod
    def load(cls) -> "Clinic":
        """Read the saved clinic, or give the defaults if there is none.

        A damaged file is refused, as the defaults would replace the clinic's criteria unseen.
        """
        path = _path()
        try:
            clinic = cattrs.structure({**json.loads(path.read_text(encoding="utf-8"))}, cls)
            if clinic.logo_png and not clinic.logo.endswith(_END_OF_PNG):
                raise ValueError("the logo is cut short")
            if clinic.time_zone:
                ZoneInfo(clinic.time_zone)
        except FileNotFoundError:
            return cls()
        except (OSError, LookupError, ValueError, TypeError, cattrs.BaseValidationError) as error:
            raise HolterError(
                Text(
                    "Cannot read the clinic's details and settings in {path}; restore that "
                    "file from a backup, or delete it and set them again.",
                    path=path,
                )
            ) from error
        return clinic

    def save(self) -> None:
        with written_whole(_path()) as draft:
            draft.write_text(json.dumps(cattrs.unstructure(self), indent=1), encoding="utf-8")

    @property
    def zone(self) -> str:
        """The time zone of a recording whose file gives none."""
        return self.time_zone or zone_of_this_computer()

    def with_time_zone(self, name: str) -> "Clinic":
        return replace(self, time_zone=known_zone(name) if name.strip() else "")

    @property
    def logo(self) -> bytes:
        return base64.b64decode(self.logo_png)

    @property
    def layouts(self) -> dict[str, ReportLayout]:
        return BUILT_IN_LAYOUTS | self.saved_layouts

    def layout(self, name: str) -> ReportLayout:
        if (known := self._spelling(name)) not in self.layouts:
            choices = ", ".join(self.layouts)
            raise HolterError(
                Text(
                    "There is no report layout “{name}”; choose from {names}.",
                    name=name,
                    names=choices,
                )
            )
        return self.layouts[known]

    def with_layout(self, name: str, layout: ReportLayout | None) -> "Clinic":
        """Save a layout under that name or, with None, forget it."""
        name = self._spelling(name)
        if not name or name in BUILT_IN_LAYOUTS:
            first, second = BUILT_IN_LAYOUTS
            raise HolterError(
                Text(
                    "A layout of your own needs a name other than {first} or {second}.",
                    first=first,
                    second=second,
                )
            )
        if layout is None:
            self.layout(name)
        others = {other: saved for other, saved in self.saved_layouts.items() if other != name}
        return replace(self, saved_layouts=others | ({name: layout} if layout else {}))

    def with_logo(self, path: Path | None) -> "Clinic":
        return replace(self, logo_png=base64.b64encode(_as_png(path)).decode() if path else "")

    def _spelling(self, name: str) -> str:
        name = " ".join(name.split())
        return next((known for known in self.layouts if known.casefold() == name.casefold()), name)


def clinic_changed_at() -> int:
    """When the clinic was last saved, in nanoseconds; zero if it never was."""
    return _path().stat().st_mtime_ns if _path().exists() else 0


def _path() -> Path:
    return user_folder("preferences") / "clinic.json"


def _as_png(path: Path) -> bytes:
    from PIL import Image, ImageOps  # slow to import, and seldom needed

    try:
        with Image.open(path, formats=("PNG", "JPEG")) as picture:
            logo = ImageOps.exif_transpose(picture).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise HolterError(
            Text("Cannot read {path} as a logo; choose a PNG or JPEG file.", path=path)
        ) from error
    logo.thumbnail((_LARGEST_LOGO_PX, _LARGEST_LOGO_PX))
    logo.save(png := io.BytesIO(), "PNG")
    return png.getvalue()
