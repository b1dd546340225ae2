"""The caliper measurements that are kept: how a strip shows them, and the menu that keeps them."""

from functools import partial

from PySide6.QtCore import QLineF
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QMenu

from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.widgets.strip.calipers import Calipers
from workstation.gui.widgets.strip.layout import HEADER_PX, StripLayout
from workstation.gui.widgets.strip.notes import Note
from workstation.language import tr
from workstation.paper.colours import MEASUREMENT_COLOUR
from workstation.study import edits
from workstation.study.review import KeptMeasurement, MeasurementKind
from workstation.study.strip_marks import bar_level, measurement_text, measurements_in

_WITH_KEYS = {
    MeasurementKind.PR: "&PR",
    MeasurementKind.QRS: "&QRS",
    MeasurementKind.QT: "Q&T",
    MeasurementKind.RR: "&RR",
}
_BAR_STEP_PX = 3


def paint_kept(painter: QPainter, layout: StripLayout, session: Session) -> None:
    """Paint each kept measurement as two legs and a bar, in the lane of its lead."""
    painter.save()
    painter.setClipRect(int(layout.left), 0, layout.width, layout.height)
    painter.setPen(QPen(theme.faded(theme.current().of(MEASUREMENT_COLOUR), 0.8), 1))
    for kept in measurements_in(session.review, layout.span):
        shown = kept.lead in layout.leads
        top, bottom = layout.edges(kept.lead) if shown else (HEADER_PX, layout.bottom)
        left, right = layout.x(kept.span.start), layout.x(kept.span.stop)
        y = bottom - 1 - _BAR_STEP_PX * bar_level(kept)
        painter.drawLines(
            [*(QLineF(x, top, x, y) for x in (left, right)), QLineF(left, y, right, y)]
        )
    painter.restore()


def notes_of(layout: StripLayout, session: Session) -> list[Note]:
    return [
        Note(
            layout.x((kept.span.start + kept.span.stop) / 2),
            measurement_text(kept, layout.sampling_rate_hz),
            theme.current().of(MEASUREMENT_COLOUR),
            centred=True,
            remove=partial(session.apply, edits.RemoveMeasurement(kept)),
        )
        for kept in measurements_in(session.review, layout.span)
    ]


def fill_menu(menu: QMenu, session: Session, calipers: Calipers | None) -> None:
    """Add items that keep the calipers' interval, and that remove the strip's measurements."""
    clock = session.recording.clock
    if calipers:
        for kind, name in _WITH_KEYS.items():
            edit = edits.KeepMeasurement(KeptMeasurement(kind, calipers.span, calipers.lead))
            menu.addAction(tr("Keep as {interval}", interval=name), partial(session.apply, edit))
        menu.addSeparator()
    for kept in measurements_in(session.review, session.strip_span):
        text = measurement_text(kept, clock.sampling_rate_hz)
        remove = partial(session.apply, edits.RemoveMeasurement(kept))
        time = clock.time_text(kept.span.start)
        menu.addAction(tr("Remove {measurement} at {time}", measurement=text, time=time), remove)
