"""Scores a study, or bare beats and episodes, against a reference, for work on the engine."""

import tempfile
from collections.abc import Iterable
from pathlib import Path

from workstation import __version__
from workstation.analysis import Analysis, AnalysisSettings, Beats, Episode
from workstation.analysis.measurement import Measurements
from workstation.evaluation.annotations import Annotations, read_annotations
from workstation.evaluation.comparators.period import LEARNING_S, Period
from workstation.evaluation.comparators.record import Comparison, compare
from workstation.recording import Recording, open_recording
from workstation.study import Study
from workstation.study.exports import write_annotations


def score(
    record: Path, beats: Beats, episodes: Iterable[Episode] = (), learning_s: float = LEARNING_S
) -> Comparison:
    """Compare with the `.atr` file of a WFDB record, which is named without an extension."""
    recording = open_recording(record)
    rate_hz = recording.signal.sampling_rate_hz
    return compare(
        read_annotations(record.with_name(f"{record.name}.atr"), rate_hz),
        exported(study_of(recording, beats, episodes)),
        Period.of(rate_hz, recording.signal.sample_count, learning_s),
    )


def study_of(recording: Recording, beats: Beats, episodes: Iterable[Episode]) -> Study:
    """A study of these labels alone, with the factory settings and no measurements."""
    analysis = Analysis(
        __version__,
        AnalysisSettings(),
        beats,
        tuple(sorted(episodes, key=lambda episode: episode.span)),
        ((),) * len(recording.signal.leads),
        (),
        Measurements(),
    )
    return Study(recording, analysis, test_mode=True)


def exported(study: Study) -> Annotations:
    """What a third party reads in the study's annotation file."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.auto"
        write_annotations(study, path)
        return read_annotations(path, study.recording.signal.sampling_rate_hz)
