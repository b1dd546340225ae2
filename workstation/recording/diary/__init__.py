"""A patient's diary, as people type it: a time and a few words on each line."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from workstation.language import Text, join_text
from workstation.recording.clock import SECONDS_PER_DAY
from workstation.recording.diary.entries import read_entries
from workstation.recording.diary.placing import placed, with_repeated_hour
from workstation.recording.errors import RecordingError
from workstation.recording.model import PatientMark, Recording

__all__ = ["Diary", "read_diary", "with_diary"]

_MOST_LISTED = 5  # line numbers in one warning, to keep it readable
_UNTIMED = Text("left out, for want of a readable time")
_OUTSIDE = Text("left out, as the time is outside the recording")
_DOUBTFUL = Text("put at the first moment that fits; add a date, or am or pm, to be sure")


@dataclass(frozen=True)
class Diary:
    """A diary's entries as patient marks, with warnings about the lines that were unclear."""

    marks: tuple[PatientMark, ...]
    warnings: tuple[str, ...]


def read_diary(
    path: Path,
    recording: Recording,
    day_first: bool | None = None,
    repeated_hour: Sequence[int] = (),
) -> Diary:
    """Read a diary, and place its entries in the recording.

    Times are times of day, unless their heading says elapsed or the recording has no clock. The
    last two arguments are as in `OpenOptions`.
    """
    sheet = read_entries(path)
    clock, sample_count = recording.clock, recording.signal.sample_count
    marks = []
    lines_of = defaultdict[str, list[int]](list, {_UNTIMED: list(sheet.untimed_lines)})
    found = placed(path, sheet, recording, day_first)
    for entry, choices_s in with_repeated_hour(path, found, recording, repeated_hour):
        remarks: list[str] = [_OUTSIDE]
        if choices_s:
            position = min(max(clock.position(choices_s[0]), 0), sample_count - 1)
            marks.append(PatientMark(position, entry.line.text))
            remarks = [*entry.line.remarks, *[_DOUBTFUL] * (len(choices_s) > 1)]
        for remark in dict.fromkeys(remarks):
            lines_of[remark].append(entry.number)
    if not marks:
        raise RecordingError(
            Text(
                "No time in {path} falls within {name}, which runs from {start} to {end}; check "
                'its dates and times, or head times since the start "Elapsed".',
                path=path,
                name=recording.path.name,
                start=clock.full_text(0),
                end=clock.full_text(sample_count),
            )
        )
    warnings = list(sheet.warnings)
    for remark, lines in lines_of.items():
        warnings += _about(lines, remark)
    if clock.start_time is None and not sheet.elapsed:
        warnings.append(
            Text("The recording has no time of day, so diary times count from its start.")
        )
    elif not sheet.elapsed and recording.signal.duration_s > SECONDS_PER_DAY / 2:
        warnings += _about(
            sheet.may_mean_afternoon, Text("read as morning; add pm if that is wrong")
        )
    return Diary(tuple(sorted(marks, key=lambda mark: mark.position)), tuple(warnings))


def with_diary(recording: Recording, path: Path) -> Recording:
    """The recording with the diary's marks and warnings added."""
    diary = read_diary(
        path, recording, recording.options.day_first, recording.options.repeated_hour
    )
    marks = sorted(recording.marks + diary.marks, key=lambda mark: mark.position)
    return replace(recording, marks=tuple(marks), warnings=recording.warnings + diary.warnings)


def _about(lines: Sequence[int], remark: str) -> list[str]:
    """One warning that makes the remark about these lines; none if there is no line."""
    if len(lines) < 2:
        return [Text("Diary line {line:d}: {remark}.", line=line, remark=remark) for line in lines]
    listed, more = join_text(", ", map(str, lines[:_MOST_LISTED])), len(lines) - _MOST_LISTED
    if more > 0:
        return [
            Text(
                "Diary lines {lines} and {more:d} more: {remark}.",
                lines=listed,
                more=more,
                remark=remark,
            )
        ]
    return [Text("Diary lines {lines}: {remark}.", lines=listed, remark=remark)]
