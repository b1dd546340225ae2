"""Opens what a user names: a study, or a recording to analyse."""

import os
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

from workstation.analysis import Beats, Label, analyze
from workstation.checksums import sha256_of
from workstation.errors import HolterError
from workstation.language import Text
from workstation.progress import Progress, stage, unreported
from workstation.recording import Clock, Recording, RecordingError, open_recording
from workstation.recording.diary import read_diary, with_diary
from workstation.recording.labels import read_labels
from workstation.recording.model import OpenOptions
from workstation.recording.opening import as_first_released
from workstation.recording.zones import in_zone
from workstation.study.clinic import Clinic
from workstation.study.details import Details
from workstation.study.edits import AddMarks
from workstation.study.errors import (
    EditRefused,
    RecordingChanged,
    RecordingMoved,
    SignatureBroken,
    StudyError,
)
from workstation.study.events import SAME_EDGE_S
from workstation.study.existing_labels import adopt_labels
from workstation.study.library import place_for
from workstation.study.storage import Fingerprint, Origin, StudyFile, is_study
from workstation.study.study import Study

_READING_SHARE = 0.1  # of the progress bar
_MOST_ASTRAY = 0.2  # even at 120 bpm, 40 % of a stranger's labels miss every beat


@dataclass(frozen=True)
class Home:
    """Where a recording's study is in the user's folder, or will be."""

    path: Path
    fingerprint: Fingerprint

    @classmethod
    def of(cls, recording: Recording, labels: Path | None = None) -> "Home":
        """Find the place by the content of the recording, all of which is read."""
        fingerprint = Fingerprint.of(recording)
        return cls(
            place_for(recording, fingerprint, _digest(labels) if labels else ""), fingerprint
        )


def open_source(
    path: Path | str,
    options: OpenOptions | None = None,
    *,
    diary: Path | None = None,
    labels: Path | None = None,
    progress: Progress = unreported,
    details: Details | None = None,
) -> Study:
    """Open a study, or analyse a recording, to print or export it.

    Nothing is locked or written: edits stay in memory.
    """
    path = Path(path)
    if not is_study(path):
        recording = open_recording(path, options, progress=stage(progress, 0, _READING_SHARE))
        rest = stage(progress, _READING_SHARE, 1)
        return new_study(recording, diary, labels, progress=rest, details=details)
    _refuse_labels(path, labels)
    study, _ = _load(StudyFile(path.absolute()), None, progress)
    _refuse_other_reading(study, options)
    (details or Details()).apply_to(study)
    _add_diary(study, diary, options)
    return study


def open_for_review(
    source: Path | str | Recording,
    options: OpenOptions | None = None,
    *,
    diary: Path | None = None,
    labels: Path | None = None,
    home: Home | None = None,
    progress: Progress = unreported,
) -> Study:
    """Open a study for editing. A recording's study is found at its `home`, or else made there."""
    with ExitStack() as on_failure:
        if not isinstance(source, Recording) and is_study(Path(source)):
            _refuse_labels(Path(source), labels)
            study = on_failure.enter_context(open_study(source, progress=progress))
            _refuse_other_reading(study, options)
        else:
            reading, rest = stage(progress, 0, _READING_SHARE), stage(progress, _READING_SHARE, 1)
            if not isinstance(source, Recording):
                source = open_recording(source, options, progress=reading, glance=True)
            home = home or Home.of(source, labels)
            if not home.path.exists():
                study = new_study(source.completed(reading), diary, labels, progress=rest)
                study.save_as(home.path, home.fingerprint)
                return study
            study = on_failure.enter_context(_open(home.path, source, progress))
            options = source.options
        _add_diary(study, diary, options)
        on_failure.pop_all()
    return study


def open_study(
    path: Path | str,
    *,
    recording_path: Path | str | None = None,
    read_only: bool = False,
    progress: Progress = unreported,
) -> Study:
    """Open a study file. `recording_path` says where a moved recording is now."""
    path, moved = Path(path).absolute(), Path(recording_path) if recording_path else None
    if not read_only:
        return _open(path, moved, progress)
    study, _ = _load(StudyFile(path), moved, progress)
    study.make_read_only(
        Text("{path} was opened read-only; open it again to make a change.", path=path)
    )
    return study


def new_study(
    recording: Recording,
    diary: Path | None = None,
    labels: Path | None = None,
    *,
    workers: int | None = None,
    progress: Progress = unreported,
    details: Details | None = None,
) -> Study:
    """Analyse a recording. A bad diary or label file is refused before the analysis starts."""
    clinic, details = Clinic.load(), details or Details()
    recording = in_zone(recording, clinic.zone)
    if diary:  # its times are read against the true hook-up time
        timed = replace(recording, clock=details.clock_for(recording.clock))
        recording = replace(with_diary(timed, diary), clock=recording.clock)
    existing = read_labels(labels, recording) if labels else None
    analysis = analyze(recording.signal, workers=workers, progress=progress)
    if labels and existing is not None:
        found, analysis = analysis.beats, adopt_labels(analysis, existing, recording.signal)
        misfit = _misfit(analysis.beats, found, recording.clock, labels)
        recording = replace(recording, warnings=recording.warnings + existing.warnings + misfit)
    labels_file = labels.name if labels else ""
    study = Study(recording, analysis, labels_file=labels_file, settings=clinic.settings)
    details.apply_to(study)
    return study


