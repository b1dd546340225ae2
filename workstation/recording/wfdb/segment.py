"""One header's signals. An ordinary record is a single segment."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from workstation.arrays import Floats
from workstation.language import Text
from workstation.progress import Progress
from workstation.recording.characters import quoted
from workstation.recording.errors import RecordingError
from workstation.recording.file_bytes import pieces, scale_into
from workstation.recording.wfdb import DEFAULT_COUNTS_PER_MV
from workstation.recording.wfdb.header import NO_FILE, Header
from workstation.recording.wfdb.signal_files import SignalFile, open_signal_file

_NULL_FORMAT = 0
_CHECKSUM_MODULUS = 1 << 16


class Segment:
    """Reads one segment's signals.

    Only the files that hold the wanted signals are opened, so a lost side channel does no harm.
    """

    def __init__(self, header: Header, wanted: Sequence[int]) -> None:
        self.header = header
        self.warnings: list[str] = []
        self._places: dict[int, tuple[SignalFile, slice]] = {}
        lines = header.signals
        stored = [index for index in wanted if lines[index].format != _NULL_FORMAT]
        for name in dict.fromkeys(lines[index].file_name for index in stored):
            if name != NO_FILE:
                members = [index for index, line in enumerate(lines) if line.file_name == name]
                file = open_signal_file(self._find(name), [lines[index] for index in members])
                for index, columns in zip(members, file.columns, strict=True):
                    if index in stored:
                        self._places[index] = file, columns
        self.files = list(dict.fromkeys(file for file, _ in self._places.values()))

    def read_into(self, rows: Sequence[tuple[int, Floats]], start: int, stop: int) -> None:
        """Fill each signal's row with these frames in its own unit; NaN where there are none."""
        lines = self.header.signals
        together: dict[tuple[SignalFile, int], list[tuple[int, Floats]]] = {}
        for index, row in rows:
            if index in self._places:
                key = self._places[index][0], lines[index].skew_frames
                together.setdefault(key, []).append((index, row.reshape(stop - start, -1)))
            else:
                row.fill(np.nan)
        for (file, skew), targets in together.items():
            held = min(file.frames, self.header.frames or file.frames) - skew
            for first, last in pieces(start, min(stop, held), 2 * file.frame_samples):
                counts = file.counts(first + skew, last + skew)
                for index, frames in targets:
                    scale_into(
                        frames[first - start : last - start],
                        counts[:, self._places[index][1]],
                        lines[index].baseline,
                        1 / (lines[index].gain or DEFAULT_COUNTS_PER_MV),
                        file.missing,
                    )
            for _, frames in targets:
                frames[max(0, held - start) :] = np.nan

    def wrong_checksums(self, progress: Progress) -> Iterator[int]:
        """The signals whose samples do not add up as the header says."""
        frames, lines = self.header.frames, self.header.signals
        for file in self.files:
            sums = {
                index: -checksum
                for index, (own_file, _) in self._places.items()
                if own_file is file and (checksum := lines[index].checksum) is not None
            }
            if not sums or frames is None or file.frames < frames:
                continue
            for first, last in pieces(0, frames, 2 * file.frame_samples):
                counts = file.counts(first, last)
                for index in sums:
                    sums[index] += int(counts[:, self._places[index][1]].sum(dtype=np.int16))
                progress(last / frames)
            yield from (index for index, total in sums.items() if total % _CHECKSUM_MODULUS)

    def _find(self, name: str) -> Path:
        header, path = self.header, self.header.beside(name)
        if path.is_file():
            return path
        # People rename a record's files, but not the names inside its header.
        renamed = header.path.with_name(header.path.stem + path.suffix)
        alone = {line.file_name for line in header.signals} == {name}
        if alone and renamed != header.path and renamed.is_file():
            self.warnings.append(
                Text(
                    "The header names {missing_name}, which is missing; {name} is read.",
                    missing_name=quoted(name),
                    name=renamed.name,
                )
            )
            return renamed
        raise RecordingError(
            Text(
                "{path} needs the signal file {name}, which is missing; "
                "copy it into the same folder.",
                path=header.path,
                name=quoted(name, 80),
            )
        )
