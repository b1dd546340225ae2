"""Opens what a user names: a study, or a recording to analyse."""

from pathlib import Path

from workstation.analysis import analyze
from workstation.progress import Progress, unreported
from workstation.recording import open_recording
from workstation.study.study import Study


def open_source(path: Path | str, *, progress: Progress = unreported) -> Study:
    recording = open_recording(path)
    return Study(recording, analyze(recording.signal, progress=progress))
