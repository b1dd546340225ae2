"""Puts a report into a folder, from which a hospital's system collects it."""

import os
import re
from pathlib import Path

from workstation.atomic import require_writable, written_whole
from workstation.clinic.connections import Connections, Destination
from workstation.clinic.outgoing import Outgoing
from workstation.errors import HolterError
from workstation.language import Text

_LONGEST_PART = 64  # bytes: three of these fit a file name
_ID_CHARACTERS = 12


def deliver(report: Outgoing, destination: Destination, _own: Connections) -> str:
    """Write the PDF into the folder, and say what it is called."""
    target = _existing(destination) / file_name(report)
    with written_whole(target) as draft:
        draft.write_bytes(report.pdf)
    return Text("The file is {name}.", name=target.name)


def check(destination: Destination, _own: Connections) -> str:
    """Say that the folder can be written to, or raise `HolterError`."""
    require_writable(_existing(destination))
    return Text("{path} can be written to.", path=destination.address)


def file_name(report: Outgoing) -> str:
    """The name of the PDF. A report always gets the same, so a second copy replaces the first."""
    state = f"correction{report.version - 1}" if report.is_correction else "final"
    parts = map(_part, (report.patient.id, report.order.number))
    return "_".join(("holter", *parts, state, report.filing.report_id[:_ID_CHARACTERS])) + ".pdf"


def _part(identifier: str) -> str:
    """An identifier escaped as in a URL, or empty if too long: a cut one might be another's."""
    written = re.sub(
        r"[^A-Za-z0-9.-]",
        lambda found: "".join(f"%{byte:02X}" for byte in found[0].encode(errors="replace")),
        identifier,
    )
    return written if len(written) <= _LONGEST_PART else ""


def _existing(destination: Destination) -> Path:
    """The folder, which must exist: one made in place of an unmounted share would reach nobody."""
    if not os.path.isdir(destination.address):  # noqa: PTH112  (Path's raises where access is denied)
        raise HolterError(
            Text(
                "Cannot find the folder {path}; check that it is connected.",
                path=destination.address,
            )
        )
    return Path(destination.address)
