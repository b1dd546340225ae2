"""`holter info`."""

# stays English: stdout

from pathlib import Path
from typing import Annotated

import typer

from workstation.cli.console import JsonFlag, print_json, progress_bar
from workstation.cli.import_options import Imports, with_option_groups
from workstation.language import Text

commands = typer.Typer()

_MOST_LISTED = 10


@commands.command()
@with_option_groups
def info(
    recording: Annotated[Path, typer.Argument(help="A file in any supported format.")],
    imports: Imports,
    as_json: JsonFlag = False,
) -> None:
    """Describe a recording without analysing it."""
    from workstation.progress import stage
    from workstation.recording import open_recording
    from workstation.recording.clock import duration_text
    from workstation.recording.description import describe
    from workstation.recording.diary import with_diary
    from workstation.recording.labels import read_labels
    from workstation.recording.spans import Span
    from workstation.recording.zones import in_zone
    from workstation.study.clinic import Clinic

    with progress_bar(Text("Reading {name}", name=recording.name)) as progress:
        opened = open_recording(recording, imports.options, progress=stage(progress, 0, 0.6))
        gaps = opened.signal.find_gaps(stage(progress, 0.6, 1))
    opened = in_zone(opened, Clinic.load().zone)
    if imports.diary:
        opened = with_diary(opened, imports.diary)
    described = describe(opened, gaps)
    if imports.labels:
        labels = read_labels(imports.labels, opened)
        described["labelled_beats"] = len(labels.position)
        described["warnings"] += labels.warnings
    if as_json:
        print_json(described)
        return
    signal, clock = opened.signal, opened.clock
    lines = [
        ("Format", opened.format),
        ("Sampling rate", f"{signal.sampling_rate_hz:g} Hz"),
        ("Leads", ", ".join(lead.name for lead in signal.leads)),
        ("Other channels", ", ".join(described["other_channels"])),
        ("Duration", duration_text(signal.duration_s)),
        ("Start", clock.start_text or "not given"),
        ("Time zone", clock.zone if clock.start_date else ""),
        *(("Clock change", one.words) for one in clock.changes_in(Span(0, signal.sample_count))),
        ("Gaps", str(len(gaps))),
        *(
            ("Gap", f"{clock.elapsed_text(gap.start)} for {clock.seconds(gap.length):.6g} s")
            for gap in gaps[:_MOST_LISTED]
        ),
        ("Patient marks", str(len(opened.marks))),
        ("Labelled beats", str(described.get("labelled_beats", ""))),
        *(("Warning", warning) for warning in described["warnings"]),
    ]
    for name, value in lines:
        if value:
            print(f"{name:<16}{value}")
