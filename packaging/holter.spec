# The PyInstaller recipe that build_bundle.py runs.
import sys
import tomllib
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

root = Path(SPECPATH).parent
project = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))
wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
# The models, icons and manual go where the wheel has them.
resources = [
    (str(path), str(target / path.parent.relative_to(root / source)))
    for source, target in wheel["sources"].items()
    for path in (root / source).rglob("*")
    if path.is_file() and path.suffix not in (".py", ".pyc")
]
fonts = ("font_source_sans_pro", "justmytype_intl_cjk")
scipy_parts = ("fft", "ndimage", "signal", "special")
icon = str(root / "build" / "holter.png")

found = Analysis(
    [str(root / "workstation" / "__main__.py")],
    pathex=[str(root)],
    datas=resources + [file for package in fonts for file in collect_data_files(package)],
    # The commands and SciPy's parts are imported by name, at their first use.
    hiddenimports=[*collect_submodules("workstation"), *fonts, *(f"scipy.{part}" for part in scipy_parts)],
    excludes=["matplotlib", "mypy", "onnx", "pytest", "sklearn", "tkinter", "torch"],
)
modules = PYZ(found.pure)


def program(name, console):
    return EXE(modules, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon)


# On Windows and macOS one program cannot both print to a terminal and start without one.
programs = [program("holter", console=True)]
if sys.platform != "linux":
    programs.append(program("Holter workstation", console=False))
folder = COLLECT(*programs, found.binaries, found.datas, name="holter")
if sys.platform == "darwin":
    study_type = {"CFBundleTypeName": "Holter study", "CFBundleTypeExtensions": ["holter"]}
    BUNDLE(
        folder,
        name="Holter workstation.app",
        icon=icon,
        info_plist={"CFBundleDocumentTypes": [study_type]},
    )
