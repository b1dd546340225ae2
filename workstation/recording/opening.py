"""Recognises a file by its content, and hands it to its reader."""

import math
from dataclasses import replace
from pathlib import Path

from workstation.arrays import Floats
from workstation.language import Text
from workstation.progress import Progress, unreported
from workstation.recording.amplitude import with_believable_scale
from workstation.recording.characters import is_text
from workstation.recording.edf.header import is_edf
from workstation.recording.edf.record import open_edf
from workstation.recording.errors import RecordingError
from workstation.recording.file_bytes import read_head, unreadable
from workstation.recording.ishne import SIGNAL_MAGIC, open_ishne
from workstation.recording.limits import check_sampling_rate
from workstation.recording.model import OpenOptions, Recording
from workstation.recording.recognition import (
    HEAD_BYTES,
    SUPPORTED,
    foreign_kind,
    header_names,
    is_wfdb_annotation_file,
)
from workstation.recording.watch import Stamp, Watch, stamp_of
from workstation.recording.wfdb.header import is_header
from workstation.recording.wfdb.record import open_wfdb


def open_recording(
    path: Path | str,
    options: OpenOptions | None = None,
    *,
    progress: Progress = unreported,
    glance: bool = False,
) -> Recording:
    """Open any supported file. A WFDB record may be named with or without `.hea`.

    With `glance`, a binary file of any length opens at once. Its checksums, EDF marks and lead-off
    channels are then left for `Recording.completed`.
    """
    path, options = Path(path), options or OpenOptions()
    recording = _opened(path, options, progress, preview=False)
    return recording if glance else recording.completed(progress)


def preview_recording(path: Path, options: OpenOptions) -> Recording:
    """Open just enough to show the start at once. A long text file is not read to its end."""
    return _opened(path, options, unreported, preview=True)


def as_first_released(recording: Recording, progress: Progress) -> Recording:
    """Read a text file again as release 0.1.0 did, for a study that that release made."""
    from workstation.recording.text.record import open_text  # pandas is slow to import

    path, options = recording.path, recording.options
    try:
        read = with_believable_scale(open_text(path, options, progress, as_released=True))
    except OSError as error:
        raise unreadable(path, error) from error
    return _watched(replace(read, options=options, misread=True), {})


def _opened(path: Path, options: OpenOptions, progress: Progress, *, preview: bool) -> Recording:
    if options.sampling_rate_hz is not None:
        check_sampling_rate(path, options.sampling_rate_hz)
    try:
        located = _located(path)
        before = {located: stamp_of(located)}  # reading a text file takes long
        recording = with_believable_scale(_read(located, options, progress, preview))
    except OSError as error:
        raise unreadable(path, error) from error
    warnings = recording.warnings
    rate_hz, given_hz = recording.signal.sampling_rate_hz, options.sampling_rate_hz
    if given_hz and not math.isclose(rate_hz, given_hz, rel_tol=0.01):
        warnings += (
            Text(
                "The file's own rate of {rate_hz:g} Hz is used, not {given_hz:g} Hz.",
                rate_hz=rate_hz,
                given_hz=given_hz,
            ),
        )
    return _watched(replace(recording, options=options, warnings=warnings), before)


def _watched(recording: Recording, before: dict[Path, Stamp]) -> Recording:
    """Make every reading fail if the file has changed since it was opened."""
    watch = Watch({path: before.get(path) or stamp_of(path) for path in recording.files})
    unwatched, files_in = recording.signal.reader, recording.files_in

    def read(start: int, stop: int) -> Floats:
        samples = unwatched(start, stop)
        # Afterwards, so that a change during the reading counts too.
        watch.check(files_in(start, stop) if files_in else None)
        return samples

    return replace(recording, signal=replace(recording.signal, reader=read), watch=watch)


def _located(path: Path) -> Path:
    if path.name and "\0" not in str(path):
        for candidate in (path, path.with_name(f"{path.name}.hea")):
            if candidate.is_file():
                return candidate.parent.resolve() / candidate.name
        if not path.is_dir():
            raise RecordingError(
                Text("Cannot find the recording {path}; check its name and folder.", path=path)
            )
    raise RecordingError(
        Text("{path} is a folder, not a recording; choose a file in it.", path=path)
    )


def _read(path: Path, options: OpenOptions, progress: Progress, preview: bool) -> Recording:
    head = read_head(path, HEAD_BYTES)
    if not head:
        raise RecordingError(
            Text("{path} is empty; copy or export the recording again.", path=path)
        )
    if head.startswith(SIGNAL_MAGIC):
        return open_ishne(path, options)
    if is_edf(head):
        return open_edf(path, options)
    if is_header(path, head):
        return open_wfdb(path, options)
    if header_names(header := path.with_suffix(".hea"), path):
        return open_wfdb(header, options)
    if foreign := foreign_kind(head):
        kind, remedy = foreign
        raise RecordingError(
            Text(
                "{path} is {kind}, not an ECG recording; {remedy}.",
                path=path,
                kind=kind,
                remedy=remedy,
            )
        )
    if is_text(head):
        if path.suffix.lower() == ".hea":  # most likely a damaged header: say what is wrong with it
            return open_wfdb(path, options)
        from workstation.recording.text.record import open_text  # pandas is slow to import

        return open_text(path, options, progress, preview=preview)
    if is_wfdb_annotation_file(path):
        raise RecordingError(
            Text(
                "{path} is a WFDB annotation file, which holds beat labels but no ECG; open its "
                "record, with --labels.",
                path=path,
            )
        )
    remedy = Text("put its .hea header beside it") if path.suffix == ".dat" else SUPPORTED
    raise RecordingError(
        Text("{path} is not in a format that can be read; {remedy}.", path=path, remedy=remedy)
    )
