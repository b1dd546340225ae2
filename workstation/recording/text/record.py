"""A text file as a `Recording`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from workstation.language import Text
from workstation.progress import Progress, unreported
from workstation.recording.assembly import Source, assembled
from workstation.recording.clock import Clock
from workstation.recording.lead_off import Flag, scan_lead_off
from workstation.recording.limits import check_sampling_rate
from workstation.recording.model import OpenOptions, Recording
from workstation.recording.patient_details import patient_from
from workstation.recording.text.content import LONG_BYTES, Reading, read_content
from workstation.recording.text.drift import Drift
from workstation.recording.text.time_column import find_start
from workstation.recording.text.time_line import placed_rows, sampling_rate, with_changes_of_hour
from workstation.recording.text.timing import Timing
from workstation.recording.zones import IN_UTC


def open_text(
    path: Path,
    options: OpenOptions,
    progress: Progress,
    *,
    preview: bool = False,
    as_released: bool = False,
) -> Recording:
    """Open a text file. `Reading` explains the last two arguments."""
    if not (preview or as_released) and path.stat().st_size > LONG_BYTES:
        open_text(path, options, unreported, preview=True)  # a refusal need not wait for the end
    content = read_content(path, Reading(options, preview, as_released), progress)
    choice, timing = content.choice, content.timing
    rate_hz, warnings = sampling_rate(
        path, content, options.sampling_rate_hz, as_released=as_released
    )
    check_sampling_rate(path, rate_hz)
    start = find_start(content.columns, content.preamble, options.day_first)
    clock = Clock(rate_hz, start.time, start.date, start.utc_offset_s, content.changes)
    if timing and not as_released:
        timing, clock = with_changes_of_hour(timing, clock)
    drift = timing.drift if timing and not options.sampling_rate_hz else None
    warnings += _timing_warnings(timing, drift) if timing else ()
    warnings += [IN_UTC] * (clock.utc_offset_s == 0 and not clock.changes)
    every = placed_rows(path, content.table, timing, drift, rate_hz)
    lead_count = len(choice.indices)
    leads = _columns(every, slice(lead_count))
    signal = assembled(path, choice, [rate_hz] * len(choice.channel_names), lambda _: leads)
    flags = [
        Flag(choice.channel_names[index], _columns(every, slice(column, column + 1)), rate_hz)
        for column, index in enumerate(choice.lead_off, lead_count)
    ]
    return Recording(
        path=path,
        files=(path,),
        format=Text("Text", context="file format"),
        signal=signal,
        clock=clock,
        patient=patient_from(content.preamble.pairs, options.day_first),
        warnings=(*content.warnings, *warnings, *choice.warnings, *start.warnings),
        channel_names=choice.channel_names,
        pending_scan=partial(scan_lead_off, flags, signal),
        retimed=content.reordered or drift is not None,
    )


def _timing_warnings(timing: Timing, drift: Drift | None) -> Iterator[Text]:
    if drift:
        low_hz, high_hz = drift.rates_hz
        yield Text(
            "The sampling rate moves between {low_hz:.1f} and {high_hz:.1f} Hz, so the "
            "samples are interpolated to their stamped times.",
            low_hz=low_hz,
            high_hz=high_hz,
        )
    if timing.stutters:
        yield Text(
            "Many short gaps follow each other. Either samples were lost there, or the "
            "sampling rate was lower; beats there may be missed or mistimed."
        )
    if timing.steps_back:
        yield Text(
            "The file's times step back {count:d} times. Its rows are kept in order, "
            "so times of day after the first step may be wrong.",
            count=timing.steps_back,
        )


def _columns(source: Source, wanted: slice) -> Source:
    return replace(source, reader=lambda start, stop: source.reader(start, stop)[wanted])
