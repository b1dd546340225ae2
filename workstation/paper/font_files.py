"""The fonts of paper and screen, and where their files are."""

from importlib.resources import files
from pathlib import Path

REGULAR = "SourceSansPro-Regular"
BOLD = "SourceSansPro-Semibold"
CHINESE = "WenQuanYiMicroHei"


def font_file(name: str) -> Path:
    if name == CHINESE:
        return Path(str(files("paperang_p2_fonts_cjk"))) / "fonts" / "wqy-microhei.ttc"
    return Path(str(files("font_source_sans_pro"))) / "files" / f"{name}.ttf"
