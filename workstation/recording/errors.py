"""Why a recording or a diary does not open."""

from workstation.errors import HolterError


class RecordingError(HolterError):
    """A file cannot be read as an ECG recording."""


class DetailsNeeded(RecordingError):
    """The file lacks a detail that `OpenOptions` can give: its rate, or which leads are ECG."""

    def __init__(self, message: str, channel_names: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.channel_names = channel_names


class DateOrderNeeded(RecordingError):
    """A date such as 01/02/2026 can be read in two ways, and nothing else settles which."""


class RepeatedHourNeeded(RecordingError):
    """A diary has entries in the hour that comes twice when the clocks go back."""

    def __init__(self, message: str, entries: tuple[str, ...]) -> None:
        super().__init__(message)
        self.entries = entries
        """The time and the text of each."""
