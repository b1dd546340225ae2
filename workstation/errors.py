"""The failures that a user is told about."""


class HolterError(Exception):
    """Its message is one sentence that names the file, the cause and the remedy."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that calls it."""
