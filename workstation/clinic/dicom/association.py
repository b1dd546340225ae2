"""One conversation with a DICOM server, and what its silence or refusal means."""

import socket
import ssl
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, cast

from pydicom import Dataset
from pydicom.uid import UID, ExplicitVRLittleEndian, ImplicitVRLittleEndian
from pynetdicom import AE, _config, evt
from pynetdicom.association import Association
from pynetdicom.status import code_to_category

from workstation.clinic.connections import Destination
from workstation.clinic.network import explained, failure, reach, tls_context
from workstation.errors import HolterError
from workstation.language import Text

# The library would otherwise write patients' names to its log.
_config.LOG_REQUEST_IDENTIFIERS = _config.LOG_RESPONSE_IDENTIFIERS = False


@dataclass
class Conversation:
    """An open association, with its socket and the time of the last answer."""

    server: Destination
    tls: ssl.SSLContext | None
    association: Association = field(init=False)
    link: socket.socket = field(init=False)
    connected: bool = False
    heard_at: float = field(default_factory=time.monotonic)

    def status(self, response: Dataset) -> int:
        """The response's code. It is empty after a timeout or a lost connection, which raises."""
        if "Status" not in response:  # stays English: a DICOM keyword
            raise self.silence()
        self.heard_at = time.monotonic()
        return int(response.Status)

    def silence(self) -> HolterError:
        """The error for a server that has stopped answering."""
        timed_out = time.monotonic() - self.heard_at >= self.server.timeout_s
        return failure(self.server, TimeoutError() if timed_out else EOFError())

    def wrap_socket(self, plain: socket.socket, **options: Any) -> socket.socket:  # noqa: ANN401
        """Replaces a TLS context's method, to keep the socket: the library may leave it open."""
        self.link = self.tls.wrap_socket(plain, **options) if self.tls else plain
        return self.link

    def opened(self, _event: evt.Event) -> None:
        self.connected = True
        # Left as the library sets it, a write to a server that has stopped reading never returns.
        self.link.settimeout(self.server.timeout_s)


@contextmanager
def conversation(server: Destination, own_title: str, service: UID) -> Iterator[Conversation]:
    """Open an association. Raises `HolterError` unless the server agrees to that service."""
    client, talk = AE(own_title), Conversation(server, tls_context(server))
    client.connection_timeout = client.acse_timeout = server.timeout_s
    client.dimse_timeout = client.network_timeout = server.timeout_s
    client.add_requested_context(service, [ExplicitVRLittleEndian, ImplicitVRLittleEndian])
    with explained(server):
        talk.association = association = client.associate(
            server.host,
            server.port,
            ae_title=server.ae_title,
            tls_args=(cast(ssl.SSLContext, talk), server.host),
            evt_handlers=[(evt.EVT_CONN_OPEN, talk.opened)],
        )
    with talk.link:
        if not association.is_established:
            raise _not_established(talk, own_title, service)
        try:
            yield talk
        except BaseException as error:
            hung_up = isinstance(error, RuntimeError) and not association.is_established
            association.abort()
            if hung_up:
                raise talk.silence() from error
            raise
        association.release()


def status_text(response: Dataset, meanings: dict[int, tuple[str, str]]) -> str:
    """A response's code, with its meaning in DICOM's own English and the server's comment."""
    code = int(response.Status)
    meaning = meanings.get(code, ("", ""))[1] or code_to_category(code)
    comment = response.get("ErrorComment", "")
    said = f"{code:04X}, {meaning}: {comment}" if comment else f"{code:04X}, {meaning}"
    return Text("status {status_name}", status_name=said)


def _not_established(talk: Conversation, own_title: str, service: UID) -> HolterError:
    server, association = talk.server, talk.association
    if association.is_rejected and (answer := association.acceptor.primitive):
        return HolterError(
            Text(
                "{name} rejected the connection ({error_name}); check its AE title, and that "
                "it knows ours, {own_name}.",
                name=server.address,
                error_name=answer.reason_str,
                own_name=own_title,
            )
        )
    if association.rejected_contexts:
        return HolterError(
            Text(
                "{name} does not offer “{service}”; have that turned on there, or check the "
                "address.",
                name=server.address,
                service=service.name,
            )
        )
    silence = talk.silence()
    if not talk.connected and time.monotonic() - talk.heard_at < server.timeout_s:
        reach(server)  # the library only logs why it could not connect, so this finds the cause
    return silence
