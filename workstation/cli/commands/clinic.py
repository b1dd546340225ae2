"""`holter clinic`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from workstation.errors import HolterError
from workstation.language import Text

if TYPE_CHECKING:
    from workstation.study import Settings
    from workstation.study.clinic import Clinic

commands = typer.Typer()


@commands.command()
def clinic(
    *,
    name: Annotated[str | None, typer.Option(help="The name that heads page one.")] = None,
    address: Annotated[str | None, typer.Option(help="The line beneath it.")] = None,
    logo: Annotated[
        str | None, typer.Option(metavar="FILE", help="A PNG or JPEG file; '' for none.")
    ] = None,
    time_zone: Annotated[
        str | None,
        typer.Option(metavar="ZONE", help="As Europe/Berlin; '' for this computer's own."),
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="A setting of new studies, by its key."),
    ] = None,
    layouts: Annotated[
        list[str] | None,
        typer.Option("--layout", metavar="NAME=A,B", help="Save these sections under a name."),
    ] = None,
    forget_layout: Annotated[str | None, typer.Option(metavar="NAME", help="Delete one.")] = None,
) -> None:
    """Set and show the letterhead, time zone, settings of new studies and report layouts."""
    from workstation.study.clinic import Clinic
    from workstation.study.report_layout import parse_layout

    changed = before = Clinic.load()
    changed = changed if name is None else replace(changed, name=name.strip())
    changed = changed if address is None else replace(changed, address=address.strip())
    changed = changed if logo is None else changed.with_logo(Path(logo) if logo else None)
    changed = changed if time_zone is None else changed.with_time_zone(time_zone)
    changed = replace(changed, settings=_with_settings(changed.settings, settings or []))
    for text in layouts or []:
        title, sections = _pair("--layout", text)
        changed = changed.with_layout(title, parse_layout(sections))
    changed = changed if forget_layout is None else changed.with_layout(forget_layout, None)
    if changed != before:
        changed.save()
    _show(changed)


def _pair(option: str, text: str) -> tuple[str, str]:
    name, sign, value = text.rpartition("=")
    if not sign:
        raise HolterError(
            Text(
                "{option} {typed} has no “=”; give a name, “=” and its value.",
                option=option,
                typed=text,
            )
        )
    return name.strip(), value.strip()


def _with_settings(settings: "Settings", texts: list[str]) -> "Settings":
    from workstation.study.settings import SETTINGS

    known, values = {setting.key: setting for setting in SETTINGS}, {}
    for key, text in (_pair("--set", text) for text in texts):
        if key not in known:
            raise HolterError(
                Text(
                    "There is no setting {name}; choose from {names}.",
                    name=key,
                    names=", ".join(known),
                )
            )
        values[key] = known[key].parsed(text)
    return replace(settings, **values)


# stays English: stdout
def _show(shown: "Clinic") -> None:
    from workstation.study.settings import SETTINGS

    print(f"Name: {shown.name or 'not set'}")
    print(f"Address: {shown.address or 'not set'}")
    print(f"Logo: {'set' if shown.logo_png else 'not set'}")
    own = "" if shown.time_zone else ", as on this computer"
    print(f"Time zone: {shown.zone or 'none'}{own}")
    for one in SETTINGS:
        if one.value(shown.settings) != one.default:
            print(f"Setting {one.key}: {one.text(shown.settings)}")
    for name, layout in shown.layouts.items():
        print(f"Layout {name}: {','.join(one.value for one in layout.sections) or 'page one'}")
