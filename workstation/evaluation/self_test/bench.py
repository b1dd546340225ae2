"""Plays a test signal through the product: file, reader, study, filters, and PDF or scan.

The sheets that it measures are printed in English, whatever the language of the window.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from workstation import __version__
from workstation.analysis import Analysis, AnalysisSettings, Beats, Episode, EpisodeKind, analyze
from workstation.analysis.measurement import Measurements
from workstation.arrays import Floats
from workstation.evaluation.self_test.printout import Sheet, Stroke, read_printout
from workstation.paper import colours
from workstation.paper.disclosure import write_disclosure
from workstation.paper.report.contents import write_report
from workstation.paper.strip.rows import write_strip
from workstation.paper.strip.style import StripStyle
from workstation.recording import Signal, Span, open_recording
from workstation.recording.model import Patient
from workstation.simulation.standard_signals import StandardSignal
from workstation.study import Study, edits
from workstation.study.display import DisplayFilter

# stays English: it is printed only on the sheets that are measured
PATIENT = Patient("Test signal", "SELF-TEST")

ScanPath = Callable[[Signal, Span, DisplayFilter], Floats]
"""Gives the (leads, samples) millivolts that the scan would draw for a sweep over a span."""


@dataclass(frozen=True, eq=False)
class Trace:
    """One lead as it is shown, read back with the scales that were asked for."""

    time_s: Floats
    mv: Floats

    def between(self, first_s: float, last_s: float) -> Floats:
        first, last = np.searchsorted(self.time_s, [first_s, last_s])
        return self.mv[first:last]

    @property
    def size_mv(self) -> float:
        """The amplitude from peak to valley."""
        return float(np.ptp(self.mv))

    def edges_s(self) -> Floats:
        """The times at which it crosses the middle of its range, up or down."""
        above = self.mv - (self.mv.max() + self.mv.min()) / 2
        at = np.flatnonzero((above[:-1] > 0) != (above[1:] > 0))
        share = above[at] / (above[at] - above[at + 1])
        return np.asarray(self.time_s[at] + share * np.diff(self.time_s)[at])


Display = Callable[[Study, Span, StripStyle], list[Trace]]


def scaled(
    gain_mm_mv: float = 10,
    speed_mm_s: float = 25,
    display_filter: DisplayFilter = DisplayFilter.DIAGNOSTIC,
) -> StripStyle:
    return StripStyle(speed_mm_s, (gain_mm_mv,), filter=display_filter)


@dataclass
class Bench:
    folder: Path
    scan_path: ScanPath
    checkpoint: Callable[[], None] = lambda: None
    """Called before each print, so that a run can be cancelled."""
    _studies: dict[tuple[str, bool], Study] = field(default_factory=dict)

    def study(self, signal: StandardSignal, *, analysed: bool = False) -> Study:
        """The signal's study. Ask for `analysed` only if the test needs findings; traces do not."""
        if (key := (signal.name, analysed)) not in self._studies:
            header = self.folder / f"{signal.name}.hea"
            recording = open_recording(header if header.exists() else signal.write(self.folder))
            analysis = analyze(recording.signal) if analysed else _not_analysed(recording.signal)
            self._studies[key] = Study(recording, analysis)
            self._studies[key].apply(edits.SetPatient(PATIENT))
        return self._studies[key]

    def strip(
        self, study: Study, span: Span, style: StripStyle, inks: Collection[str] = ()
    ) -> list[Sheet]:
        return self._printed(lambda target: write_strip(study, span, target, style=style), inks)

    def disclosure(self, study: Study, span: Span, inks: Collection[str] = ()) -> list[Sheet]:
        return self._printed(lambda target: write_disclosure(study, target, span=span), inks)

    def report(self, study: Study) -> list[Sheet]:
        return self._printed(lambda target: write_report(study, target), ())

    def on_paper(self, study: Study, span: Span, style: StripStyle) -> list[Trace]:
        """Print a strip and read each lead back. Zero is the foot of the calibration pulse."""
        sheets = self.strip(study, span, style, (colours.TRACE, colours.CALIBRATION))
        traces = strokes_in(sheets, colours.TRACE)
        zeros_mm = [pulse.y_mm[0] for pulse in strokes_in(sheets, colours.CALIBRATION)]
        count, joined = len(study.signal.leads), []
        for lead in range(count):
            x_mm, y_mm, reached_mm = [], [], 0.0
            for row, zero_mm in zip(traces[lead::count], zeros_mm[lead::count], strict=True):
                x_mm.append(reached_mm + row.x_mm - traces[0].x_mm[0])
                y_mm.append(row.y_mm - zero_mm)
                reached_mm += float(np.ptp(row.x_mm)) * len(row.x_mm) / (len(row.x_mm) - 1)
            time_s = np.concatenate(x_mm) / style.speed_mm_s
            joined.append(Trace(time_s, np.concatenate(y_mm) / style.gains_mm_mv[0]))
        return joined

    def in_scan(self, study: Study, span: Span, style: StripStyle) -> list[Trace]:
        time_s = np.arange(span.length) / study.signal.sampling_rate_hz
        return [Trace(time_s, row) for row in self.scan_path(study.signal, span, style.filter)]

    def _printed(self, write: Callable[[Path], None], inks: Collection[str]) -> list[Sheet]:
        self.checkpoint()
        target = self.folder / "printout.pdf"
        write(target)
        return read_printout(target, inks)


def strokes_in(sheets: Sequence[Sheet], colour: str) -> list[Stroke]:
    return [stroke for sheet in sheets for stroke in sheet.drawn_in(colour)]


def sizes_mv(traces: Sequence[Trace]) -> Floats:
    return np.array([trace.size_mv for trace in traces])


def _not_analysed(signal: Signal) -> Analysis:
    whole = Span(0, signal.sample_count)
    episodes = (Episode(EpisodeKind.UNREADABLE, whole),)
    by_lead = ((whole,),) * len(signal.leads)
    beats = Beats.at([])
    return Analysis(__version__, AnalysisSettings(), beats, episodes, by_lead, (), Measurements())
