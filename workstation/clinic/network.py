"""What DICOM and HL7 share: TLS, and a plain sentence for each way that a connection fails."""

import socket
import ssl
from collections.abc import Iterator
from contextlib import contextmanager

from workstation.clinic.connections import Destination
from workstation.errors import HolterError


def tls_context(destination: Destination) -> ssl.SSLContext | None:
    """It always verifies the server's certificate and host name. None stands for no TLS."""
    if not destination.tls:
        return None
    file, needed = destination.ca_file, "the authority's certificate"
    try:
        context = ssl.create_default_context(cafile=file or None)
        if file := destination.certificate_file:
            needed = "a certificate and its key, without a password,"
            context.load_cert_chain(file, password="")  # else OpenSSL asks on the terminal
    except (OSError, ValueError) as error:
        raise HolterError(f"Cannot read {needed} from {file}; choose a PEM file.") from error
    return context


def reach(destination: Destination) -> None:
    """Connect and hang up. Raises `HolterError`, with the cause, if that fails."""
    context, place = tls_context(destination), (destination.host, destination.port)
    with explained(destination), socket.create_connection(place, destination.timeout_s) as plain:
        if context:
            context.wrap_socket(plain, server_hostname=destination.host).close()


@contextmanager
def explained(destination: Destination) -> Iterator[None]:
    """Turn a failure of the network into a `HolterError`."""
    try:
        yield
    except (OSError, EOFError, UnicodeError) as error:  # the last is of a malformed host name
        raise failure(destination, error) from error


def failure(destination: Destination, error: Exception) -> HolterError:
    address = destination.address
    match error:
        case ssl.SSLCertVerificationError():
            why = error.verify_message.rstrip(".")
            return HolterError(
                f"The certificate of {address} is not trusted ({why}); "
                "check the host name, and the authority's certificate."
            )
        case ssl.SSLError():
            return HolterError(
                f"TLS with {address} failed ({error.reason or error}); check that this port "
                "uses TLS, and whether it asks for our certificate."
            )
        case socket.gaierror() | UnicodeError():
            return HolterError(f"The host of {address} is not known; check its name.")
        case ConnectionRefusedError():
            return HolterError(
                f"{address} refused the connection; check the port, and that its server is running."
            )
        case TimeoutError():
            return HolterError(
                f"{address} did not answer within {destination.timeout_s:g} s; try again, or set "
                "a longer timeout."
            )
        case ConnectionError() | EOFError():
            return HolterError(
                f"The connection to {address} was lost before it answered; try again, and check "
                "whether it uses TLS."
            )
    cause = getattr(error, "strerror", None) or error
    return HolterError(f"Cannot reach {address} ({cause}); check the network and the address.")
