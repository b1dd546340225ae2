"""A study's beats, rhythms and ST as the WFDB annotations that bxb, rxr and epicmp read."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from enum import IntEnum
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from workstation.analysis import EpisodeKind, Label
from workstation.analysis.episodes import spans_of
from workstation.arrays import Floats
from workstation.atomic import written_whole
from workstation.recording import Span
from workstation.recording.protection import Protected
from workstation.recording.spans import inside, merged
from workstation.recording.wfdb.annotations import (
    ALL_SIGNALS_UNREADABLE,
    BEAT_SYMBOLS,
    SYMBOLS,
    AnnotationTable,
    Row,
)
from workstation.study.beat_types import BeatType
from workstation.study.findings import RhythmKind
from workstation.study.ranges import NOT_ANALYSED
from workstation.study.study import Study

_CODE_OF_LABEL = np.array(
    [SYMBOLS.index(symbols[0]) for symbols in BEAT_SYMBOLS.values()], dtype=np.uint8
)
_CODE_OF_TYPE = np.array([SYMBOLS.index(one.wfdb_code[0] or "N") for one in BeatType])
_SUBTYPE_OF_TYPE = np.array([one.wfdb_code[1] for one in BeatType])
RHYTHM_NOTES = {
    RhythmKind.AF: "(AFIB",
    RhythmKind.FLUTTER: "(AFL",
    RhythmKind.SECOND_DEGREE_BLOCK: "(BII",
    RhythmKind.COMPLETE_BLOCK: "(B3",
    RhythmKind.SVT: "(SVTA",
    RhythmKind.JUNCTIONAL: "(NOD",
    RhythmKind.IDIOVENTRICULAR: "(IVR",
    RhythmKind.VT: "(VT",
    RhythmKind.PACED: "(P",
}
_DOUBTFUL_ASYSTOLE = EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS
_ST_SIGNALS = 2  # the comparison programs read no more in a beat's note


class _Turn(IntEnum):
    """The order of marks that fall on one sample."""

    SHUTDOWN_ENDS = 0
    EPISODE_ENDS = 1
    EPISODE_STARTS = 2
    EXTREMUM = 3


class _Shutdown:
    """The time that was not analysed. bxb misjudges its length if any mark lies within it."""

    def __init__(self, spans: Sequence[Span], sample_count: int) -> None:
        self._last = sample_count - 1
        self.spans = merged(Span(span.start, min(span.stop, self._last)) for span in spans)
        self._starts = [span.start for span in self.spans]

    def around(self, position: int) -> Span:
        """The stretch that strictly holds this position; else an empty one at the position."""
        index = bisect_left(self._starts, position) - 1
        if index >= 0 and position < self.spans[index].stop:
            return self.spans[index]
        return Span(position, position)

    def trimmed(self, span: Span) -> Span:
        """With both ends in analysed time. Its length is not positive if nothing is left."""
        return Span(self.around(span.start).stop, self.around(min(span.stop, self._last)).start)


def write_annotations(study: Study, path: Path) -> None:
    """Write a WFDB annotation file. Its bytes depend on no name, date, language or machine."""
    content = _annotations(study).encoded(study.recording.signal.sampling_rate_hz)
    with written_whole(path, Protected.LABELS) as draft:
        draft.write_bytes(content)


def _annotations(study: Study) -> AnnotationTable:
    episodes = study.review.episodes
    unanalysed = spans_of(episodes, EpisodeKind.UNREADABLE, EpisodeKind.UNLABELLED)
    fibrillation = spans_of(episodes, EpisodeKind.VENTRICULAR_FIBRILLATION)
    shutdown = _Shutdown(unanalysed, study.recording.signal.sample_count)
    marks = [(_Turn.SHUTDOWN_ENDS, Row(span.stop, "~")) for span in shutdown.spans]
    for span in map(shutdown.trimmed, fibrillation):
        if span.length > 0:
            marks += [(_Turn.EPISODE_STARTS, Row(span.start, "["))]
            marks += [(_Turn.EPISODE_ENDS, Row(span.stop, "]"))]
    marks += _rhythm_marks(study, shutdown)
    marks += _st_marks(study, shutdown)

    beats = study.review.beats
    kept = (beats.label != Label.ARTEFACT) & ~inside(beats.position, unanalysed + fibrillation)
    beats, types = beats[kept], study.review.beat_types[kept]
    codes = np.where(types, _CODE_OF_TYPE[types], _CODE_OF_LABEL[beats.label])
    notes = _st_notes(study.findings.st.deviations_at(beats.position)[:_ST_SIGNALS])
    return AnnotationTable.joined(
        AnnotationTable.of_rows(row for _, row in sorted(marks)),
        AnnotationTable.at(beats.position, codes, notes, _SUBTYPE_OF_TYPE[types]),
        AnnotationTable.of_rows(
            Row(span.start, "~", subtype=ALL_SIGNALS_UNREADABLE) for span in shutdown.spans
        ),
    )


def _rhythm_marks(study: Study, shutdown: _Shutdown) -> Iterator[tuple[_Turn, Row]]:
    silent = set(spans_of(study.review.episodes, *NOT_ANALYSED, _DOUBTFUL_ASYSTOLE))
    named: list[tuple[Span, str]] = []
    for rhythm in study.findings.rhythms:
        if note := RHYTHM_NOTES.get(rhythm.kind):
            span = rhythm.span
            if named and named[-1][1] == note:
                between = Span(named[-1][0].stop, span.start)
                if not between.length or between in silent:  # a rhythm outlasts noise within it
                    span = Span(named.pop()[0].start, span.stop)
            named.append((span, note))
    trimmed = ((shutdown.trimmed(span), note) for span, note in named)
    rhythms = [(span, note) for span, note in trimmed if span.length > 0]
    onsets = {span.start for span, _ in rhythms}
    for span, note in rhythms:
        yield _Turn.EPISODE_STARTS, Row(span.start, "+", note)
        if span.stop not in onsets:
            yield _Turn.EPISODE_ENDS, Row(span.stop, "+", "(N")


def _st_marks(study: Study, shutdown: _Shutdown) -> Iterator[tuple[_Turn, Row]]:
    for episode in study.findings.st_episodes:
        span = shutdown.trimmed(episode.span)
        if span.length > 0:
            name = f"ST{episode.lead}{'+' if episode.is_elevation else '-'}"
            extremum = min(max(episode.extremum_position, span.start), span.stop - 1)
            extremum_note = f"A{name}{abs(round(episode.extremum_uv))}"
            yield _Turn.EPISODE_STARTS, Row(span.start, "s", f"({name}")
            yield _Turn.EXTREMUM, Row(shutdown.around(extremum).start, "s", extremum_note)
            yield _Turn.EPISODE_ENDS, Row(span.stop, "s", f"{name})")


def _st_notes(deviations_uv: Floats) -> NDArray[np.bytes_]:
    """A note on every beat (EC38 5.2.14), or on none if nothing was measured.

    A note cannot say "not measured", so a signal keeps its last value, and is 0 before its first.
    """
    measured = np.isfinite(deviations_uv)
    if not measured.any():
        return np.zeros(measured.shape[1], dtype="S1")
    latest = np.maximum.accumulate(np.where(measured, np.arange(measured.shape[1]), 0), axis=1)
    held = np.take_along_axis(deviations_uv, latest, axis=1)[: 1 + int(measured[1:].any())]
    whole_uv = np.rint(np.nan_to_num(held)).astype(np.int64)
    changed = np.append(True, np.diff(whole_uv).any(axis=0))
    texts = [" ".join(map(str, beat)) for beat in whole_uv[:, changed].T.tolist()]
    return np.asarray(np.array(texts, dtype="S")[np.cumsum(changed) - 1])
