"""`holter export`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from workstation.cli.console import progress_bar, warn
from workstation.cli.detail_options import DetailOptions, opened
from workstation.cli.import_options import Imports, with_option_groups
from workstation.errors import HolterError
from workstation.language import Text
from workstation.progress import Progress, stage

if TYPE_CHECKING:
    from workstation.recording import Clock, Recording, Span
    from workstation.study import Study

commands = typer.Typer()


def _file(what: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(metavar="FILE", help=f"Write {what}.")
    return option


@dataclass(frozen=True)
class _Range:
    start_s: float
    length_s: float | None

    @classmethod
    def of(cls, at: str | None, seconds: float | None) -> "_Range":
        from workstation.recording.clock import parse_elapsed

        if seconds is not None and not 0 < seconds < math.inf:
            raise HolterError(
                Text(
                    "--seconds {typed} is no length; give a number above zero.",
                    typed=f"{seconds:g}",
                )
            )
        return cls(parse_elapsed(at, "--at") if at else 0.0, seconds)

    def span(self, clock: "Clock", sample_count: int) -> "Span":
        from workstation.recording import Span

        whole_s = clock.seconds(sample_count)
        start = clock.position(min(self.start_s, whole_s))
        return Span(start, start + clock.position(min(self.length_s or whole_s, whole_s)))


@commands.command()
@with_option_groups
def export(
    source: Annotated[Path, typer.Argument(help="A recording, analysed on the fly, or a study.")],
    *,
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", metavar="DIR", help="Write the next six into this folder."),
    ] = None,
    annotations: Annotated[Path | None, _file("beats and rhythms as WFDB annotations")] = None,
    beats: Annotated[Path | None, _file("every beat as CSV")] = None,
    rr: Annotated[Path | None, _file("the RR intervals as CSV")] = None,
    episodes: Annotated[Path | None, _file("the episodes and patient marks as CSV")] = None,
    hourly: Annotated[Path | None, _file("the hourly table as CSV")] = None,
    findings: Annotated[Path | None, _file("all findings as JSON")] = None,
    signal: Annotated[Path | None, _file("the signal: NAME.hea as WFDB, NAME.edf as EDF+")] = None,
    at: Annotated[
        str | None, typer.Option(metavar="HH:MM:SS", help="The elapsed time of the signal's start.")
    ] = None,
    seconds: Annotated[float | None, typer.Option(help="Its length; else to the end.")] = None,
    anonymize: Annotated[
        bool, typer.Option("--anonymize", help="Leave names, identifiers and dates out of it.")
    ] = False,
    given: DetailOptions,
    imports: Imports,
) -> None:
    """Write edited beats, tables, findings or a range of signal."""
    from workstation.study.exports import Result, write_excerpt, write_results
    from workstation.study.exports.excerpt import excerpt_files, renaming_text

    named = dict(zip(Result, (annotations, beats, rr, episodes, hourly, findings), strict=True))
    name = source.stem if source.suffix and source.is_file() else source.name
    targets = {result: result.path_in(out, name) for result in Result} if out else {}
    targets |= {result: path for result, path in named.items() if path}
    if not (targets or signal):
        raise HolterError(
            Text(
                "Say what to export from {path}: --out DIR, or one file as --rr FILE.", path=source
            )
        )
    if (at or seconds is not None or anonymize) and (targets or not signal):
        raise HolterError(
            Text(
                "--at, --seconds and --anonymize apply to --signal alone; export the rest "
                "separately."
            )
        )
    wanted = _Range.of(at, seconds)
    signal_files = excerpt_files(signal) if signal else ()
    _require_distinct([*targets.values(), *signal_files], imports)
    with progress_bar(Text("Exporting {name}", name=source.name)) as progress:
        study, recording = _open(source, imports, given, bool(targets), stage(progress, 0, 0.6))
        if targets and study:
            write_results(study, targets, stage(progress, 0.6, 0.8))
        if signal:
            span = wanted.span(recording.clock, recording.signal.sample_count)
            rest = stage(progress, 0.8, 1)
            write_excerpt(study or recording, signal, span, anonymous=anonymize, progress=rest)
    for warning in [n.text for n in study.findings.warnings] if study else recording.warnings:
        warn(warning, source)
    if signal and signal != signal_files[0]:
        warn(renaming_text(signal_files[0]), signal)
    print(*targets.values(), *signal_files[:1], sep="\n")


def _open(
    source: Path, imports: Imports, given: DetailOptions, analysed: bool, progress: Progress
) -> tuple["Study | None", "Recording"]:
    """Open the source. A recording is not analysed if only its signal is wanted."""
    from workstation.recording import open_recording
    from workstation.recording.diary import with_diary
    from workstation.recording.zones import in_zone
    from workstation.study.clinic import Clinic
    from workstation.study.storage import is_study

    if analysed or given.details or is_study(source):
        study = opened(source, imports, given, progress)
        return study, study.recording
    recording = open_recording(source, imports.options, progress=progress)
    recording = in_zone(recording, Clinic.load().zone)
    return None, with_diary(recording, imports.diary) if imports.diary else recording


def _require_distinct(targets: Sequence[Path], imports: Imports) -> None:
    taken = {path.resolve() for path in (imports.diary, imports.labels) if path}
    for target in targets:
        if target.resolve() in taken:
            raise HolterError(
                Text("{path} is named twice; give each export a file of its own.", path=target)
            )
        taken.add(target.resolve())
