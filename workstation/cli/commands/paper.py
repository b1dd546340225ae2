"""`holter strip`, `report`, `disclosure` and `test-page`."""

import math
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from workstation.cli.console import LanguageOption, progress_bar
from workstation.cli.detail_options import DetailOptions, opened
from workstation.cli.import_options import Imports, with_option_groups
from workstation.errors import HolterError
from workstation.language import ENGLISH, Text
from workstation.progress import Progress

if TYPE_CHECKING:
    from workstation.paper import PaperSize, StripStyle
    from workstation.study import Study

commands = typer.Typer()


# These two repeat paper's own enums, so that `--help` need not import it.
class Paper(StrEnum):
    A4 = "a4"
    LETTER = "letter"


class Filter(StrEnum):
    DIAGNOSTIC = "diagnostic"
    MUSCLE = "muscle"
    MONITOR = "monitor"
    STRONG = "strong"


Source = Annotated[Path, typer.Argument(help="A recording, analysed on the fly, or a study.")]
Out = Annotated[Path | None, typer.Option("-o", "--output", help="The PDF to write.")]
Printer = Annotated[str | None, typer.Option(metavar="NAME", help="Print on this printer.")]
PaperOption = Annotated[Paper, typer.Option(case_sensitive=False, help="The size of the paper.")]
FilterOption = Annotated[
    Filter, typer.Option("--filter", help="Only diagnostic and muscle keep the ST segment true.")
]
Shown = Annotated[
    str, typer.Option("--print-leads", metavar="A,B", help="Print only these, by name or number.")
]
Gains = Annotated[
    str,
    typer.Option(metavar="MM_MV", help="5, 10 or 20 mm/mV; or one per printed lead, as 10,5,5."),
]
StripSpeed = Annotated[float, typer.Option(metavar="MM_S", help="12.5, 25, 50 or 100 mm/s.")]


@commands.command()
@with_option_groups
def strip(
    source: Source,
    *,
    at: Annotated[str, typer.Option(metavar="HH:MM:SS", help="The elapsed time of its start.")],
    output: Out = None,
    seconds: Annotated[float, typer.Option(help="Its length.")] = 10,
    gain: Gains = "",
    speed: StripSpeed = 25,
    note: Annotated[str, typer.Option(help="Printed above the strip.")] = "",
    shown: Shown = "",
    band: FilterOption = Filter.DIAGNOSTIC,
    paper: PaperOption = Paper.A4,
    language: LanguageOption = None,
    printer: Printer = None,
    given: DetailOptions,
    imports: Imports,
) -> None:
    """Print an ECG strip, true to the millimetre."""
    from workstation.paper import write_strip
    from workstation.recording import Span

    destination = _Destination(Text("ECG strip"), output, printer, paper)
    from workstation.recording.clock import parse_elapsed

    start_s, style = parse_elapsed(at, "--at"), _strip_style(speed, gain, band)
    if not (math.isfinite(seconds) and seconds > 0):
        raise HolterError(
            Text("A strip cannot last {seconds:g} s; give --seconds above zero.", seconds=seconds)
        )
    study = _open(source, imports, given, output)
    style, clock = _for_leads(style, study, shown), study.recording.clock
    length_s = min(seconds, study.recording.signal.duration_s)
    span = Span(clock.position(start_s), clock.position(start_s + length_s))
    destination.send(
        lambda target, size, progress: write_strip(
            study,
            span,
            target,
            style=style,
            note=note,
            paper=size,
            progress=progress,
            language=language or ENGLISH,
        )
    )


