"""The options of every command that opens a recording."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from workstation.recording import OpenOptions


class DateOrder(StrEnum):
    DAY_FIRST = "dmy"
    MONTH_FIRST = "mdy"


@dataclass(frozen=True)
class Imports:
    """Each field is an option of the command."""

    rate: Annotated[
        float | None,
        typer.Option(metavar="HZ", help="The sampling rate, if the file does not give it."),
    ] = None
    unit: Annotated[
        str | None,
        typer.Option(help="The unit of the values: uV, mV, V, or one count's size, as 4.88uV."),
    ] = None
    leads: Annotated[
        str | None,
        typer.Option(help="The channels that are ECG, by name or number from 1: II,V5 or 1,3."),
    ] = None
    date_order: Annotated[
        DateOrder | None, typer.Option(help="How to read a date such as 01/02/2026.")
    ] = None
    diary: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The patient's diary: times and text.")
    ] = None
    labels: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="WFDB or ISHNE labels to use in place of the engine's."),
    ] = None

    @property
    def options(self) -> "OpenOptions":
        from workstation.recording import OpenOptions

        return OpenOptions(
            channels=tuple(filter(None, map(str.strip, (self.leads or "").split(",")))),
            sampling_rate_hz=self.rate,
            unit=self.unit,
            day_first=self.date_order is DateOrder.DAY_FIRST if self.date_order else None,
        )


def with_import_options(command: Callable[..., None]) -> Callable[..., None]:
    """Put the options in the place of a command's parameter `imports`."""
    own = dict(inspect.signature(command).parameters)
    del own["imports"]
    added = {
        name: parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, parameter in inspect.signature(Imports).parameters.items()
    }

    @functools.wraps(command)
    def run(**arguments: Any) -> None:  # noqa: ANN401
        imports = Imports(**{name: arguments.pop(name) for name in added})
        command(**arguments, imports=imports)

    parameters = [*own.values(), *added.values()]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
