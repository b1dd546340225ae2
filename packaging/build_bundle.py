"""Builds dist/holter, a folder that runs with no Python installed. See docs/installation.md."""

import shutil
import sys
from pathlib import Path

from PyInstaller.__main__ import run as run_pyinstaller
from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

ROOT = Path(__file__).resolve().parents[1]
BUILD, DIST = ROOT / "build", ROOT / "dist"
ICON = ROOT / "resources" / "icons" / "holter.svg"


def rendered_icon() -> Path:
    """PyInstaller makes the icon of Windows or macOS from a PNG file."""
    reader = QImageReader(str(ICON))
    reader.setScaledSize(QSize(512, 512))
    path = BUILD / "holter.png"
    BUILD.mkdir(exist_ok=True)
    if not reader.read().save(str(path)):
        sys.exit(f"Cannot render {ICON}: {reader.errorString()}.")
    return path


def main() -> None:
    rendered_icon()
    recipe = ROOT / "packaging" / "holter.spec"
    run_pyinstaller([str(recipe), "--noconfirm", f"--distpath={DIST}", f"--workpath={BUILD}"])
    if sys.platform == "linux":
        for extra in (*(ROOT / "packaging" / "linux").iterdir(), ICON):
            shutil.copy(extra, DIST / "holter")
    print(DIST / "holter")


if __name__ == "__main__":
    main()