@commands.command()
@with_option_groups
def report(
    source: Source,
    *,
    output: Out = None,
    layout: Annotated[
        str | None, typer.Option(metavar="NAME", help="Full, Condensed, or one of the clinic's.")
    ] = None,
    sections: Annotated[
        str | None, typer.Option(metavar="A,B", help="These sections after page one.")
    ] = None,
    gain: Gains = "",
    shown: Shown = "",
    band: FilterOption = Filter.DIAGNOSTIC,
    paper: Annotated[
        Paper | None,
        typer.Option(case_sensitive=False, help="The size of the paper; A4 if not given."),
    ] = None,
    language: LanguageOption = None,
    printer: Printer = None,
    given: DetailOptions,
    imports: Imports,
) -> None:
    """Print the clinical report. A signed one is the stored PDF, unless you change its look."""
    from workstation.paper import write_report
    from workstation.study.clinic import Clinic
    from workstation.study.report_layout import parse_layout

    destination = _Destination(Text("Holter report"), output, printer, paper or Paper.A4)
    if layout is not None and sections is not None:
        raise HolterError(
            Text("--layout and --sections both choose the sections; give one of them.")
        )
    layout_name = layout or "Full"  # stays English: a key
    chosen = Clinic.load().layout(layout_name) if sections is None else parse_layout(sections)
    style = _strip_style(25, gain, band)
    study = _open(source, imports, given, output)
    restyled = gain or shown or band is not Filter.DIAGNOSTIC or (layout, sections) != (None, None)
    signed = None if restyled else study.signed_report
    if signed and paper in (None, signed.paper) and language in (None, signed.language):
        replace(destination, paper=Paper(signed.paper)).send(
            lambda target, *_: signed.write(target)
        )
        return
    style = _for_leads(style, study, shown)
    destination.send(
        lambda target, size, progress: write_report(
            study,
            target,
            style=style,
            paper=size,
            progress=progress,
            layout=chosen,
            language=language or ENGLISH,
        )
    )


@commands.command()
@with_option_groups
def disclosure(
    source: Source,
    *,
    output: Out = None,
    start: Annotated[
        str, typer.Option("--from", metavar="HH:MM:SS", help="The elapsed time of its start.")
    ] = "00:00:00",
    stop: Annotated[
        str | None, typer.Option("--to", metavar="HH:MM:SS", help="The elapsed time of its end.")
    ] = None,
    gain: Annotated[float | None, typer.Option(metavar="MM_MV", help="From 1 to 5 mm/mV.")] = None,
    speed: Annotated[float, typer.Option(metavar="MM_S", help="From 2.5 to 25 mm/s.")] = 2.8,
    shown: Shown = "",
    band: FilterOption = Filter.DIAGNOSTIC,
    paper: PaperOption = Paper.A4,
    language: LanguageOption = None,
    printer: Printer = None,
    given: DetailOptions,
    imports: Imports,
) -> None:
    """Print every beat of the recording, or of a range, in miniature."""
    from workstation.paper import DisclosureStyle, write_disclosure
    from workstation.recording import Span
    from workstation.study.display import DisplayFilter

    destination = _Destination(Text("Full disclosure"), output, printer, paper)
    style = DisclosureStyle(speed, gain, filter=DisplayFilter(band.value))
    from workstation.recording.clock import parse_elapsed

    start_s = parse_elapsed(start, "--from")
    stop_s = parse_elapsed(stop, "--to") if stop else math.inf
    if stop_s <= start_s:
        raise HolterError(
            Text(
                "The range {start} to {stop} is empty; give --to a later time.",
                start=start,
                stop=stop,
            )
        )
    study = _open(source, imports, given, output)
    style, clock = replace(style, leads=_lead_indices(study, shown)), study.recording.clock
    stop_s = min(stop_s, study.recording.signal.duration_s)
    span = Span(clock.position(start_s), clock.position(stop_s))
    destination.send(
        lambda target, size, progress: write_disclosure(
            study,
            target,
            span=span,
            style=style,
            paper=size,
            progress=progress,
            language=language or ENGLISH,
        )
    )


@commands.command("test-page")
def ruler_page(
    output: Out = None,
    paper: PaperOption = Paper.A4,
    language: LanguageOption = None,
    printer: Printer = None,
) -> None:
    """Print rulers and a grid, to check that a printer keeps the scale."""
    from workstation.paper.ruler_page import write_test_page

    destination = _Destination(Text("Printer test page"), output, printer, paper)
    destination.send(
        lambda target, size, _: write_test_page(target, paper=size, language=language or ENGLISH)
    )


