"""`holter send`."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from workstation.cli.console import JsonFlag, print_json, warn
from workstation.cli.import_options import with_option_groups
from workstation.errors import HolterError
from workstation.language import Text

if TYPE_CHECKING:
    from workstation.clinic.connections import Connections, Destination, Kind

commands = typer.Typer()


@dataclass(frozen=True)
class Where:
    """Each field is an option of the command."""

    dicom: Annotated[str | None, typer.Option(metavar="AET@HOST:PORT", help="A DICOM archive.")] = (
        None
    )
    hl7: Annotated[str | None, typer.Option(metavar="HOST:PORT", help="An HL7 receiver.")] = None
    folder: Annotated[Path | None, typer.Option(metavar="DIR", help="A folder for the PDF.")] = None
    to: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A saved destination; it may be repeated."),
    ] = None
    tls: Annotated[bool, typer.Option("--tls", help="Use TLS, and verify the certificate.")] = False
    ca_file: Annotated[
        str, typer.Option(metavar="FILE", help="The authority to trust, in place of the system's.")
    ] = ""
    certificate: Annotated[
        str, typer.Option(metavar="FILE", help="Our own certificate and key, if it is asked for.")
    ] = ""
    timeout: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="How long to wait; 30 if not given.")
    ] = None

    def destinations(self, own: "Connections") -> list["Destination"]:
        from workstation.clinic.connections import Kind

        if (self.tls or self.ca_file or self.certificate) and (
            self.to or not (self.dicom or self.hl7)
        ):
            raise HolterError(
                Text(
                    "The options of TLS go with --dicom or --hl7; a saved destination has its own."
                )
            )
        folder = str(self.folder.absolute()) if self.folder else None
        addresses = {Kind.DICOM: self.dicom, Kind.HL7: self.hl7, Kind.FOLDER: folder}
        found = [
            self._at(kind, address, own)
            for kind, address in addresses.items()
            if address is not None
        ]
        found += map(own.named, self.to or ())
        if not found:
            raise HolterError(
                Text("Say where the report goes, with --dicom, --hl7, --folder or --to.")
            )
        if self.timeout is not None:
            found = [replace(one, timeout_s=self.timeout) for one in found]
        return list(dict.fromkeys(found))

    def _at(self, kind: "Kind", address: str, own: "Connections") -> "Destination":
        """An address that is saved is that destination, so it never loses its TLS."""
        from workstation.clinic.connections import Destination, Kind

        saved = (one for one in own.destinations if (one.kind, one.address) == (kind, address))
        found = next(saved, None) or Destination(kind, address)
        if kind is Kind.FOLDER:
            return found
        return replace(
            found,
            tls=self.tls or found.tls,
            ca_file=self.ca_file or found.ca_file,
            certificate_file=self.certificate or found.certificate_file,
        )


@commands.command()
@with_option_groups
def send(
    path: Annotated[Path, typer.Argument(metavar="STUDY")], where: Where, as_json: JsonFlag = False
) -> None:
    """Send a signed report to an archive, a health record or a folder. A repeat is no duplicate."""
    from workstation.clinic import sending
    from workstation.clinic.connections import Connections
    from workstation.clinic.outgoing import signature_of
    from workstation.study import open_study
    from workstation.study.exports.clinical_json import attempt_record
    from workstation.study.sendings import Result
    from workstation.study.storage import is_study

    own = Connections.load()
    destinations = where.destinations(own)
    if os.path.isfile(path) and not is_study(path):  # noqa: PTH113  (Path's raises if access is denied)
        raise HolterError(
            Text("{path} is not a study; name the .holter file of a signed one.", path=path)
        )
    with open_study(path) as study:
        signature_of(study)
        if where.folder and not os.path.lexists(where.folder):
            _make_unless_saved(where.folder.absolute(), own)
        attempts = [sending.send(study, destination, own) for destination in destinations]
    if as_json:
        print_json(list(map(attempt_record, attempts)))
    for warning in study.review.misfiled:
        warn(warning)
    for attempt in attempts:
        if attempt.result is not Result.ACCEPTED:
            warn(attempt.detail)
        elif not as_json:
            print(attempt.text)
    raise typer.Exit(int(any(attempt.result is not Result.ACCEPTED for attempt in attempts)))


def _make_unless_saved(folder: Path, own: "Connections") -> None:
    """Make a missing folder, unless it is a saved one: that may be a share that is not mounted."""
    from workstation.atomic import require_writable

    if all(Path(one.address) != folder for one in own.destinations):
        require_writable(folder)
        warn(Text("The folder {path} did not exist, and has been made.", path=folder))
