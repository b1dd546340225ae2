"""Puts a report into a folder, from which a hospital's system collects it."""

import os
import re
from pathlib import Path

from workstation.atomic import require_writable, written_whole
from workstation.clinic.connections import Connections, Destination
from workstation.clinic.outgoing import Outgoing
from workstation.errors import HolterError

_LONGEST_PART = 64  # bytes: three of these fit a file name
_ID_CHARACTERS = 12


def deliver(report: Outgoing, destination: Destination, _own: Connections) -> str:
    target = _existing(destination) / file_name(report)
    with written_whole(target) as draft:
        draft.write_bytes(report.pdf)
    return f"The file is {target.name}."


def check(destination: Destination, _own: Connections) -> str:
    require_writable(_existing(destination))
    return f"{destination.address} can be written to."


def file_name(report: Outgoing) -> str:
    """The same for the same report, so that a second copy replaces the first."""
    state = f"correction{report.version - 1}" if report.is_correction else "final"
    parts = map(_part, (report.patient.id, report.order.number))
    return "_".join(("holter", *parts, state, report.filing.report_id[:_ID_CHARACTERS])) + ".pdf"


def _part(identifier: str) -> str:
    """Written as in a URL. Dropping or cutting characters could give another patient's ID."""
    written = re.sub(
        r"[^A-Za-z0-9.-]",
        lambda found: "".join(f"%{byte:02X}" for byte in found[0].encode(errors="replace")),
        identifier,
    )
    return written if len(written) <= _LONGEST_PART else ""


def _existing(destination: Destination) -> Path:
    """It is never made: a report in the place of an unmounted share would reach nobody."""
    if not os.path.isdir(destination.address):  # noqa: PTH112  (Path's raises where access is denied)
        raise HolterError(
            f"Cannot find the folder {destination.address}; check that it is connected."
        )
    return Path(destination.address)
