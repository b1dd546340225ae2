"""EC38 4.2.7.8: a pacemaker pulse is marked, at least 2 mm high."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from tests.gui import seen
from tests.gui.drawn import RATE_HZ, triangles
from workstation.analysis.measurement import Measurements
from workstation.study import Study

BEFORE_QRS = round(0.2 * RATE_HZ)


def marks_in(window, title, picture_of):
    """The pixels that one pulse before the tenth beat adds to a view."""
    plain = triangles("N" * 60)
    spike = plain.review.beats.position[9:10] - BEFORE_QRS
    paced = replace(plain.analysis, measurements=Measurements(spikes=spike))
    pictures = []
    for study in (plain, Study(plain.recording, paced)):
        window.show_study(study, title)
        window.session.go_to_beat(9)
        QApplication.processEvents()
        pictures.append(seen.pixels(picture_of(window.view)))
    return np.abs(pictures[0] - pictures[1]).max(axis=2) > 40, int(spike[0])


def test_the_page_marks_a_pulse_at_its_place(empty_window):
    marked, spike = marks_in(empty_window, "Page", lambda view: view.sheet)
    heights = marked.sum(axis=0)
    assert heights.max() >= 2 * empty_window.session.px_per_mm
    assert heights.argmax() == pytest.approx(empty_window.view.sheet.page.point(spike).x(), abs=1.5)


def test_the_scan_marks_a_pulse_at_its_place_in_every_pane(empty_window):
    marked, _ = marks_in(empty_window, "Scan", lambda view: view.phosphor)
    panes = empty_window.view.phosphor.panes
    for pane in panes.panes:
        x = round(pane.origin.x() - BEFORE_QRS / RATE_HZ * panes.px_per_s)
        within = marked[int(pane.area.top()) : int(pane.area.bottom()), x - 1 : x + 2]
        assert within.any(axis=1).sum() >= 2 * empty_window.session.px_per_mm
