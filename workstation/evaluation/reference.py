"""A record's reference labels, and what they are able to judge."""

from dataclasses import dataclass
from pathlib import Path

from workstation.errors import HolterError
from workstation.evaluation.annotations import (
    PACED_SYMBOLS,
    RHYTHM,
    VF_END,
    VF_ONSET,
    Annotation,
    Annotations,
    read_annotations,
)
from workstation.evaluation.comparators.episodes import rhythm_spans
from workstation.evaluation.comparators.period import Period
from workstation.evaluation.comparators.st import signals_named
from workstation.evaluation.figures import BEAT_TOPICS, Topic
from workstation.language import Text
from workstation.recording.wfdb.header import Header

_OVERHANG_S = 1.0  # some databases close an episode just after the last sample
_LONGEST_SILENCE_S = 60  # a shorter limit would warn of true pauses at the end of a record
EARLY_END = Text(
    "The reference's labels stop over a minute before the record ends, so every test beat after "
    "them counts as false."
)


@dataclass(frozen=True)
class Reference:
    annotations: Annotations
    topics: frozenset[Topic]
    """The topics that the file has labels for. VF always counts: no label means no VF."""
    st_misnumbered: bool
    """Whether an ST label names a signal that the record lacks."""
    notes: tuple[str, ...]
    start: int
    """Where its labels begin. Those of the AHA database leave out the learning period."""

    @property
    def paced(self) -> bool:
        return any(beat.symbol in PACED_SYMBOLS for beat in self.annotations.beats)


def read_reference(path: Path, header: Header, period: Period, signal_count: int) -> Reference:
    duration_s = period.stop / period.sampling_rate_hz
    annotations = read_annotations(path, period.sampling_rate_hz, header.frame_rate_hz, duration_s)
    if not annotations.rows:
        raise HolterError(Text("{path} holds no label; fetch or write it again.", path=path))
    beats = annotations.beats
    if overhangs(annotations, period):
        raise HolterError(
            Text(
                "{path} labels beats beyond the end of the samples; check that the signal file is "
                "whole and belongs to these labels.",
                path=path,
            )
        )
    topics, notes = {Topic.VF}, []
    if beats:
        topics |= BEAT_TOPICS
    else:
        annotations = _with_vf_marks(annotations, period)
        notes.append(Text("The reference labels no beats; its VF is read from the rhythm labels."))
    if any(row.symbol == RHYTHM for row in annotations.rows):
        topics.add(Topic.AF)
    if st_signals := signals_named(annotations):
        topics.add(Topic.ST)
    misnumbered = any(signal >= signal_count for signal in st_signals)
    if misnumbered:
        notes.append(Text("The reference's ST labels name a signal that the record does not have."))
    if ends_early(annotations, period):
        notes.append(EARLY_END)
    late = annotations.rows[0].position >= period.start - period.match_window
    if late:
        notes.append(Text("The reference begins at minute 5, and so do the key findings."))
    return Reference(
        annotations, frozenset(topics), misnumbered, tuple(notes), period.start if late else 0
    )


def overhangs(annotations: Annotations, period: Period) -> bool:
    """Whether the file labels beats after the record's end."""
    last = annotations.beats[-1].position if annotations.beats else 0
    return last > period.stop + _OVERHANG_S * period.sampling_rate_hz


def ends_early(annotations: Annotations, period: Period) -> bool:
    """Whether the labels stop long before the record does, with no mark of VF or shutdown."""
    if not annotations.rows or not (last := annotations.rows[-1]).beat_class:
        return False
    return period.stop - last.position > _LONGEST_SILENCE_S * period.sampling_rate_hz


def _with_vf_marks(annotations: Annotations, period: Period) -> Annotations:
    """Add the VF marks [ and ] to a file that has only the rhythm labels (VF, (VFL or (VFIB."""
    if any(row.symbol == VF_ONSET for row in annotations.rows):
        return annotations
    marks = [
        mark
        for span in rhythm_spans(annotations, ("(VF",), period.stop)
        for mark in (Annotation(span.start, VF_ONSET), Annotation(span.stop, VF_END))
    ]
    return Annotations.of([*annotations.rows, *marks])
