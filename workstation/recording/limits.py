"""The largest and smallest recordings that open. They are checked before a sample is read."""

from pathlib import Path

from workstation.recording.clock import SECONDS_PER_DAY
from workstation.recording.errors import RecordingError

MIN_SAMPLING_RATE_HZ = 100
MAX_SAMPLING_RATE_HZ = 10_000
MAX_DAYS = 31
MAX_DURATION_S = MAX_DAYS * SECONDS_PER_DAY
MAX_CHANNELS = 512
MAX_LEADS = 12
CUT_SHORT = "The file is cut short"
"""How the warning begins for a file that holds less than its header declares."""


def check_sampling_rate(path: Path, rate_hz: float) -> None:
    if rate_hz > MAX_SAMPLING_RATE_HZ:
        raise RecordingError(
            f"{path} is sampled at {rate_hz:,.10g} Hz, above the limit of "
            f"{MAX_SAMPLING_RATE_HZ:,} Hz; export it at a lower rate."
        )
    if not rate_hz >= MIN_SAMPLING_RATE_HZ:
        raise RecordingError(
            f"{path} is sampled at {rate_hz:g} Hz, too slowly to show a QRS; "
            f"export it at {MIN_SAMPLING_RATE_HZ} Hz or more."
        )


def check_duration(path: Path, duration_s: float, *, error: float = 0) -> None:
    """`error` is the share by which an estimate may be too long."""
    if not duration_s * (1 - error) <= MAX_DURATION_S:
        days = duration_s / SECONDS_PER_DAY
        length = f"about {days:,.3g}" if error else f"{days:,.6g}"
        raise RecordingError(
            f"{path} spans {length} days, above the limit of {MAX_DAYS} days; export it in parts."
        )


def check_channel_count(path: Path, count: int) -> None:
    if count > MAX_CHANNELS:
        raise RecordingError(
            f"{path} has {count:,} channels, above the limit of {MAX_CHANNELS}; "
            "export the ECG leads alone."
        )


def check_column_count(path: Path, count: int) -> None:
    if count > MAX_CHANNELS + 1:
        raise RecordingError(
            f"{path} has {count:,} columns, above the limit of {MAX_CHANNELS} and one for the "
            "time; export the ECG leads alone, with one sample a line."
        )


def no_samples(path: Path) -> RecordingError:
    return RecordingError(f"{path} holds no samples; copy or export the recording again.")


def length_warning(held: int, declared: int, rate_hz: float) -> str:
    """For a file whose header gives another number of samples per lead than it holds."""
    return (
        f"{CUT_SHORT if held < declared else 'The file is longer than its header says'}: "
        f"it holds {round(held / rate_hz, 3):.12g} s ({held} samples per lead), "
        f"and its header declares {round(declared / rate_hz, 3):.12g} s ({declared})."
    )
