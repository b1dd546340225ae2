"""What DICOM and HL7 share: TLS, and a plain sentence for each way that a connection fails."""

import socket
import ssl
from collections.abc import Iterator
from contextlib import contextmanager

from workstation.clinic.connections import Destination
from workstation.errors import HolterError
from workstation.language import Text


def tls_context(destination: Destination) -> ssl.SSLContext | None:
    """The TLS settings, or None for no TLS. They always verify the certificate and host name."""
    if not destination.tls:
        return None
    try:
        context = ssl.create_default_context(cafile=destination.ca_file or None)
    except (OSError, ValueError) as error:
        raise HolterError(
            Text(
                "Cannot read the authority's certificate from {path}; choose a PEM file.",
                path=destination.ca_file,
            )
        ) from error
    try:
        if file := destination.certificate_file:
            context.load_cert_chain(file, password="")  # else OpenSSL asks on the terminal
    except (OSError, ValueError) as error:
        raise HolterError(
            Text(
                "Cannot read a certificate and its key, without a password, from {path}; choose "
                "a PEM file.",
                path=file,
            )
        ) from error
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
    """The error that tells the user the cause of a network failure, and the remedy."""
    address = destination.address
    match error:
        case ssl.SSLCertVerificationError():
            why = error.verify_message.rstrip(".")
            return HolterError(
                Text(
                    "The certificate of {name} is not trusted ({error_name}); check the host "
                    "name, and the authority's certificate.",
                    name=address,
                    error_name=why,
                )
            )
        case ssl.SSLError():
            return HolterError(
                Text(
                    "TLS with {name} failed ({error_name}); check that this port uses TLS, "
                    "and whether it asks for our certificate.",
                    name=address,
                    error_name=error.reason or error,
                )
            )
        case socket.gaierror() | UnicodeError():
            return HolterError(
                Text("The host of {name} is not known; check its name.", name=address)
            )
        case ConnectionRefusedError():
            return HolterError(
                Text(
                    "{name} refused the connection; check the port, and that its server is "
                    "running.",
                    name=address,
                )
            )
        case TimeoutError():
            return HolterError(
                Text(
                    "{name} did not answer within {seconds:g} s; try again, or set a longer "
                    "timeout.",
                    name=address,
                    seconds=destination.timeout_s,
                )
            )
        case ConnectionError() | EOFError():
            return HolterError(
                Text(
                    "The connection to {name} was lost before it answered; try again, and "
                    "check whether it uses TLS.",
                    name=address,
                )
            )
    cause = getattr(error, "strerror", None) or error
    return HolterError(
        Text(
            "Cannot reach {name} ({cause}); check the network and the address.",
            name=address,
            cause=cause,
        )
    )
