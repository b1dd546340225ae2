"""The first seconds of a file, as they would be read."""

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from workstation.arrays import Floats
from workstation.errors import HolterError
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, draw_grid, draw_text, draw_trace
from workstation.language import Text, derived_text, join_text, tr, translated
from workstation.recording import DetailsNeeded, OpenOptions, Recording
from workstation.recording.opening import preview_recording
from workstation.recording.zones import in_zone
from workstation.study.clinic import Clinic
from workstation.study.display import filtered
from workstation.study.wording import figure

_SECONDS = 12
_MOST_LEADS = 3
_STAND_IN_RATE_HZ = 250.0  # only spaces the samples on screen, and is never offered as the rate
_PX_PER_MM = 4.0
_SPEED_MM_S, _GAIN_MM_MV = 25, 10


@dataclass(frozen=True, eq=False)
class Glimpse:
    """What could be read from the start of a file with one set of options."""

    channel_names: tuple[str, ...]
    recording: Recording | None = None
    samples_mv: Floats | None = None
    problem: str = ""
    """Why the file does not open with them. A trace may still be shown, without a time scale."""


def glimpse(path: Path, options: OpenOptions) -> Glimpse:
    try:
        return _glimpse(path, options)
    except DetailsNeeded as error:
        cause = cause_of(error, path)
        try:
            shown = _glimpse(path, replace(options, sampling_rate_hz=_STAND_IN_RATE_HZ))
        except HolterError:
            remedy = Text("Tick any that is an ECG.")
            return Glimpse(error.channel_names, problem=join_text(" ", (cause, remedy)))
        return replace(shown, problem=join_text(" ", (cause, Text("Enter the recorder's rate."))))
    except HolterError as error:
        return Glimpse((), problem=str(error))


def cause_of(error: HolterError, path: Path) -> str:
    """The error without the file's folder, or its remedy, which is for the command line."""
    return derived_text(_without_remedy, str(error), f"{path.parent.resolve()}{os.sep}")


def _without_remedy(sentence: str, folder: str) -> str:
    """The remedy runs from the last semicolon, Latin or full-width, to the full stop."""
    found = re.fullmatch(r"(.*)(?:; |\uff1b).*(.)", sentence, re.DOTALL)
    return (found[1] + found[2] if found else sentence).replace(folder, "")


def _glimpse(path: Path, options: OpenOptions) -> Glimpse:
    recording = in_zone(preview_recording(path, options), Clinic.load().zone)
    signal = recording.signal
    shown = signal.with_leads(range(min(len(signal.leads), _MOST_LEADS)))
    samples_mv = filtered(shown, 0, min(recording.clock.position(_SECONDS), signal.sample_count))
    return Glimpse(recording.channel_names, recording, samples_mv)


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.shown = Glimpse(())
        self.setMinimumSize(640, 120)
        self.setAccessibleName(tr("Preview"))

    def sizeHint(self) -> QSize:
        return QSize(640, 290)

    def show_glimpse(self, shown: Glimpse) -> None:
        self.shown = shown
        self.update()

    @property
    def caption(self) -> str:
        recording = self.shown.recording
        if recording is None:
            return ""
        speed = Text("no time scale yet") if self.shown.problem else figure(_SPEED_MM_S, 0, "mm/s")
        calibrated = all(lead.calibrated for lead in recording.signal.leads)
        gain = figure(_GAIN_MM_MV, 0, "mm/mV") if calibrated else Text("UNCALIBRATED")
        return translated(join_text(", ", (speed, gain)))

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, recording, samples_mv = (
            theme.current(),
            self.shown.recording,
            self.shown.samples_mv,
        )
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colours.paper)
            if recording is None or samples_mv is None:
                return
            if not self.shown.problem:
                draw_grid(painter, self.rect(), _PX_PER_MM)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            lane_px, font = self.height() / len(samples_mv), theme.font(12, bold=True)
            px_per_sample = _SPEED_MM_S * _PX_PER_MM / recording.signal.sampling_rate_hz
            for lane, (row, lead) in enumerate(
                zip(samples_mv, recording.signal.leads, strict=False)
            ):
                middle = (lane + 0.55) * lane_px
                if np.isfinite(row).any():
                    gain = _GAIN_MM_MV * _PX_PER_MM
                    draw_trace(painter, row, 0, px_per_sample, middle, gain, colours.trace, 1.3)
                top = lane * lane_px + 14
                draw_text(painter, 10, top, lead.name, colours.text, font, backing=colours.paper)
            right, bottom = self.width() - 10, self.height() - 14
            draw_text(
                painter,
                right,
                bottom,
                self.caption,
                colours.muted,
                font,
                Align.AlignRight,
                colours.paper,
            )