def _misfit(labelled: Beats, found: Beats, clock: Clock, labels: Path) -> tuple[str, ...]:
    """Warn if the labels seem to be another recording's, which give plausible, wrong findings."""
    positions, reach = (
        labelled.position[labelled.label != Label.ARTEFACT],
        clock.position(SAME_EDGE_S),
    )
    before, after = (
        found.position.searchsorted(positions + shift) for shift in (-reach, reach + 1)
    )
    astray = int((before == after).sum())
    if astray <= _MOST_ASTRAY * len(positions):
        return ()
    return (
        Text(
            "{percent:.0f} % of the labels in {path} lie where the engine sees no beat; "
            "check that they belong to this recording.",
            percent=100 * astray / len(positions),
            path=labels.name,
        ),
    )


def _open(path: Path, recording: Recording | Path | None, progress: Progress) -> Study:
    file = StudyFile(path)
    if not file.lock_if_writable():
        study, _ = _load(file, recording, progress)
        study.make_read_only(
            Text("{path} is read-only; save the study elsewhere to make a change.", path=path)
        )
        return study
    try:
        study, moved = _load(file, recording, progress)
        if moved:
            file.relocate(moved)
    except BaseException:
        file.close()
        raise
    study.attach(file)
    return study


def _load(
    file: StudyFile, recording: Recording | Path | None, progress: Progress
) -> tuple[Study, Origin | None]:
    """The study, and its origin if the recording's place or stamps are no longer those stored."""
    stored, analysis, entries = file.load()
    if recording is None:
        recording, fingerprint = _search(stored, file, progress)
    else:
        recording, fingerprint = _verified(recording, stored, file, progress)
    origin = replace(stored, path=str(recording.path.absolute()), fingerprint=fingerprint)
    try:
        study = Study.restored(recording, analysis, origin, entries)
    except EditRefused as error:
        raise file.damaged() from error
    if not study.signatures_hold:
        raise SignatureBroken(
            file.path,
            Text(
                "{path} is no longer what was signed: its analysis or its journal has been "
                "changed outside the workstation. It was left as it is; restore it from a "
                "backup.",
                path=file.path,
            ),
        )
    study.path = file.path
    return study, origin if origin != stored else None


def _search(origin: Origin, file: StudyFile, progress: Progress) -> tuple[Recording, Fingerprint]:
    """Look where it was, where it was relative to the study, and beside the study."""
    known, folder = Path(origin.path), file.path.parent
    name = PureWindowsPath(origin.path).name  # by either slash: another system may have stored it
    places = (known, folder / origin.relative_path, folder / name)
    failures: list[StudyError] = []
    for place in filter(os.path.isfile, places):
        try:
            return _verified(place, origin, file, progress)
        except RecordingChanged as error:
            failures.append(error)
        except RecordingError as error:
            failures.append(RecordingMoved(file.path, str(error)))
    if failures:
        raise failures[0]
    raise RecordingMoved(
        file.path,
        Text(
            "The recording of {path} is no longer at {recording_path}; put it back or beside "
            "the study, or open the study in the window to locate it.",
            path=file.path,
            recording_path=known,
        ),
    )


def _verified(
    recording: Recording | Path, origin: Origin, file: StudyFile, progress: Progress
) -> tuple[Recording, Fingerprint]:
    if not isinstance(recording, Recording):
        recording = open_recording(recording, origin.options, progress=progress, glance=True)
    fingerprint = Fingerprint.of(recording, origin.fingerprint)
    same_file = fingerprint.digest == origin.fingerprint.digest
    is_text = recording.format == "Text"  # stays English: the format's key
    if same_file and is_text and not origin.fits(recording, fingerprint):
        # The study's beats stand at the samples that it was made with.
        recording = as_first_released(recording, progress)
        fingerprint = Fingerprint.of(recording, fingerprint)
    if not origin.fits(recording, fingerprint):
        raise RecordingChanged(
            file.path,
            Text(
                "{recording_path} is not the recording that {path} was made from, or has "
                "been changed since; restore the original, or analyse this one as a new "
                "study.",
                recording_path=recording.path,
                path=file.path,
            ),
        )
    return recording, fingerprint


def _add_diary(study: Study, path: Path | None, options: OpenOptions | None) -> None:
    if path:
        given = options or OpenOptions()
        day_first = study.original.options.day_first if given.day_first is None else given.day_first
        diary = read_diary(path, study.recording, day_first, given.repeated_hour)
        if not set(diary.marks) <= set(study.review.marks):
            study.apply(AddMarks(diary.marks, diary.warnings))


def _refuse_other_reading(study: Study, options: OpenOptions | None) -> None:
    """Refuse an option that the study cannot follow, or the user would believe that it had."""
    given, own = options or OpenOptions(), study.original.options
    for option, asked, used in (
        ("--leads", given.channels, own.channels),
        ("--rate", given.sampling_rate_hz, own.sampling_rate_hz),
        ("--unit", given.unit, own.unit),
    ):
        if asked and asked != used:
            raise HolterError(
                Text(
                    "{path} keeps its recording as it was first read; leave out {option}, or "
                    "give it with the recording to start another study.",
                    path=study.path,
                    option=option,
                )
            )


def _refuse_labels(study: Path, labels: Path | None) -> None:
    if labels:
        raise HolterError(
            Text(
                "{path} has its labels already; name its recording to start from {labels_path}.",
                path=study,
                labels_path=labels,
            )
        )


def _digest(labels: Path) -> str:
    try:
        return sha256_of(labels)
    except OSError as error:
        raise HolterError(
            Text(
                "Cannot read {path} ({cause}); check its name and folder.",
                path=labels,
                cause=error.strerror,
            )
        ) from error
