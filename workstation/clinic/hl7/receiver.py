"""Hands a report to an HL7 receiver over MLLP, and reads its acknowledgement."""

import asyncio

import hl7
from hl7.mllp import InvalidBlockError, open_hl7_connection

from workstation.clinic.connections import Connections, Destination
from workstation.clinic.hl7.message import control_id, message_of
from workstation.clinic.network import explained, reach, tls_context
from workstation.clinic.outgoing import Outgoing
from workstation.errors import HolterError
from workstation.language import Text

_ACCEPTING = ("AA", "CA")  # by the application, or into the receiver's safe storage
_LONGEST_REASON = 300  # characters of a rejection that are kept, as the list shows them


def deliver(report: Outgoing, receiver: Destination, own: Connections) -> str:
    """Send the report. Raises `HolterError` unless the receiver accepts this very message."""
    message = message_of(report, receiver, own).encode(errors="replace")
    try:
        with explained(receiver):
            answer = asyncio.run(_exchange(message, receiver)).decode(errors="replace")
        # Some receivers end their segments as lines of text.
        parsed = hl7.parse("\r".join(filter(None, answer.replace("\n", "\r").split("\r"))))
        _, code, acknowledged, *said = map(str, parsed.segment("MSA"))
    # The parser has no one kind of error for text that is not HL7.
    except (
        InvalidBlockError,
        hl7.ParseException,
        LookupError,
        ValueError,
        AssertionError,
    ) as error:
        raise HolterError(
            Text(
                "The answer of {name} is no HL7 acknowledgement; check the port.",
                name=receiver.address,
            )
        ) from error
    if code not in _ACCEPTING:
        errors = [str(field) for one in parsed if str(one[0]) == "ERR" for field in one[1:]]
        reason = ", ".join(filter(None, (code, *said[:1], *errors)))[:_LONGEST_REASON]
        raise HolterError(
            Text(
                "{name} rejected the report ({error_name}); tell its administrator.",
                name=receiver.address,
                error_name=reason,
            )
        )
    if acknowledged != control_id(report):
        raise HolterError(
            Text(
                "{name} acknowledged a different message; tell its administrator.",
                name=receiver.address,
            )
        )
    return ""


def check(receiver: Destination, _own: Connections) -> str:
    """Say that the receiver takes connections, or raise `HolterError`."""
    reach(receiver)
    return Text(
        "{name} takes connections. HL7 has no test message, so none was sent.",
        name=receiver.address,
    )


async def _exchange(message: bytes, receiver: Destination) -> bytes:
    context = tls_context(receiver)
    async with asyncio.timeout(receiver.timeout_s):
        reader, writer = await open_hl7_connection(receiver.host, receiver.port, ssl=context)
    try:
        writer.writeblock(message)
        async with asyncio.timeout(receiver.timeout_s):
            return bytes(await reader.readblock())
    finally:
        writer.transport.abort()  # closing would wait for a receiver that has stopped reading
        await asyncio.sleep(0)  # the socket closes on the loop's next turn
