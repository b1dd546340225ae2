"""A grid of small pictures of beats, in which the operator looks them over and selects them."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QImage, QMouseEvent, QPainter

from workstation.analysis import Label
from workstation.arrays import Floats, Positions
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.drawing import (
    Align,
    clear_image,
    draw_held_trace,
    draw_text,
)
from workstation.gui.widgets.page_rows import GAINS_MM_MV
from workstation.gui.widgets.tile_grid import TileGrid
from workstation.language import Text
from workstation.recall import Recall
from workstation.recording import RecordingError
from workstation.study.beat_windows import BeatWindows
from workstation.study.lanes import (
    Lane,
    fitting_gain,
    gain_text,
    reaches_mv,
    stacked_lanes,
    up_to,
    usual_of,
)

_BEFORE_S, _AFTER_S = 0.9, 0.7  # the beat before is in sight, so that prematurity shows
# From a beat's P wave to its T wave: the part that takes the colour of its class.
_OWN_WAVES_S = (-0.2, 0.42)
_CAPTION_PX, _MARGIN_PX = 18, 3
_ROOMY_PX = 130
# More would leave each lead too little of a small tile.
_MOST_LEADS = 2
_OUTWARDS = np.array([-10, 10])  # steps per millivolt
_HALF_PX = QPointF(0.5, 0.5)  # a tile's frame runs through the middle of its pixels


class BeatGrid(TileGrid):
    """A tile for each beat. A click selects it, Shift extends the selection, Ctrl toggles it."""

    def __init__(self, session: Session) -> None:
        super().__init__(QSize(116, 84), Text("No beats"))
        self._session = session
        self.positions: Positions = np.empty(0, np.int64)
        self.leads = tuple(range(len(session.recording.signal.leads)))[:_MOST_LEADS]
        self._anchor = 0
        rate_hz = session.recording.signal.sampling_rate_hz
        self._own_waves = slice(*(round((_BEFORE_S + at_s) * rate_hz) for at_s in _OWN_WAVES_S))
        self._recall = Recall()
        self._picked: int | None = None
        self._read: tuple[BeatWindows, dict[int, Floats]] | None = None
        for signal in (session.cursor_moved, session.selection_changed, session.appearance_changed):
            signal.connect(self._repaint)
        session.changed.connect(self._repaint)

    def show_beats(self, positions: Positions, *, from_top: bool = True) -> None:
        """Show these beats, in the order given."""
        self.positions = np.asarray(positions, dtype=np.int64)
        self.set_count(len(self.positions))
        if from_top:
            self._anchor, self._picked = 0, None
            self.verticalScrollBar().setValue(0)

    @property
    def cursor_index(self) -> int | None:
        found = np.flatnonzero(self.positions == self._session.cursor)
        return int(found[0]) if len(found) else None

    def step(self, by: int, *, extend: bool = False) -> None:
        """Select the beat `by` tiles from the cursor's, or else the first in sight."""
        index = self.cursor_index
        if index is not None and index in self.in_sight:
            target = index + by
        elif index is None and self._picked == self._session.cursor:
            target = self._anchor + min(by, 0)  # it was relabelled, and the next took its tile
        else:
            target = self.in_sight.start
        if self.count:
            self.pick(min(max(target, 0), self.count - 1), extend=extend)

    def turn(self, pages: int) -> None:
        bar = self.verticalScrollBar()
        bar.setValue(bar.value() + pages * bar.pageStep())

    def pick(self, index: int, *, extend: bool = False) -> None:
        self._picked = position = int(self.positions[index])
        if extend:
            first, last = sorted((min(self._anchor, self.count - 1), index))
            self._session.select_beats(self.positions[first : last + 1], follow=False)
            self._session.place_cursor(position)
        else:
            self._anchor = index
            self._session.move_to(position)
        self.reveal(index)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (index := self.index_at(event.position())) is None:
            return
        if event.button() != Qt.MouseButton.LeftButton:
            if not self._session.selection.holds(self.positions[index : index + 1])[0]:
                self.pick(index)
        elif event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            position = self.positions[index : index + 1]
            self._session.select_beats(
                np.setxor1d(self._session.selection.positions, position), follow=False
            )
            self._session.place_cursor(int(position[0]))
        else:
            self.pick(index, extend=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        index = self.index_at(event.position())
        dragging = event.buttons() & Qt.MouseButton.LeftButton and not event.modifiers()
        if dragging and index is not None and self.positions[index] != self._session.cursor:
            self.pick(index, extend=True)

    def paint_tiles(self, painter: QPainter, indices: range) -> None:
        session, positions = self._session, self.positions[indices.start : indices.stop]
        try:
            windows = self._windows(positions)[:, list(self.leads)]
        except RecordingError:
            return  # the strip says why
        rate_hz = session.recording.signal.sampling_rate_hz
        spikes = session.study.analysis.measurements.spikes
        reaches = reaches_mv(windows, positions - round(_BEFORE_S * rate_hz), rate_hz, spikes)
        # Rounded outwards, so that the scale seldom changes and the cached pictures stay valid.
        usual = np.ceil(usual_of(reaches) * _OUTWARDS) / _OUTWARDS
        size, ratio = self.tile(indices.start).size(), self.devicePixelRatioF()
        room_mm = (size.height() - _CAPTION_PX - _MARGIN_PX) / session.px_per_mm
        gain = fitting_gain(usual, room_mm, GAINS_MM_MV)
        looks = self._source, self.leads, size, ratio, session.px_per_mm, usual, theme.current()
        pictures = self._recall.scope("pictures", *looks, session.recording.clock)
        place_of = {position: place for place, position in enumerate(positions.tolist())}

        def picture(position: int, label: int) -> tuple[QImage, float]:
            window, reach = windows[place_of[position]], reaches[place_of[position]]
            own_gain = fitting_gain(reach, room_mm, up_to(gain, GAINS_MM_MV))
            lanes = stacked_lanes(reach, usual, own_gain, room_mm)
            image, tile = clear_image(size.toSize(), ratio), QRectF(_HALF_PX, size)
            with QPainter(image) as on_image:
                on_image.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._paint_beat(on_image, tile, window, lanes, Label(label))
                self._paint_caption(on_image, tile, position, Label(label))
            return image, own_gain

        rows = map(session.row_at, positions.tolist())
        labels = np.array(
            [Label.ARTEFACT if row is None else session.beats.label[row] for row in rows]
        )
        images = pictures.by_row("tiles", picture, positions, labels)
        gain_before = None
        for index, position, (image, own_gain), chosen in zip(
            indices, positions.tolist(), images, session.selection.holds(positions), strict=True
        ):
            tile = self.tile(index)
            self.paint_frame(painter, tile, chosen, position == session.cursor)
            painter.drawImage(tile.topLeft() - _HALF_PX, image)
            if not own_gain == gain_before == gain:
                self._paint_gain(painter, tile, own_gain, lowered=own_gain < gain)
            gain_before = own_gain

    def _paint_gain(self, painter: QPainter, tile: QRectF, gain: float, *, lowered: bool) -> None:
        colours, leads = theme.current(), self._session.recording.signal.leads
        shown = [leads[lead] for lead in self.leads]
        calibrated = all(lead.calibrated for lead in shown)
        text = gain_text(gain, shown) if calibrated else Text("uncalibrated", context="small tile")
        font = theme.font(11 if tile.width() > _ROOMY_PX else 9)
        colour = colours.warning if lowered else colours.muted
        draw_text(painter, tile.left() + 17, tile.top() + _CAPTION_PX / 2 + 1, text, colour, font)

    def _paint_caption(self, painter: QPainter, tile: QRectF, position: int, label: Label) -> None:
        y, colours = tile.top() + _CAPTION_PX / 2 + 1, theme.current()
        time, small = (
            self._session.recording.clock.time_text(position),
            theme.font(11 if tile.width() > _ROOMY_PX else 10),
        )
        draw_text(
            painter, tile.left() + 5, y, label.letter, colours.label(label), theme.font(13, True)
        )
        draw_text(painter, tile.right() - 4, y, time, colours.muted, small, Align.AlignRight)

    def _paint_beat(
        self, painter: QPainter, tile: QRectF, window: Floats, lanes: tuple[Lane, ...], label: Label
    ) -> None:
        colours, area = theme.current(), tile.adjusted(_MARGIN_PX, _CAPTION_PX, -_MARGIN_PX, 0)
        px_per_sample = area.width() / window.shape[1]
        first, last = self._own_waves.start, self._own_waves.stop
        mm = self._session.px_per_mm
        for lead_mv, lane in zip(window, lanes, strict=True):
            scales = px_per_sample, area.top() + lane.baseline_mm * mm, lane.gain_mm_mv * mm
            edges = area.top() + lane.top_mm * mm, area.top() + lane.bottom_mm * mm
            for start, stop, colour in (
                (0, first + 1, theme.faded(colours.muted, 0.6)),
                (last, len(lead_mv), theme.faded(colours.muted, 0.6)),
                (first, last + 1, colours.label(label)),
            ):
                x = area.left() + start * px_per_sample
                draw_held_trace(painter, lead_mv[start:stop], x, *scales, colour, edges)

    @property
    def _source(self) -> BeatWindows:
        session = self._session
        return BeatWindows(session.recording.signal, session.display_filter, _BEFORE_S, _AFTER_S)

    def _windows(self, positions: Positions) -> Floats:
        """The samples of these beats. Only those that have just come into sight are read."""
        source, wanted = self._source, positions.tolist()
        known = self._read[1] if self._read and self._read[0] == source else {}
        missing = [position for position in wanted if position not in known]
        known |= zip(missing, source.read(np.array(missing, dtype=np.int64)), strict=True)
        self._read = source, {position: known[position] for position in wanted}
        return np.stack([known[position] for position in wanted])

    def _repaint(self) -> None:
        self.viewport().update()


def stacked(extent: Floats, area: QRectF) -> tuple[float, list[float]]:
    """One scale, in pixels per millivolt, and a baseline per lead, that fit the leads in `area`."""
    heights_mv = np.maximum(extent[:, 1] - extent[:, 0], 0.8) * 1.06
    px_per_mv = area.height() / float(heights_mv.sum())
    middles_mv = np.cumsum(heights_mv) - heights_mv / 2 + extent.mean(axis=1)
    return px_per_mv, (area.top() + middles_mv * px_per_mv).tolist()
