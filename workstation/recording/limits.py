"""The largest and smallest recordings that open. They are checked before a sample is read."""

from pathlib import Path

from workstation.language import Text
from workstation.recording.clock import SECONDS_PER_DAY
from workstation.recording.errors import RecordingError

MIN_SAMPLING_RATE_HZ = 100  # any slower, and a QRS has too few samples
MAX_SAMPLING_RATE_HZ = 10_000  # fast enough for the standards' pacemaker pulse of 0.1 ms
# The limits of days and channels keep a damaged header from claiming unbounded time or memory.
MAX_DAYS = 31
MAX_DURATION_S = MAX_DAYS * SECONDS_PER_DAY
MAX_CHANNELS = 512
MAX_LEADS = 12  # a full standard ECG
CUT_SHORT = "The file is cut short"  # stays English: it is compared, and never shown
"""How `length_warning` begins, in English, for a file that holds less than its header declares."""


def check_sampling_rate(path: Path, rate_hz: float) -> None:
    if rate_hz > MAX_SAMPLING_RATE_HZ:
        raise RecordingError(
            Text(
                "{path} is sampled at {rate_hz:,.10g} Hz, above the limit of {limit:,} Hz; export "
                "it at a lower rate.",
                path=path,
                rate_hz=rate_hz,
                limit=MAX_SAMPLING_RATE_HZ,
            )
        )
    if not rate_hz >= MIN_SAMPLING_RATE_HZ:
        raise RecordingError(
            Text(
                "{path} is sampled at {rate_hz:g} Hz, too slowly to show a QRS; export it at "
                "{limit} Hz or more.",
                path=path,
                rate_hz=rate_hz,
                limit=MIN_SAMPLING_RATE_HZ,
            )
        )


def check_duration(path: Path, duration_s: float, *, error: float = 0) -> None:
    """Refuse a recording that is too long.

    `error` is the share by which an estimate may be over.
    """
    if not duration_s * (1 - error) <= MAX_DURATION_S:
        days = duration_s / SECONDS_PER_DAY
        if error:
            raise RecordingError(
                Text(
                    "{path} spans about {days:,.3g} days, above the limit of {limit} days; "
                    "export it "
                    "in parts.",
                    path=path,
                    days=days,
                    limit=MAX_DAYS,
                )
            )
        raise RecordingError(
            Text(
                "{path} spans {days:,.6g} days, above the limit of {limit} days; "
                "export it in parts.",
                path=path,
                days=days,
                limit=MAX_DAYS,
            )
        )


def check_channel_count(path: Path, count: int) -> None:
    if count > MAX_CHANNELS:
        raise RecordingError(
            Text(
                "{path} has {count:,} channels, above the limit of {limit}; export the ECG leads "
                "alone.",
                path=path,
                count=count,
                limit=MAX_CHANNELS,
            )
        )


def check_column_count(path: Path, count: int) -> None:
    if count > MAX_CHANNELS + 1:
        raise RecordingError(
            Text(
                "{path} has {count:,} columns, above the limit of {limit} and one for the time; "
                "export the ECG leads alone, with one sample a line.",
                path=path,
                count=count,
                limit=MAX_CHANNELS,
            )
        )


def no_samples(path: Path) -> RecordingError:
    return RecordingError(
        Text("{path} holds no samples; copy or export the recording again.", path=path)
    )


def length_warning(held: int, declared: int, rate_hz: float) -> str:
    """The warning for a file that holds more or fewer samples per lead than its header declares."""
    held_s, declared_s = round(held / rate_hz, 3), round(declared / rate_hz, 3)
    if held < declared:
        return Text(
            "The file is cut short: it holds {held_s:.12g} s ({held:d} samples per lead), and "
            "its header declares {declared_s:.12g} s ({declared:d}).",
            held_s=held_s,
            held=held,
            declared_s=declared_s,
            declared=declared,
        )
    return Text(
        "The file is longer than its header says: it holds {held_s:.12g} s ({held:d} "
        "samples per lead), and its header declares {declared_s:.12g} s ({declared:d}).",
        held_s=held_s,
        held=held,
        declared_s=declared_s,
        declared=declared,
    )
