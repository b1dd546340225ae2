"""A WFDB record of one segment or many, as a `Recording`."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from workstation.language import Text, join_text
from workstation.progress import Progress, stage
from workstation.recording.assembly import assembled
from workstation.recording.channels import Channel, LeadChoice, choose_leads
from workstation.recording.characters import field_text
from workstation.recording.clock import Clock
from workstation.recording.errors import RecordingError
from workstation.recording.lead_off import Flag, scan_lead_off
from workstation.recording.limits import check_sampling_rate, length_warning
from workstation.recording.model import OpenOptions, PatientMark, Recording, Scan, both_scans
from workstation.recording.patient_details import patient_from
from workstation.recording.signal import Signal
from workstation.recording.units import millivolts_per
from workstation.recording.wfdb import (
    ALL_ECG_COMMENT,
    DEFAULT_COUNTS_PER_MV,
    DEFAULT_FRAME_RATE_HZ,
    MARKS_EXTENSION,
    SIMULATED_COMMENT,
)
from workstation.recording.wfdb.annotations import decoded
from workstation.recording.wfdb.header import Header, SignalLine, read_header
from workstation.recording.wfdb.segment import Segment
from workstation.recording.wfdb.timeline import Layout, Timeline, layout_of

_PADDING_S = 5  # old signal files were filled up to a whole block
_COMMENT_FIELD = re.compile(r"<?([A-Za-z][A-Za-z ]{0,20})>?: *(.*?)(?= +<?(?:sex|age)>?:|$)", re.I)


def open_wfdb(path: Path, options: OpenOptions) -> Recording:
    header = read_header(path)
    layout = layout_of(header)
    if not layout.channels:
        raise RecordingError(
            Text(
                "{path} describes labels without any signal; open a record that has its samples.",
                path=path,
            )
        )
    frame_rate_hz = header.frame_rate_hz or options.sampling_rate_hz or DEFAULT_FRAME_RATE_HZ
    rates_hz = [frame_rate_hz * line.samples_per_frame for line in layout.channels]
    sensor = "ECG" if ALL_ECG_COMMENT in header.comments else ""
    channels = list(map(partial(_channel, sensor), layout.channels, rates_hz))
    choice = choose_leads(path, channels, options, usually_ecg=True)
    check_sampling_rate(path, max(rates_hz[index] for index in choice.indices))
    if options.unit is not None:
        choice = _per_count(choice, layout.channels)
    timeline = Timeline(layout, choice.indices)
    signal = assembled(path, choice, rates_hz, timeline.source)
    marks, mark_warnings = _marks(path, signal, frame_rate_hz)
    warnings = [
        *header.warnings,
        *layout.warnings,
        *_timing_warnings(header, options, timeline, frame_rate_hz, signal.sampling_rate_hz),
        *(warning for segment in timeline.segments for warning in segment.warnings),
        *choice.warnings,
        *_skew_notes(layout.channels, choice, frame_rate_hz),
        *mark_warnings,
    ]
    files, per_frame = [path], round(signal.sampling_rate_hz / frame_rate_hz)
    for segment in timeline.segments:
        files += [segment.header.path, *(file.path for file in segment.files)]
    flags = list(_flags(layout, choice, rates_hz))
    scans = partial(_verify, timeline.segments), partial(scan_lead_off, flags, signal)
    return Recording(
        path=path,
        files=tuple(dict.fromkeys(files)),
        format="WFDB",
        signal=signal,
        clock=Clock(signal.sampling_rate_hz, header.start_time, header.start_date),
        marks=marks,
        patient=patient_from(
            pair for line in header.comments for pair in _COMMENT_FIELD.findall(line[:200])
        ),
        warnings=tuple(warnings),
        simulated=any(line.startswith(SIMULATED_COMMENT) for line in header.comments),
        channel_names=choice.channel_names,
        pending_scan=partial(both_scans, *scans),
        files_in=lambda start, stop: timeline.files_in(start // per_frame, stop // per_frame),
    )


def _channel(sensor: str, line: SignalLine, rate_hz: float) -> Channel:
    counts_only = line.gain is None and millivolts_per(line.unit)
    return Channel(line.name, "" if counts_only else line.unit, rate_hz, sensor)


def _flags(layout: Layout, choice: LeadChoice, rates_hz: Sequence[float]) -> Iterator[Flag]:
    for index in choice.lead_off:
        line = layout.channels[index]
        with suppress(RecordingError):  # a side channel whose file is lost does no harm
            source = Timeline(layout, [index]).source([index])
            yield Flag(line.name, source, rates_hz[index], 1 / (line.gain or DEFAULT_COUNTS_PER_MV))


def _per_count(choice: LeadChoice, lines: Sequence[SignalLine]) -> LeadChoice:
    """For a lead without a gain, take the user's unit as the size of one count."""
    steps_mv = tuple(
        step_mv if lines[index].gain else step_mv and step_mv * DEFAULT_COUNTS_PER_MV
        for index, step_mv in zip(choice.indices, choice.steps_mv, strict=True)
    )
    return replace(choice, steps_mv=steps_mv)


def _timing_warnings(
    header: Header, options: OpenOptions, timeline: Timeline, frame_rate_hz: float, rate_hz: float
) -> Iterator[str]:
    if not (header.frame_rate_hz or options.sampling_rate_hz):
        yield Text("The header gives no sampling rate, which in WFDB means 250 Hz.")
    held, declared = timeline.held_frames, timeline.declared_frames
    if not declared <= held <= declared + _PADDING_S * frame_rate_hz:
        each = round(rate_hz / frame_rate_hz)
        unread = Text("Only the declared length is read.") if held > declared else ""
        yield join_text(" ", [length_warning(held * each, declared * each, rate_hz), unread])


def _skew_notes(
    lines: Sequence[SignalLine], choice: LeadChoice, frame_rate_hz: float
) -> Iterator[str]:
    for index in choice.indices:
        if frames := lines[index].skew_frames:
            yield (
                Text(
                    "The header declares that {name} was stored {delay_ms:.1f} ms late; this is "
                    "corrected.",
                    name=choice.channel_names[index],
                    delay_ms=1000 * frames / frame_rate_hz,
                )
            )


def _marks(
    header_path: Path, signal: Signal, frame_rate_hz: float
) -> tuple[tuple[PatientMark, ...], tuple[str, ...]]:
    path = header_path.with_suffix(f".{MARKS_EXTENSION}")
    if not path.is_file():
        return (), ()
    file = decoded(path.read_bytes())
    damage = (Text("{name} is damaged, so patient marks may be missing.", name=path.name),)
    if file is None:
        return (), damage
    scale = signal.sampling_rate_hz / (file.sampling_rate_hz or frame_rate_hz)
    marks = (
        PatientMark(round(position * scale), field_text(note))
        for position, note in zip(file.table.position.tolist(), file.table.note, strict=True)
    )
    within = tuple(mark for mark in marks if 0 <= mark.position < signal.sample_count)
    return within, () if file.whole else damage


def _verify(segments: Sequence[Segment], progress: Progress) -> Scan:
    """Read every sample, and warn of checksums that differ from the header's."""
    wrong = [
        # stays English: it stands for a channel's name
        segment.header.signals[index].name or f"signal {index + 1}"
        for done, segment in enumerate(segments)
        for index in segment.wrong_checksums(
            stage(progress, done / len(segments), (done + 1) / len(segments))
        )
    ]
    warning = Text(
        "The checksum of {names} is not the one in the header: the samples may be damaged "
        "or changed.",
        names=", ".join(dict.fromkeys(wrong)),
    )
    return Scan(warnings=(warning,) if wrong else ())
