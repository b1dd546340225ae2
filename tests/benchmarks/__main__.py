"""Runs every benchmark, or those named: python -m tests.benchmarks FOLDER [NAME ...]

FOLDER keeps the long records and the results' files. docs/development.md says what is needed.
"""

import compileall
import os
import subprocess
import sys
from pathlib import Path

import workstation

SCREEN = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1920x1080x24"]


def commands(folder):
    def run(module, *arguments):
        return [sys.executable, "-m", f"{__package__}.{module}", *map(str, arguments)]

    return {
        "engine": [run("engine", folder)],
        "window": [[*SCREEN, *run("window", folder, days)] for days in (1, 14)],
        "study": [run("study", folder, days) for days in (1, 14)],
        "list": [[*SCREEN, *run("study_list", folder)]],
        "paper": [run("paper", folder)],
        "formats": [run("formats", folder)],
        "unseen": [run("unseen")],
    }


def main(arguments):
    if not arguments or not set(arguments[1:]) <= set(commands(Path())):
        sys.exit(f"{__doc__}\nThe names are {', '.join(commands(Path()))}.")
    folder = Path(arguments[0]).absolute()
    folder.mkdir(parents=True, exist_ok=True)
    compileall.compile_dir(Path(workstation.__file__).parent, quiet=1)  # as pip does on installing
    environment, failed = os.environ | {"QT_QPA_PLATFORM": "xcb"}, []
    for name in arguments[1:] or commands(folder):
        print(f"\n## {name}\n", flush=True)
        if any(subprocess.call(command, env=environment) for command in commands(folder)[name]):
            failed.append(name)
    sys.exit(f"These failed: {', '.join(failed)}." if failed else 0)


if __name__ == "__main__":
    main(sys.argv[1:])
