"""Beats, RR intervals, episodes and the hourly table as CSV."""

import csv
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

import numpy as np

from workstation.analysis import Label
from workstation.arrays import Floats, Integers
from workstation.atomic import written_whole
from workstation.progress import Progress, unreported
from workstation.recording import Clock
from workstation.spreadsheets import inert
from workstation.study.beat_types import BeatType
from workstation.study.exports import records
from workstation.study.exports.records import Record, Value
from workstation.study.findings import Findings, Verdict
from workstation.study.study import Study

_LETTERS = np.array([label.letter for label in Label])
_TYPES = np.array([one.name.lower() if one else "" for one in BeatType])
_TIME_HEADINGS = ("sample", "time_s", "clock_time")
_BLOCK_ROWS = 20_000


class Table(Enum):
    BEATS = "beats"
    RR = "rr"
    EPISODES = "episodes"
    HOURLY = "hourly"


@dataclass(frozen=True)
class _Content:
    headings: Sequence[str]
    rows: Iterable[Iterable[Value]]
    is_ascii: bool = True


def write_table(study: Study, table: Table, path: Path, progress: Progress = unreported) -> None:
    content = _content(study.findings, table, progress)
    # Without a byte-order mark, a spreadsheet misreads every letter beyond ASCII.
    encoding = "utf-8" if content.is_ascii else "utf-8-sig"
    with (
        written_whole(path) as draft,
        draft.open("w", encoding=encoding, errors="replace", newline="") as file,
    ):
        writer = csv.writer(file)
        writer.writerow(content.headings)
        writer.writerows(content.rows)


def _content(findings: Findings, table: Table, progress: Progress) -> _Content:
    review = findings.review
    if table is Table.BEATS:
        headings = ("label", "template", "confidence", "reviewed", "rr_ms", "rate_bpm", "type")
        return _Content((*_TIME_HEADINGS, *headings), _beats(findings, progress))
    if table is Table.RR:
        headings_of_rr = (*_TIME_HEADINGS, "rr_ms", "from_label", "to_label", "nn")
        return _Content(headings_of_rr, _intervals(findings, progress))
    if table is Table.HOURLY:
        hours = [records.period_record(hour, findings) for hour in findings.hours]
        return _of_records(list(hours[0]), hours)
    standing = (event for event in findings.events if event.verdict is not Verdict.REJECTED)
    return _of_records(records.EVENT_KEYS, [records.event_record(e, review) for e in standing])


def _of_records(headings: Sequence[str], found: Sequence[Record]) -> _Content:
    rows = [[inert(value) for value in record.values()] for record in found]
    return _Content(headings, rows, all(str(value).isascii() for row in rows for value in row))


def _beats(findings: Findings, progress: Progress) -> Iterator[Iterable[Value]]:
    review = findings.review
    beats, checked = review.beats, review.checked
    for rows in _blocks(np.arange(len(beats)), progress):
        letters = _LETTERS[beats.label[rows]]
        yield from zip(
            *_times(review.clock, beats.position[rows]),
            letters.tolist(),
            np.strings.add(letters, beats.template[rows].astype(str)).tolist(),
            _figures(beats.confidence[rows], 3),
            checked[rows].astype(int).tolist(),
            _figures(findings.rr_ms[rows], 2),
            _figures(findings.rate_bpm[rows], 1),
            _TYPES[review.beat_types[rows]].tolist(),
            strict=True,
        )


def _intervals(findings: Findings, progress: Progress) -> Iterator[Iterable[Value]]:
    series = findings.series
    for rows in _blocks(np.flatnonzero(series.linked), progress):
        yield from zip(
            *_times(findings.review.clock, series.position[rows]),
            _figures(series.rr_ms[rows], 2),
            _LETTERS[series.label[rows - 1]].tolist(),
            _LETTERS[series.label[rows]].tolist(),
            np.isfinite(findings.nn_ms[rows]).astype(int).tolist(),
            strict=True,
        )


def _blocks(rows: Integers, progress: Progress) -> Iterator[Integers]:
    for first in range(0, len(rows), _BLOCK_ROWS):
        progress(first / len(rows))
        yield rows[first : first + _BLOCK_ROWS]


def _times(clock: Clock, positions: Integers) -> tuple[Sequence[Value], ...]:
    return (
        positions.tolist(),
        _figures(positions / clock.sampling_rate_hz, records.SECONDS_DIGITS),
        records.clock_times(clock, positions),
    )


def _figures(values: Floats, digits: int) -> list[Value]:
    rounded = values.astype(float).round(digits).tolist()
    return [value if math.isfinite(value) else None for value in rounded]
