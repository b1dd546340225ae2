"""Cuts a recording into the pieces that are analysed one at a time."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from workstation.analysis.perception.conditioning import rate_ratio
from workstation.analysis.perception.detection.detector import FRAME
from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.recording.spans import Span, runs_of

CHUNK_S = 600  # long enough to learn a patient's beats, short enough to follow posture
_MARGIN_S = 24  # filters settle and every beat has its neighbours
_BEYOND_S = 2  # the first and last beats get whole windows


@dataclass(frozen=True)
class Chunk:
    """A piece of the recording that is analysed by itself."""

    own: Span
    """The samples that this chunk gives results for."""
    read: Span
    """`own` with its margins, which may lie beyond the recording."""
    samples_per_working: float

    def positions(self, centres: Floats | Integers) -> Floats:
        """Convert working samples of the chunk to samples of the recording."""
        return np.asarray(centres * self.samples_per_working + self.read.start, dtype=np.float64)

    def frame_edges(self, frames: int) -> Positions:
        """The positions in the recording at which the frames begin, and the last one ends."""
        return np.round(self.positions(np.arange(frames + 1.0) * FRAME)).astype(np.int64)

    def own_spans(self, frames: Mask, min_frames: int = 1) -> tuple[Span, ...]:
        """The runs of at least `min_frames` true frames, as spans of the recording within `own`."""
        runs = runs_of(frames)
        edges = np.round(self.positions(runs[runs[:, 1] - runs[:, 0] >= min_frames] * FRAME))
        own = np.clip(edges, self.own.start, self.own.stop).astype(np.int64).tolist()
        return tuple(Span(start, stop) for start, stop in own if start < stop)


def chunks_of(sample_count: int, sampling_rate_hz: float) -> list[Chunk]:
    """Cut the recording into chunks of equal length, whose frames all lie on one grid."""
    ratio = rate_ratio(sampling_rate_hz)
    grid = ratio.denominator * FRAME
    count = max(round(sample_count / sampling_rate_hz / CHUNK_S), 1)
    edges = [sample_count * number // count // grid * grid for number in range(count)]
    margin, beyond = (math.ceil(s * sampling_rate_hz / grid) * grid for s in (_MARGIN_S, _BEYOND_S))
    end = sample_count + beyond
    return [
        Chunk(
            Span(start, stop),
            Span(max(start - margin, -beyond), math.ceil(min(stop + margin, end) / grid) * grid),
            float(1 / ratio),
        )
        for start, stop in pairwise([*edges, sample_count])
    ]