@dataclass(frozen=True)
class _Destination:
    title: str
    output: Path | None
    printer: str | None
    paper: Paper

    def __post_init__(self) -> None:
        if self.output is None and not self.printer:
            raise HolterError(
                Text("There is nowhere to print to; give -o FILE.pdf or --printer NAME.")
            )
        if self.output is not None:
            from workstation.atomic import require_replaceable

            require_replaceable(self.output)

    def send(self, write: "Callable[[Path, PaperSize, Progress], None]") -> None:
        from workstation.paper import PaperSize

        size = PaperSize(self.paper.value)
        with tempfile.TemporaryDirectory(prefix="holter-") as folder:
            target = self.output or Path(folder) / "job.pdf"
            with progress_bar(self.title) as progress:
                write(target, size, progress)
            if self.printer:
                print(_print(target, self.printer, self.title, size))


def _print(pdf: Path, printer: str, title: str, paper: "PaperSize") -> str:
    from workstation.paper.printing import PrintJob, has_cups, print_pdf

    with progress_bar(Text("Waiting for {printer}", printer=printer)) as progress:
        if has_cups():
            return print_pdf(pdf, PrintJob(printer, title, paper), progress)
        from workstation.gui.dialogs.printing.printer import print_without_window

        return print_without_window(pdf, PrintJob(printer, title, paper), progress)


def _open(source: Path, imports: Imports, given: DetailOptions, output: Path | None) -> "Study":
    sources = (source, imports.diary, imports.labels)
    if output and output.exists() and any(p and p.exists() and output.samefile(p) for p in sources):
        raise HolterError(
            Text("{path} is one of the files being read; give -o another name.", path=output)
        )
    with progress_bar(Text("Opening {name}", name=source.name)) as progress:
        return opened(source, imports, given, progress)


def _strip_style(speed_mm_s: float, gains: str, band: Filter) -> "StripStyle":
    from workstation.paper import StripStyle
    from workstation.study.display import DisplayFilter

    try:
        gains_mm_mv = tuple(float(gain) for gain in gains.split(",")) if gains else ()
    except ValueError:
        raise HolterError(
            Text("--gain {typed} is not a gain; choose 5, 10 or 20.", typed=gains)
        ) from None
    return StripStyle(speed_mm_s, gains_mm_mv, filter=DisplayFilter(band.value))


def _lead_indices(study: "Study", shown: str) -> tuple[int, ...]:
    names = [lead.name for lead in study.recording.signal.leads]
    indices = {str(index + 1): index for index in range(len(names))}
    indices |= {name.casefold(): names.index(name) for name in names}
    wanted = [word.strip() for word in shown.split(",") if word.strip()]
    if unknown := [word for word in wanted if word.casefold() not in indices]:
        raise HolterError(
            Text(
                "{path} has no lead {name}; choose from {names}.",
                path=study.recording.path,
                name=unknown[0],
                names=", ".join(names),
            )
        )
    return tuple(dict.fromkeys(indices[word.casefold()] for word in wanted))


def _for_leads(style: "StripStyle", study: "Study", shown: str) -> "StripStyle":
    """Add the chosen leads to a style, and move each printed lead's gain to that lead's index."""
    every = range(len(study.recording.signal.leads))
    leads, gains = _lead_indices(study, shown) or tuple(every), style.gains_mm_mv
    if len(gains) > 1:
        if len(gains) != len(leads):
            raise HolterError(
                Text(
                    "--gain lists {gains:d} gains for {leads:d} leads of "
                    "{path}; give one gain, or one for each.",
                    gains=len(gains),
                    leads=len(leads),
                    path=study.recording.path,
                )
            )
        gains = tuple(gains[leads.index(lead) if lead in leads else 0] for lead in every)
    return replace(style, leads=leads, gains_mm_mv=gains)
