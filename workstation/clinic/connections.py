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
from workstation.language import Text, derived_text

USUAL_TIMEOUT_S = 30.0  # longer suits a slow server, but reports a dead one later
TIMEOUTS_S = (1, 600)

_AE_TITLE = r"[!-\[\]-~](?:[ -\[\]-~]{0,14}[!-\[\]-~])?"  # DICOM PS3.5 6.2: ASCII, no backslash
_HOST_AND_PORT = r"(?:(?P<name>[\w.-]+)|\[(?P<ipv6>[0-9A-Fa-f:.]+)\]):(?P<port>[0-9]{1,5})"
_HIGHEST_PORT = 65_535
# A misspelt key, or "false" in quotes, must not turn TLS off or on unseen.
_CONVERTER = cattrs.Converter(forbid_extra_keys=True, omit_if_default=True)
_CONVERTER.register_structure_hook(bool, lambda value, _: {True: True, False: False}[value])


class Kind(Enum):
    """How a destination is reached."""

    DICOM = "dicom"
    HL7 = "hl7"
    FOLDER = "folder"

    @property
    def title(self) -> str:
        return Text("Folder") if self is Kind.FOLDER else self.name


_PATTERNS = {Kind.DICOM: rf"(?P<title>{_AE_TITLE})@{_HOST_AND_PORT}", Kind.HL7: _HOST_AND_PORT}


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
                raise HolterError(
                    Text(
                        "“{name}” is not a folder's full path; choose a folder.", name=self.address
                    )
                )
            if self.tls:
                raise HolterError(Text("TLS is for DICOM and HL7; a folder has none."))
        elif not 0 < self.port <= _HIGHEST_PORT:
            raise HolterError(
                Text(
                    "{name} has a port outside 1 to {highest}; check it.",
                    name=self.address,
                    highest=_HIGHEST_PORT,
                )
            )
        if (self.ca_file or self.certificate_file) and not self.tls:
            raise HolterError(
                Text("A certificate is used only with TLS; turn TLS on, or leave it out.")
            )
        if not TIMEOUTS_S[0] <= self.timeout_s <= TIMEOUTS_S[1]:
            raise HolterError(
                Text(
                    "The timeout must lie between {shortest} and {longest} s.",
                    shortest=TIMEOUTS_S[0],
                    longest=TIMEOUTS_S[1],
                )
            )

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
        if parts := re.fullmatch(_PATTERNS[self.kind], self.address):
            return parts
        if self.kind is Kind.DICOM:
            raise HolterError(
                Text(
                    "“{name}” is no DICOM address; write it as AET@HOST:PORT, like "
                    "ARCHIVE@pacs.example.org:104, with a title of up to 16 characters.",
                    name=self.address,
                )
            )
        raise HolterError(
            Text(
                "“{name}” is no HL7 address; write it as HOST:PORT, like ehr.example.org:2575.",
                name=self.address,
            )
        )


@dataclass(frozen=True)
class Connections:
    """The clinic's inbox, worklist and destinations, and the workstation's own name to them."""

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
                Text(
                    "“{name}” cannot be an AE title; use 1 to 16 Latin letters or digits.",
                    name=self.ae_title,
                )
            )
        if self.inbox and not Path(self.inbox).is_absolute():
            raise HolterError(
                Text("“{path}” is not a folder's full path; choose the inbox.", path=self.inbox)
            )
        if self.worklist and self.worklist.kind is not Kind.DICOM:
            raise HolterError(Text("The worklist must be a DICOM one."))
        titles = [destination.title.casefold() for destination in self.destinations]
        if len(set(titles)) < len(titles):
            raise HolterError(Text("Two destinations have the same name; rename one of them."))

    @classmethod
    def load(cls) -> "Connections":
        """Read the saved connections; there are none without a file. A damaged one is refused."""
        path = connections_path()
        try:
            return _CONVERTER.structure({**json.loads(path.read_text(encoding="utf-8-sig"))}, cls)
        except FileNotFoundError:
            return cls()
        except (OSError, ValueError, TypeError, cattrs.BaseValidationError) as error:
            raise HolterError(
                Text(
                    "Cannot read the connections in {path} ({cause}); mend that file, or "
                    "delete it and set them again.",
                    path=path,
                    cause=_first_cause(error),
                )
            ) from error

    def save(self) -> None:
        text = json.dumps(_CONVERTER.unstructure(self), indent=2, ensure_ascii=False)
        with written_whole(connections_path()) as draft:
            draft.write_text(text, encoding="utf-8")

    def named(self, name: str) -> Destination:
        """The saved destination with this title, in capitals or not. Raises `HolterError`."""
        for destination in self.destinations:
            if destination.title.casefold() == name.casefold():
                return destination
        if saved := ", ".join(destination.title for destination in self.destinations):
            raise HolterError(
                Text(
                    "There is no destination “{name}”; choose from {names}.", name=name, names=saved
                )
            )
        raise HolterError(
            Text("There is no destination “{name}”; save one under File, Connections.", name=name)
        )


def connections_path() -> Path:
    return user_folder("preferences") / "connections.json"


def _first_cause(error: BaseException) -> str:
    leaf = error
    while isinstance(leaf, BaseExceptionGroup):
        leaf = leaf.exceptions[0]
    if isinstance(error, cattrs.BaseValidationError) and not isinstance(leaf, HolterError):
        return cattrs.transform_error(error)[0]
    return derived_text(str.rstrip, str(leaf), ".。")
