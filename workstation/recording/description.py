"""A recording in plain data, as `holter info --json` and the exported findings give it."""

from collections.abc import Iterable
from typing import Any

from workstation.language import Text
from workstation.recording.model import Recording
from workstation.recording.spans import Span


def describe(recording: Recording, gaps: Iterable[Span]) -> dict[str, Any]:
    """The recording's details, under keys that scripts depend on."""
    signal, clock = recording.signal, recording.clock
    leads = [lead.name for lead in signal.leads]
    uncalibrated = [lead.name for lead in signal.leads if not lead.calibrated]
    warnings = list(recording.warnings)
    if uncalibrated:
        warnings.append(
            Text(
                "UNCALIBRATED: the file gives no scale for {names}; if you know it, give it with "
                "--unit.",
                names=", ".join(uncalibrated),
            )
        )
    return {
        "format": recording.format,
        "sampling_rate_hz": signal.sampling_rate_hz,
        "channels": leads,
        "uncalibrated_channels": uncalibrated,
        "other_channels": [name for name in recording.channel_names if name not in leads],
        "duration_s": signal.duration_s,
        "start": clock.start_text,
        "time_zone": clock.zone or None,
        "utc_offset_s": clock.utc_offset_s,
        "clock_changes": [
            {"time_s": clock.seconds(position), "shift_s": change.shift_s}
            for position, change in clock.placed_changes.items()
            if position < signal.sample_count
        ],
        "gaps": [
            {"start_s": clock.seconds(gap.start), "duration_s": clock.seconds(gap.length)}
            for gap in gaps
        ],
        "marks": [
            {"time_s": clock.seconds(mark.position), "text": mark.text} for mark in recording.marks
        ],
        "simulated": recording.simulated,
        "warnings": warnings,
    }
