"""What this user has chosen for this computer, whatever the study."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import cattrs
from PySide6.QtCore import QLocale
from PySide6.QtGui import QGuiApplication

from workstation.atomic import written_whole
from workstation.folders import user_folder
from workstation.language import current_language, languages
from workstation.paper import PaperSize

MM_PER_INCH = 25.4
LOWEST_PX_PER_MM = 1.5
HIGHEST_PX_PER_MM = 12.0

_LETTER_LANDS = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)
_USUAL_DPI = 96
_BELIEVABLE_DPI = (80, 170)  # projectors and virtual screens report any size


@dataclass(frozen=True)
class Preferences:
    dark: bool = False
    calibrated_px_per_mm: float | None = None
    """As measured with a ruler."""
    language: str = ""
    """The window's, from its next start. Empty to follow the system."""

    @classmethod
    def load(cls) -> "Preferences":
        """Read them. A missing or damaged file gives the defaults, as they are easy to set."""
        try:
            loaded = cattrs.structure(json.loads(_path().read_text(encoding="utf-8")), cls)
        except (OSError, ValueError, TypeError, cattrs.BaseValidationError):
            return cls()
        scale = loaded.calibrated_px_per_mm
        believable = scale is None or LOWEST_PX_PER_MM <= scale <= HIGHEST_PX_PER_MM
        return replace(
            loaded,
            calibrated_px_per_mm=scale if believable else None,
            language=loaded.language if loaded.language in languages() else "",
        )

    def save(self) -> None:
        with written_whole(_path()) as draft:
            draft.write_text(json.dumps(asdict(self), indent=2), encoding="utf-8")

    @property
    def px_per_mm(self) -> float:
        """As calibrated, or else as the screen reports it, if that is believable."""
        if self.calibrated_px_per_mm:
            return self.calibrated_px_per_mm
        dpi = QGuiApplication.primaryScreen().physicalDotsPerInch()
        lowest, highest = _BELIEVABLE_DPI
        return (dpi if lowest <= dpi <= highest else _USUAL_DPI) / MM_PER_INCH


def preferred_paper() -> PaperSize:
    """The paper chosen last, or else that of the user's country."""
    with suppress(OSError, ValueError):
        return PaperSize(_paper_path().read_text(encoding="utf-8").strip())
    return PaperSize.LETTER if QLocale.system().territory() in _LETTER_LANDS else PaperSize.A4


def remember_paper(paper: PaperSize) -> None:
    with written_whole(_paper_path()) as draft:
        draft.write_text(paper.value, encoding="utf-8")


def paper_language() -> str:
    """The language chosen last for paper and for the draft conclusion, or else the window's."""
    with suppress(OSError, ValueError):
        if (code := _paper_language_path().read_text(encoding="utf-8").strip()) in languages():
            return code
    return current_language()


def remember_paper_language(language: str) -> None:
    with written_whole(_paper_language_path()) as draft:
        draft.write_text(language, encoding="utf-8")


def _paper_language_path() -> Path:
    return user_folder("preferences") / "paper-language.txt"


def _paper_path() -> Path:
    return user_folder("preferences") / "paper.txt"


def _path() -> Path:
    return user_folder("preferences") / "window.json"
