"""Kept measurements, P waves and finer labels on the strip."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from tests.gui import drawn, mouse, seen
from workstation.analysis import EpisodeKind
from workstation.gui.style import theme
from workstation.gui.widgets.strip.layout import HEADER_PX
from workstation.gui.widgets.strip.notes import placed
from workstation.paper.colours import P_WAVE_COLOUR
from workstation.recording import Span
from workstation.study import edits
from workstation.study.beat_types import BeatType
from workstation.study.review import KeptMeasurement, MeasurementKind
from workstation.study.strip_marks import p_waves_to_mark

AT = 21 * 200


@pytest.fixture
def panel(empty_window):
    empty_window.show_study(drawn.triangles("N" * 60), "Scan")
    empty_window.session.move_to(AT)
    return empty_window.strip_panel


def click_button(panel, text):
    (found,) = (b for b in panel.findChildren(QPushButton) if b.text() == text and b.isVisible())
    mouse.click(found)


def notes(strip):
    layout = strip.strip_layout
    return {note.text: box for note, box in placed(layout, strip.notes(layout))}


@pytest.mark.parametrize(("key", "kind"), [("P", "PR"), ("Q", "QRS"), ("T", "QT"), ("R", "RR")])
def test_a_measurement_is_set_to_4_ms_kept_and_removed_by_keys(panel, press, key, kind):
    session = panel.strip.session
    press("C", "]", "<", *["Alt+Left"] * 5, "[", *[">"] * 3)
    press("Shift+L", "Shift+C")
    QTest.keyClick(QApplication.activePopupWidget(), key)
    kept = KeptMeasurement(MeasurementKind(kind), Span(AT - 47, AT - 1), 1)
    assert session.review.measurements == (kept,)
    press("C")
    assert list(notes(panel.strip)) == [f"{kind} 184 ms"]
    press("Shift+C")
    QTest.keyClick(QApplication.activePopupWidget(), Qt.Key.Key_Return)
    assert session.review.measurements == ()


def test_a_measurement_is_set_kept_and_removed_by_mouse(panel):
    strip, session = panel.strip, panel.strip.session
    click_button(panel, "Calipers")
    ends = (QPointF(strip.strip_layout.x(AT + at), HEADER_PX + 9) for at in (190, 290))
    mouse.drag(strip, *ends)
    click_button(panel, "Keep as…")
    menu = QApplication.activePopupWidget()
    mouse.click(menu, menu.actionGeometry(menu.actions()[2]).center())
    (kept,) = session.review.measurements
    assert (kept.kind, kept.span.length) == (MeasurementKind.QT, pytest.approx(100, abs=3))
    click_button(panel, "Calipers")
    (box,) = notes(strip).values()
    mouse.click(strip, box.center())
    assert session.review.measurements
    mouse.click(strip, QPointF(box.right() - 8, box.center().y()))
    assert session.review.measurements == ()


def test_with_nothing_to_keep_the_key_says_what_to_do(panel, press):
    said = []
    panel.strip.session.announced.connect(said.append)
    press("Shift+C", "<")
    assert QApplication.activePopupWidget() is None
    assert ["calipers first" in sentence for sentence in said] == [True, True]


def test_p_waves_are_marked_on_request_off_the_trace_and_never_in_af(window, press):
    strip, session = window.strip_panel.strip, window.session
    session.go_to_beat(100)
    colour = theme.current().of(P_WAVE_COLOUR)
    plain, trace = seen.pixels(strip), seen.near(strip, theme.current().trace, 130)
    assert not seen.near(strip, colour, 25).any()
    press("F4")
    peaks = p_waves_to_mark(session.recording.signal, (), strip.strip_layout.span)
    marked = seen.near(strip, colour, 25).any(axis=0)
    assert len(peaks) >= 8
    assert all(marked[int(strip.strip_layout.x(peak))] for peak in peaks)
    assert not (trace & (seen.pixels(strip) != plain).any(axis=2)).any()
    session.apply(edits.MarkRange(strip.strip_layout.span, EpisodeKind.ATRIAL_FIBRILLATION))
    assert not seen.near(strip, colour, 25).any()
    press("Ctrl+Z")
    click_button(window.strip_panel, "P waves")
    assert not seen.near(strip, colour, 25).any()


def test_a_finer_label_is_written_after_the_letter(panel, press):
    strip = panel.strip
    press("Esc")
    x = round(strip.strip_layout.x(AT))
    after = np.s_[10:26, x + 7 : x + 14]
    assert not seen.near(strip, theme.current().text, 110)[after].any()
    strip.session.apply(edits.SetBeatType([AT], BeatType.BUNDLE_BRANCH_BLOCK))
    assert seen.near(strip, theme.current().text, 110)[after].any()
