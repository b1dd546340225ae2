"""`holter info`."""

from pathlib import Path
from typing import Annotated

import typer

from workstation.cli.console import JsonFlag, print_json

commands = typer.Typer()


@commands.command()
def info(recording: Annotated[Path, typer.Argument()], as_json: JsonFlag = False) -> None:
    """Describe a recording without analysing it."""
    from workstation.recording import open_recording
    from workstation.recording.clock import duration_text

    opened = open_recording(recording)
    signal, clock = opened.signal, opened.clock
    gaps = signal.find_gaps()
    if as_json:
        print_json(
            {
                "format": opened.format,
                "sampling_rate_hz": signal.sampling_rate_hz,
                "channels": [lead.name for lead in signal.leads],
                "duration_s": signal.duration_s,
                "start": clock.start_text,
                "gaps": [
                    {"start_s": clock.seconds(gap.start), "duration_s": clock.seconds(gap.length)}
                    for gap in gaps
                ],
                "warnings": list(opened.warnings),
            }
        )
        return
    print(f"Format         {opened.format}")
    print(f"Sampling rate  {signal.sampling_rate_hz:g} Hz")
    print(f"Leads          {', '.join(lead.name for lead in signal.leads)}")
    print(f"Duration       {duration_text(signal.duration_s)}")
    print(f"Start          {clock.start_text or 'not given'}")
    print(f"Gaps           {len(gaps)}")
    for warning in opened.warnings:
        print(f"Warning        {warning}")
