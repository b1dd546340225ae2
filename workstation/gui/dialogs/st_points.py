"""Sets the points at which ST is measured, on the averaged beat at the cursor."""

from contextlib import suppress

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QDoubleSpinBox, QWidget

from workstation.analysis.measurement import StSeries, st_series
from workstation.analysis.measurement.corrections import for_each_lead
from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form
from workstation.gui.dialogs.settings import SettingFields
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, draw_grid, draw_text, draw_trace
from workstation.language import Text, tr
from workstation.study import Settings
from workstation.study.settings import SETTINGS
from workstation.study.wording import signed

_POINTS = ("st_isoelectric_ms", "st_j_shift_ms", "st_measuring_ms", "st_fast_measuring_ms")
_MOST_LEADS = 3
_PX_PER_GRID_MM = 18.0  # a square of ECG paper, 40 ms by 0.1 mV, enlarged
_CAPTION_PX = 24


class _AveragedBeats(QWidget):
    """The first measured leads side by side, with the three points and the level they give."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.series: StSeries = session.findings.st
        self.setMinimumHeight(300)

    def show_with(self, settings: Settings) -> None:
        study, review = self._session.study, self._session.review
        self.series = st_series(
            *(study.analysis.measurements, study.original.signal, review.beats, review.episodes),
            *(settings.st, review.corrections),
        )
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        series, colours = self.series, theme.current()
        leads = series.measured_leads[:_MOST_LEADS]
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colours.paper)
            if not leads:
                painter.setPen(colours.muted)
                text = tr("ST could be measured in no lead of this recording.")
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, text)
                return
            measured = np.flatnonzero(np.isfinite(series.level_uv).any(axis=0))
            epoch = int(measured[np.abs(series.position[measured] - self._session.cursor).argmin()])
            width = self.width() / len(leads)
            for place, lead in enumerate(leads):
                area = QRectF(place * width, _CAPTION_PX, width - 6, self.height() - _CAPTION_PX)
                self._paint_lead(painter, area, lead, epoch)

    def _paint_lead(self, painter: QPainter, area: QRectF, lead: int, epoch: int) -> None:
        series, colours, recording = self.series, theme.current(), self._session.recording
        time_ms, level_uv = series.averages.time_ms, series.level_uv[lead, epoch]
        gain = for_each_lead(recording.signal, self._session.review.corrections)[lead].gain or 1
        beat_mv = series.averages.waveform_mv[epoch, lead].astype(np.float32) * gain
        beat_mv -= np.interp(series.isoelectric_ms[epoch], time_ms, beat_mv)
        px_per_ms, px_per_mv = _PX_PER_GRID_MM / 40, _PX_PER_GRID_MM * 10
        origin = area.center() - QPointF(float(time_ms.mean()) * px_per_ms, 0)
        level = (
            Text("{level} µV", level=signed(level_uv))
            if np.isfinite(level_uv)
            else Text("no figure")
        )
        at = recording.clock.time_text(int(series.position[epoch]))
        caption = tr(
            "{name}   {level} at {time}",
            name=recording.signal.leads[lead].name,
            level=level,
            time=at,
        )
        draw_text(painter, area.left() + 6, 12, caption, colours.text, theme.font(13, True))
        painter.save()
        painter.setClipRect(area)
        draw_grid(painter, area, _PX_PER_GRID_MM, origin)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        x0, step = origin.x() + time_ms[0] * px_per_ms, (time_ms[1] - time_ms[0]) * px_per_ms
        draw_trace(painter, beat_mv, x0, step, origin.y(), px_per_mv, colours.trace, 1.6)
        for name, points_ms, colour in (
            (tr("ISO", context="isoelectric point"), series.isoelectric_ms, colours.muted),
            ("J", series.j_point_ms, colours.good),
            ("ST", series.measuring_ms, colours.accent),
        ):
            x, font = origin.x() + float(points_ms[epoch]) * px_per_ms, theme.font(12, True)
            painter.setPen(QPen(colour, 1.3))
            painter.drawLine(QLineF(x, area.top(), x, area.bottom() - 18))
            draw_text(painter, x, area.bottom() - 9, name, colour, font, Align.AlignHCenter)
        painter.restore()


def edit_st_points(parent: QWidget, session: Session) -> None:
    """Edit the isoelectric, J and measuring points, with a live picture of the result."""
    shown = [setting for setting in SETTINGS if setting.key in _POINTS]
    fields, picture = SettingFields(session.review.settings, shown), _AveragedBeats(session)

    def preview() -> None:
        with suppress(HolterError):  # half-typed; saving says what is wrong
            picture.show_with(fields.entered())

    note = Text(
        "The averaged beat nearest the cursor; a small square is 40 ms by 0.1 mV. "
        "The points hold for the whole recording."
    )
    form = Form(
        parent,
        Text("ST points"),
        lambda: fields.save(session),
        note=note,
        refusal=session.study.refusal,
        width=800,
    )
    form.body.addWidget(picture, 1)
    form.add_fields({setting.name: fields.inputs[setting.key] for setting in shown})
    for field in fields.inputs.values():
        if isinstance(field, QDoubleSpinBox):
            field.valueChanged.connect(preview)
    form.open()
