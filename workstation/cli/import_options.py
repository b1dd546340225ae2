"""The options of every command that opens a recording."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from workstation.errors import HolterError
from workstation.language import Text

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
    repeated_hour: Annotated[
        str | None,
        typer.Option(
            metavar="1|2",
            help="Whether the diary means an hour that came twice the first time or the second. "
            "Or one answer for each entry in it, as 1,2.",
        ),
    ] = None
    labels: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="WFDB or ISHNE labels to use in place of the engine's."),
    ] = None

    @property
    def options(self) -> "OpenOptions":
        from workstation.recording import OpenOptions

        answers = (self.repeated_hour or "").replace(",", " ").split()
        if set(answers) - {"1", "2"}:
            raise HolterError(
                Text("--repeated-hour {typed} is no answer; give 1 or 2.", typed=self.repeated_hour)
            )
        return OpenOptions(
            channels=tuple(filter(None, map(str.strip, (self.leads or "").split(",")))),
            sampling_rate_hz=self.rate,
            unit=self.unit,
            day_first=self.date_order is DateOrder.DAY_FIRST if self.date_order else None,
            repeated_hour=tuple(map(int, answers)),
        )


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """For each parameter that is a dataclass, such as `Imports`, offer its fields as options."""
    own = dict(inspect.signature(command).parameters)
    groups: dict[str, Any] = {
        name: one.annotation for name, one in own.items() if is_dataclass(one.annotation)
    }
    options = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @functools.wraps(command)
    def run(**arguments: Any) -> None:  # noqa: ANN401
        for name, group in groups.items():
            arguments[name] = group(**{option: arguments.pop(option) for option in options[name]})
        command(**arguments)

    parameters = [parameter for name, parameter in own.items() if name not in groups]
    for group_options in options.values():
        parameters += [one.replace(kind=one.KEYWORD_ONLY) for one in group_options.values()]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
