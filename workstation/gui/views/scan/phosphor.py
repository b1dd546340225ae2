"""The screen on which sweeps are drawn over each other, and fade."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QTransform,
)
from PySide6.QtWidgets import QWidget

from workstation.analysis import Label
from workstation.arrays import Floats, Positions
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, clear_image, draw_grid, draw_text, draw_traces
from workstation.gui.views.scan.panes import CAPTION_PX, GAIN_MM_MV, SPEED_MM_S, Pane, Panes
from workstation.gui.views.scan.reel import AFTER_S, BEFORE_S
from workstation.gui.widgets.fitted_text import fitted
from workstation.gui.widgets.strip.painting import PACEMAKER_MARK_MM
from workstation.language import Text, join_text
from workstation.recording import Signal as Samples
from workstation.recording import Span
from workstation.recording.spans import positions_in
from workstation.study.lanes import gain_text, reaches_mv

_READOUT_PX = 30
# The share of their opacity that old sweeps keep. More gives a longer but more blurred trail.
_KEPT_PER_BEAT = 0.82
_LEAST_KEPT_PER_FRAME = 0.6  # however fast the scan, every beat stays for several frames
_ECTOPIC_KEPT_PER_FRAME = 0.9
# From a beat's P wave to its T wave: the part that takes the colour of its class.
_OWN_WAVES_S = (-0.24, 0.44)
_CROWD = 12
_TRAIL_OPACITY = 0.5  # or a trail of like beats would pass for a bold one
_BOLD_OFFSETS_PX = ((-0.6, -0.5), (0.6, -0.5), (0.0, 0.6), (0.0, 0.0))
_USUAL = (Label.NORMAL, Label.ARTEFACT)


@dataclass(frozen=True)
class Sweep:
    """Two seconds of ECG around one beat, as (leads, samples)."""

    samples_mv: Floats
    label: Label
    position: int


@dataclass(frozen=True)
class Readout:
    """The texts above the panes."""

    time: str = ""
    rate: str = ""
    state: str = ""
    label: Label | None = None
    rate_basis: str = ""


class Phosphor(QWidget):
    """Draws sweeps that fade. Ectopic beats have their own layer, on top, which fades slower."""

    resized = Signal()
    pressed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.panes = Panes((), 1, 1)
        self.readout = Readout()
        self.held: Sweep | None = None
        """The beat that the scan has stopped on."""
        self.held_is_selected = False
        self._rate_hz = 1.0
        self._spikes: Positions = np.empty(0, np.int64)
        self._paper = self._usual = self._ectopic = QImage()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    @property
    def trace_area(self) -> QRectF:
        return QRectF(self.rect()).adjusted(0, _READOUT_PX, 0, 0)

    def set_up(self, panes: Panes, signal: Samples, spikes: Positions) -> None:
        self.panes, self._rate_hz, self._spikes = panes, signal.sampling_rate_hz, spikes
        self._usual, self._ectopic = self._layer(), self._layer()
        self._paper = self._layer().convertToFormat(QImage.Format.Format_RGB32)
        self._paper.fill(theme.current().panel)
        with QPainter(self._paper) as painter:
            for pane in panes.panes:
                self._paint_paper(painter, pane, signal)

    def clear(self) -> None:
        self.held = None
        self._usual.fill(0)
        self._ectopic.fill(0)

    def add(self, sweeps: Sequence[Sweep]) -> None:
        """Dim what is there, and draw one frame's sweeps."""
        if not sweeps:
            return
        kept = max(_KEPT_PER_BEAT ** len(sweeps), _LEAST_KEPT_PER_FRAME)
        with QPainter(self._usual) as usual, QPainter(self._ectopic) as ectopic:
            for painter, share in ((usual, kept), (ectopic, _ECTOPIC_KEPT_PER_FRAME)):
                painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_DestinationIn)
                painter.fillRect(self.trace_area, theme.faded(QColor(0, 0, 0), share))
                painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
                # In a crowd no single line is seen, and smooth ones take thrice as long.
                painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(sweeps) <= _CROWD)
            for label in {sweep.label for sweep in sweeps}:
                self._draw(usual, ectopic, [sweep for sweep in sweeps if sweep.label is label])

    def lay_down(self, sweeps: Sequence[Sweep]) -> None:
        """Draw at once what these sweeps, the oldest first, would have left behind."""
        with QPainter(self._usual) as painter:
            for age, sweep in zip(range(len(sweeps), 0, -1), sweeps, strict=True):
                painter.setOpacity(0.92**age)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._draw(painter, painter, [sweep])

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawImage(0, 0, self._paper)
            painter.setOpacity(_TRAIL_OPACITY if self.held else 1)
            for layer in (self._usual, self._ectopic):
                painter.drawImage(0, 0, layer)
            painter.setOpacity(1)
            self._paint_readout(painter)
            if self.held:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                for dx, dy in _BOLD_OFFSETS_PX if self.held_is_selected else ((0.0, 0.0),):
                    painter.setTransform(QTransform.fromTranslate(dx, dy))
                    self._draw(painter, painter, [self.held])

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.resized.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if any(pane.area.contains(event.position()) for pane in self.panes.panes):
            self.pressed.emit()

    def reach_mv(self, sweeps: Sequence[Sweep]) -> Floats:
        """The lowest and the highest level of each sweep, as (sweeps, leads, 2)."""
        starts = np.array([sweep.position for sweep in sweeps]) - round(BEFORE_S * self._rate_hz)
        sweeps_mv = np.stack([sweep.samples_mv for sweep in sweeps])
        return reaches_mv(sweeps_mv, starts, self._rate_hz, self._spikes)

    def _layer(self) -> QImage:
        return clear_image(self.size(), self.devicePixelRatioF())

    def _draw(self, usual: QPainter, ectopic: QPainter, alike: Sequence[Sweep]) -> None:
        """Draw sweeps of one class. Only a beat's own waves, not its neighbours', are coloured."""
        colours, panes, rate_hz = theme.current(), self.panes, self._rate_hz
        sweeps_mv, label = np.stack([sweep.samples_mv for sweep in alike]), alike[0].label
        end, is_ectopic = sweeps_mv.shape[2], label not in _USUAL
        pieces = [(usual, 0, end, colours.label(label))]
        if is_ectopic:
            first, last = (round((BEFORE_S + at_s) * rate_hz) for at_s in _OWN_WAVES_S)
            pieces = [
                (usual, 0, first + 1, colours.muted),
                (usual, last, end, colours.muted),
                (ectopic, first, last + 1, colours.label(label)),
            ]
        step, before = panes.px_per_s / rate_hz, round(BEFORE_S * rate_hz)
        spikes_px, reach = self._spikes_px(alike), self.reach_mv(alike)
        for pane in panes.panes:
            if pane.ectopic not in (None, is_ectopic):
                continue
            shifts_mv = panes.shifts_mv(pane, reach[:, pane.lead])[:, None]
            for painter, start, stop, colour in pieces:
                x, y = pane.origin.x() + (start - before) * step, pane.origin.y()
                traces_mv = sweeps_mv[:, pane.lead, start:stop] + shifts_mv
                painter.setClipRect(pane.area.toRect())
                draw_traces(painter, traces_mv, x, step, y, panes.px_per_mv, colour)
            if spikes_px:
                x, top = pane.origin.x(), pane.area.top() + 2
                foot = top + PACEMAKER_MARK_MM * panes.px_per_grid_mm
                usual.setPen(QPen(colours.label(Label.PACED), 1))
                usual.drawLines([QLineF(x + dx, top, x + dx, foot) for dx in spikes_px])

    def _spikes_px(self, sweeps: Sequence[Sweep]) -> set[int]:
        """The distances in pixels from the QRS at which these sweeps have pacemaker pulses."""
        if not len(self._spikes):
            return set()
        before, after = round(BEFORE_S * self._rate_hz), round(AFTER_S * self._rate_hz)
        positions = (sweep.position for sweep in sweeps)
        offsets = [
            positions_in(self._spikes, Span(at - before, at + after + 1)) - at for at in positions
        ]
        px = np.concatenate(offsets) * self.panes.px_per_s / self._rate_hz
        return set(np.rint(px).astype(int).tolist())

    def _paint_paper(self, painter: QPainter, pane: Pane, signal: Samples) -> None:
        colours, area, lead = theme.current(), pane.area, signal.leads[pane.lead]
        draw_grid(painter, area, self.panes.px_per_grid_mm, pane.origin)
        painter.setPen(colours.border)
        painter.drawRect(area.adjusted(0, 0, -1, -1))
        name = {
            None: lead.name,
            False: Text("{name}, normal", context="pane of the scan", name=lead.name),
            True: Text("{name}, ectopic", context="pane of the scan", name=lead.name),
        }[pane.ectopic]
        y = area.top() - CAPTION_PX / 2
        draw_text(painter, area.left() + 2, y, name, colours.text, theme.font(13, True))
        gain = gain_text(GAIN_MM_MV * self.panes.zoom, [lead])
        speed = Text("{speed:g} mm/s", speed=SPEED_MM_S * self.panes.zoom)
        scales = join_text("   ", (speed, gain))
        x = area.right() - 2
        draw_text(painter, x, y, scales, colours.muted, theme.font(11), Align.AlignRight)

    def _paint_readout(self, painter: QPainter) -> None:
        colours, readout, y = theme.current(), self.readout, _READOUT_PX / 2 - 1
        large = theme.font(22, True)
        x = draw_text(painter, 2, y, readout.time, colours.text, large).right() + 28
        x = draw_text(painter, x, y, readout.rate, colours.text, large).right() + 8
        basis = draw_text(painter, x, y + 3, readout.rate_basis, colours.muted, theme.font(13))
        right = self.width() - 4.0
        if readout.label is not None:
            letter, colour = readout.label.letter, colours.label(readout.label)
            right = (
                draw_text(painter, right, y, letter, colour, large, Align.AlignRight).left() - 14
            )
        state, font = fitted(readout.state, theme.font(15), right - basis.right() - 14)
        draw_text(painter, right, y + 1, state, colours.muted, font, Align.AlignRight)
