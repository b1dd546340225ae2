"""The systems that a clinic has set up: its inbox, its worklist and where its reports go."""

import json
import re
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

import cattrs

from workstation.atomic import written_whole
from workstation.errors import HolterError
from workstation.folders import user_folder

USUAL_TIMEOUT_S = 30.0
TIMEOUTS_S = (1, 600)

_AE_TITLE = r"[!-\[\]-~](?:[ -\[\]-~]{0,14}[!-\[\]-~])?"  # DICOM PS3.5 6.2: ASCII, no backslash
_HOST_AND_PORT = r"(?:(?P<name>[\w.-]+)|\[(?P<ipv6>[0-9A-Fa-f:.]+)\]):(?P<port>[0-9]{1,5})"
_HIGHEST_PORT = 65_535
# A misspelt key, or "false" in quotes, must not turn TLS off or on unseen.
_CONVERTER = cattrs.Converter(forbid_extra_keys=True, omit_if_default=True)
_CONVERTER.register_structure_hook(bool, lambda value, _: {True: True, False: False}[value])


class Kind(Enum):
    DICOM = "dicom"
    HL7 = "hl7"
    FOLDER = "folder"

    @property
    def title(self) -> str:
        return "Folder" if self is Kind.FOLDER else self.name


_FORMS = {
    Kind.DICOM: (
        rf"(?P<title>{_AE_TITLE})@{_HOST_AND_PORT}",
        "AET@HOST:PORT, like ARCHIVE@pacs.example.org:104, with a title of up to 16 characters",
    ),
    Kind.HL7: (_HOST_AND_PORT, "HOST:PORT, like ehr.example.org:2575"),
}


@dataclass(frozen=True)
class Destination:
    """A system that takes reports, or that has the worklist. A bad one raises `HolterError`."""

    kind: Kind
    address: str
    """AET@HOST:PORT, HOST:PORT, or a folder."""
    name: str = ""
    tls: bool = False
    ca_file: str = ""
    """The authority that the server's certificate must come from; empty for the system's own."""
    certificate_file: str = ""
    """Our own certificate and its key, for a server that asks for one."""
    application: str = ""
    facility: str = ""
    """This and `application` name the receiver of an HL7 message."""
    timeout_s: float = USUAL_TIMEOUT_S

    def __post_init__(self) -> None:
        if self.kind is Kind.FOLDER:
            if not Path(self.address).is_absolute() or "\0" in self.address:
                raise HolterError(f"“{self.address}” is not a folder's full path; choose a folder.")
            if self.tls:
                raise HolterError("TLS is for DICOM and HL7; a folder has none.")
        elif not 0 < self.port <= _HIGHEST_PORT:
            raise HolterError(f"{self.address} has a port outside 1 to {_HIGHEST_PORT}; check it.")
        if (self.ca_file or self.certificate_file) and not self.tls:
            raise HolterError("A certificate is used only with TLS; turn TLS on, or leave it out.")
        if not TIMEOUTS_S[0] <= self.timeout_s <= TIMEOUTS_S[1]:
            raise HolterError("The timeout must lie between {} and {} s.".format(*TIMEOUTS_S))

    @property
    def title(self) -> str:
        return self.name or self.address

    @property
    def ae_title(self) -> str:
        return self._parts["title"]

    @property
    def host(self) -> str:
        return self._parts["name"] or self._parts["ipv6"]

    @property
    def port(self) -> int:
        return int(self._parts["port"])

    @property
    def _parts(self) -> re.Match[str]:
        pattern, form = _FORMS[self.kind]
        if parts := re.fullmatch(pattern, self.address):
            return parts
        raise HolterError(f"“{self.address}” is no {self.kind.title} address; write it as {form}.")


@dataclass(frozen=True)
class Connections:
    inbox: str = ""
    """The folder that the window watches, if any."""
    worklist: Destination | None = None
    destinations: tuple[Destination, ...] = ()
    ae_title: str = "HOLTER"
    """The workstation's own name: its DICOM AE title, and its HL7 sending application."""
    facility: str = ""
    """The HL7 sending facility."""
    issuer: str = ""
    """Who assigns the patient IDs, where the worklist does not say."""

    def __post_init__(self) -> None:
        if not re.fullmatch(_AE_TITLE, self.ae_title):
            raise HolterError(
                f"“{self.ae_title}” cannot be an AE title; use 1 to 16 Latin letters or digits."
            )
        if self.inbox and not Path(self.inbox).is_absolute():
            raise HolterError(f"“{self.inbox}” is not a folder's full path; choose the inbox.")
        if self.worklist and self.worklist.kind is not Kind.DICOM:
            raise HolterError("The worklist must be a DICOM one.")
        titles = [destination.title.casefold() for destination in self.destinations]
        if len(set(titles)) < len(titles):
            raise HolterError("Two destinations have the same name; rename one of them.")

    @classmethod
    def load(cls) -> "Connections":
        """Nothing is connected if there is no file. A damaged one is refused."""
        path = connections_path()
        try:
            return _CONVERTER.structure({**json.loads(path.read_text(encoding="utf-8-sig"))}, cls)
        except FileNotFoundError:
            return cls()
        except (OSError, ValueError, TypeError, cattrs.BaseValidationError) as error:
            raise HolterError(
                f"Cannot read the connections in {path} ({_first_cause(error)}); mend that file, "
                "or delete it and set them again."
            ) from error

    def save(self) -> None:
        text = json.dumps(_CONVERTER.unstructure(self), indent=2, ensure_ascii=False)
        with written_whole(connections_path()) as draft:
            draft.write_text(text, encoding="utf-8")

    def named(self, name: str) -> Destination:
        for destination in self.destinations:
            if destination.title.casefold() == name.casefold():
                return destination
        saved = ", ".join(destination.title for destination in self.destinations)
        remedy = f"choose from {saved}" if saved else "save one under File, Connections"
        raise HolterError(f"There is no destination “{name}”; {remedy}.")


def connections_path() -> Path:
    return user_folder("preferences") / "connections.json"


def _first_cause(error: BaseException) -> str:
    leaf = error
    while isinstance(leaf, BaseExceptionGroup):
        leaf = leaf.exceptions[0]
    if isinstance(error, cattrs.BaseValidationError) and not isinstance(leaf, HolterError):
        return cattrs.transform_error(error)[0]
    return str(leaf).rstrip(".")
