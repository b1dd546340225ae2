"""The failures that a user is told about."""


class HolterError(Exception):
    """A failure that the user can mend.

    Its message is one sentence, as a `Text`, that names the file, the cause and the remedy.
    """


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that calls it."""
