"""The formats of signal(5): a file's bytes become counts, one row per frame."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

import numpy as np

from workstation.arrays import Integers
from workstation.language import Text
from workstation.recording.errors import RecordingError
from workstation.recording.file_bytes import Bytes, int24, read_bytes
from workstation.recording.wfdb.header import SignalLine


def _format_212(content: Bytes) -> Integers:
    # Each sample lies within two adjacent bytes of a triple, so both are read as whole words.
    pairs = len(content) // 3
    first = np.ndarray(pairs, "<i2", content, 0, 3).copy()
    second = np.ndarray(pairs, ">i2", content, 1, 3).astype(np.int16)
    counts = np.empty((pairs, 2), dtype=np.int16)
    counts[:, 0] = first << 4 >> 4
    counts[:, 1] = second >> 4 & -256 | second & 255
    return counts.ravel()


def _format_310(content: Bytes) -> Integers:
    low, high = content.view("<u2").astype(np.int32).reshape(-1, 2).T
    return _ten_bits(low >> 1, high >> 1, low >> 11 | high >> 11 << 5)


def _format_311(content: Bytes) -> Integers:
    words = content.view("<i4")
    return _ten_bits(words, words >> 10, words >> 20)


def _ten_bits(*columns: Integers) -> Integers:
    return np.stack(columns, axis=1).astype(np.int16).ravel() << 6 >> 6


@dataclass(frozen=True)
class _Packing:
    bits: int
    block_bytes: int
    block_samples: int
    unpack: Callable[[Bytes], Integers]


_DIFFERENCES = 8
_PACKINGS = {
    _DIFFERENCES: _Packing(8, 1, 1, lambda content: content.view(np.int8)),
    16: _Packing(16, 2, 1, lambda content: content.view("<i2")),
    24: _Packing(24, 3, 1, int24),
    32: _Packing(32, 4, 1, lambda content: content.view("<i4")),
    61: _Packing(16, 2, 1, lambda content: content.view(">i2")),
    80: _Packing(8, 1, 1, lambda content: (content ^ 0x80).view(np.int8)),
    160: _Packing(16, 2, 1, lambda content: content.view("<i2") ^ -0x8000),
    212: _Packing(12, 3, 2, _format_212),
    310: _Packing(10, 4, 3, _format_310),
    311: _Packing(10, 4, 3, _format_311),
}
_FLAC_FORMATS = (508, 516, 524)


class SignalFile:
    """A file of samples.

    It is a series of frames, and each holds every signal's samples in turn.
    """

    frames: int
    missing: int | None
    """The count that stands for no sample."""

    def __init__(self, path: Path, lines: Sequence[SignalLine]) -> None:
        self.path = path
        self._lines = lines
        edges = list(accumulate((line.samples_per_frame for line in lines), initial=0))
        self.columns = list(map(slice, edges, edges[1:]))
        self.frame_samples = edges[-1]

    def counts(self, start: int, stop: int) -> Integers:
        raise NotImplementedError


class _PackedFile(SignalFile):
    def __init__(self, path: Path, lines: Sequence[SignalLine]) -> None:
        super().__init__(path, lines)
        self._packing = packing = _PACKINGS[lines[0].format]
        self._size = max(0, path.stat().st_size - lines[0].offset)
        samples = self._size * packing.block_samples // packing.block_bytes
        if lines[0].format == 310 and self._size % 4 == 3:
            samples -= 1  # the second sample reaches into the fourth byte
        self.frames = samples // self.frame_samples
        self.missing = -(1 << packing.bits - 1)

    def counts(self, start: int, stop: int) -> Integers:
        packing, samples = self._packing, (stop - start) * self.frame_samples
        first_block, skipped = divmod(start * self.frame_samples, packing.block_samples)
        offset = first_block * packing.block_bytes
        length = -(-(skipped + samples) // packing.block_samples) * packing.block_bytes
        content = read_bytes(
            self.path, self._lines[0].offset + offset, min(length, self._size - offset)
        )
        if len(content) < length:  # the last block may be partly written
            content = np.pad(content, (0, length - len(content)))
        return packing.unpack(content)[skipped : skipped + samples].reshape(-1, self.frame_samples)


class _DifferenceFile(_PackedFile):
    """Format 8, which stores differences.

    A sample is the sum of all before it, so the sums are cached at intervals as the file is read.
    """

    _INTERVAL_SAMPLES = 1 << 18

    def __init__(self, path: Path, lines: Sequence[SignalLine]) -> None:
        super().__init__(path, lines)
        self.missing = None
        self._interval = max(1, self._INTERVAL_SAMPLES // self.frame_samples)
        self._levels = [np.array([line.first_value for line in lines], dtype=np.int64)]
        self._lock = threading.Lock()

    def counts(self, start: int, stop: int) -> Integers:
        known = start // self._interval
        with self._lock:
            for passed in range(len(self._levels) - 1, known):
                steps = super().counts(passed * self._interval, (passed + 1) * self._interval)
                sums = [steps[:, columns].sum(dtype=np.int32) for columns in self.columns]
                self._levels.append(self._levels[-1] + sums)
        counts = super().counts(known * self._interval, stop).astype(np.int64)
        for columns, level in zip(self.columns, self._levels[known], strict=True):
            counts[:, columns] = level + counts[:, columns].cumsum().reshape(len(counts), -1)
        return counts[start - known * self._interval :]


class _FlacFile(SignalFile):
    def __init__(self, path: Path, lines: Sequence[SignalLine]) -> None:
        import soundfile  # loads a C library

        super().__init__(path, lines)
        self._each = lines[0].samples_per_frame
        self.missing = -(1 << lines[0].format - 500 - 1)
        try:
            with path.open("rb") as file, soundfile.SoundFile(file) as stream:
                bits = {"PCM_S8": 8, "PCM_16": 16, "PCM_24": 24}.get(stream.subtype)
                fits = stream.format == "FLAC" and stream.channels == len(lines)
                declared = max(0, stream.frames - lines[0].offset) // self._each
        except soundfile.SoundFileError as error:
            raise self._damaged() from error
        if bits is None or not fits or {line.samples_per_frame for line in lines} != {self._each}:
            raise self._damaged()
        self._spare_bits = 32 - bits
        self.frames = self._readable_frames(declared)

    def counts(self, start: int, stop: int) -> Integers:
        import soundfile

        try:
            with self.path.open("rb") as file, soundfile.SoundFile(file) as stream:
                stream.seek(self._lines[0].offset + start * self._each)
                samples = stream.read((stop - start) * self._each, dtype="int32", always_2d=True)
        except (soundfile.SoundFileError, OSError) as error:
            raise self._damaged() from error
        if len(samples) != (stop - start) * self._each:
            raise self._damaged()
        by_frame = (samples >> self._spare_bits).reshape(stop - start, self._each, -1)
        return np.asarray(by_frame.swapaxes(1, 2).reshape(stop - start, -1))

    def _readable_frames(self, declared: int) -> int:
        """How many frames can be read.

        A stream that is cut short still declares its whole length.
        """
        readable, beyond, trial = 0, declared + 1, declared
        while trial > readable:
            try:
                self.counts(trial - 1, trial)
                readable = trial
            except RecordingError:
                beyond = trial
            trial = (readable + beyond) // 2
        return readable

    def _damaged(self) -> RecordingError:
        return RecordingError(
            Text(
                "{path} is not the FLAC stream that its header describes; copy or export the "
                "recording again.",
                path=self.path,
            )
        )


def open_signal_file(path: Path, lines: Sequence[SignalLine]) -> SignalFile:
    number = lines[0].format
    if number not in (*_PACKINGS, *_FLAC_FORMATS) or any(line.format != number for line in lines):
        formats = "/".join(sorted({str(line.format) for line in lines}))
        raise RecordingError(
            Text(
                "{path} is said to be in signal format {formats}, which WFDB does not define; "
                "export the recording again in format 16.",
                path=path,
                formats=formats,
            )
        )
    if number in _FLAC_FORMATS:
        return _FlacFile(path, lines)
    return (_DifferenceFile if number == _DIFFERENCES else _PackedFile)(path, lines)
