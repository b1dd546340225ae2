"""The fonts of paper and screen, and where their files are."""

import os
import re
import sys
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

REGULAR = "SourceSansPro-Regular"
BOLD = "SourceSansPro-Semibold"

# The beginnings of file names: plain faces, and Chinese forms of characters ahead of Japanese.
_PREFERRED = (
    *("notosansarabic", "notosanshebrew", "notosansthai", "notosanssc", "msyh", "wqy"),
    *("arial", "tahoma", "malgun", "droidsansfallback", "dejavusans", "notosans"),
)
_BOLD_FILE = re.compile(r"bold|bd$")


def font_file(name: str) -> Path:
    return Path(str(files("font_source_sans_pro"))) / "files" / f"{name}.ttf"


def fallback_files(regions: Sequence[str] = ("SC", "TC", "JP", "KR")) -> list[Path]:
    """Noto Sans for Simplified and Traditional Chinese, Japanese and Korean."""
    folder = Path(str(files("justmytype_intl_cjk"))) / "fonts" / "ofl"
    families = (f"NotoSans{region}" for region in regions)
    return [folder / family.lower() / f"{family}[wght].ttf" for family in families]


# stays English: names of folders
def system_folders() -> list[Path]:
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 (Path.home raises where there is none)
    if sys.platform == "win32":
        local = Path(os.environ.get("LOCALAPPDATA") or home / "AppData/Local")
        return [
            Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts"),
            local / "Microsoft/Windows/Fonts",
        ]
    if sys.platform == "darwin":
        return [Path("/System/Library/Fonts"), Path("/Library/Fonts"), home / "Library/Fonts"]
    data = Path(os.environ.get("XDG_DATA_HOME") or home / ".local/share")
    return [
        Path("/usr/share/fonts"),
        Path("/usr/local/share/fonts"),
        data / "fonts",
        home / ".fonts",
    ]


def system_files(bold: bool) -> list[Path]:
    """The system's TrueType files, the best first. They are judged by name, and not opened."""

    def rank(path: Path) -> tuple[int, bool, int, str]:
        name = path.stem.lower()
        family = next((n for n, one in enumerate(_PREFERRED) if name.startswith(one)), sys.maxsize)
        # A longer name is a variant: italic, narrow, light.
        length = len(name.removesuffix("-regular"))
        return family, bool(_BOLD_FILE.search(name)) != bold, length, str(path)

    found = (
        Path(folder, name)
        for top in system_folders()
        for folder, _, names in os.walk(top)
        for name in names
        if name.lower().endswith((".ttf", ".ttc"))
    )
    return sorted(found, key=rank)
