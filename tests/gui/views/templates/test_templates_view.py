import numpy as np
import pytest
from PySide6.QtCore import Qt

from tests.gui import drawn, mouse, seen
from workstation.analysis import Label
from workstation.gui.style import theme
from workstation.study import beat_shapes, edits
from workstation.study.beat_windows import BeatWindows
from workstation.study.display import DisplayFilter

LETTERS = "NNNVNNNSNN" * 6
TALL = [11, 42]


@pytest.fixture
def view(empty_window, until, press):
    """48 N1, of which two are taller, 6 S1 and 6 V2. N1 is selected."""
    heights = np.ones(len(LETTERS))
    heights[TALL] = 1.2
    empty_window.show_study(drawn.triangles(LETTERS, heights_mv=heights), "Templates")
    until(lambda: empty_window.view.members.overlay.survey and not empty_window.view.members.busy)
    press("Tab")
    return empty_window.view


def cards(view):
    return {template.name: template.count for template in view.templates}


def windows_of(study):
    return BeatWindows(
        study.signal, DisplayFilter.DIAGNOSTIC, beat_shapes.BEFORE_S, beat_shapes.AFTER_S
    )


def test_one_key_relabels_a_template_and_undo_brings_it_back(view, empty_window, press):
    press("Tab", "Tab")
    assert empty_window.selection_text.text() == "Selected: Template V2 · 6 beats"
    press("F")
    assert cards(view) == {"N1": 48, "S1": 6, "F2": 6}
    assert ">V</b>&nbsp;&nbsp;0" in empty_window.study_screen.counts.text()
    press("Ctrl+Z")
    assert cards(view) == {"N1": 48, "S1": 6, "V2": 6}


def test_a_second_key_relabels_the_same_beats_and_not_those_they_joined(view, press):
    press("Tab", "N", "Q")
    assert cards(view) == {"N1": 48, "V2": 6, "Q1": 6}


def test_x_marks_a_template_as_artefact(view, press):
    press("T", "T", "X")
    assert view.session.findings.counts[Label.VENTRICULAR] == 0
    assert cards(view)["X2"] == 6


def test_a_member_is_relabelled_alone_and_the_template_stays_in_view(view, press):
    mouse.click(view.grid.viewport(), view.grid.tile(2).center())
    press("V")
    assert cards(view) == {"N1": 47, "S1": 6, "V2": 6, "V1": 1}
    assert view.members.template.name == "N1"
    press("Right")
    assert view.session.beat_row == 4


def test_shift_and_ctrl_select_several_members(view):
    grid = view.grid
    mouse.click(grid.viewport(), grid.tile(1).center())
    mouse.click(grid.viewport(), grid.tile(4).center(), Qt.KeyboardModifier.ShiftModifier)
    mouse.click(grid.viewport(), grid.tile(2).center(), Qt.KeyboardModifier.ControlModifier)
    assert view.session.selection.positions.tolist() == grid.positions[[1, 3, 4]].tolist()


def test_m_merges_the_selected_templates_into_the_largest(view, press):
    press("Shift+Down", "M")
    assert cards(view) == {"N1": 54, "V2": 6}


def test_a_card_dropped_on_another_joins_it(view):
    mouse.drag(view.cards.viewport(), view.cards.tile(1).center(), view.cards.tile(2).center())
    assert cards(view) == {"N1": 48, "V2": 12}


def test_d_divides_a_template_by_shape(view, press, until):
    press("D")
    until(lambda: len(view.templates) == 4)
    assert view.session.rows_of(view.session.selection.positions).tolist() == TALL
    assert view.members.template.count == 2


def test_a_box_pulls_out_the_beats_that_pass_through_it(view, press, until):
    overlay = view.members.overlay
    mouse.drag(overlay, overlay.point_of(1, -0.05, 1.23), overlay.point_of(1, 0.05, 1.1))
    until(lambda: view.grid.count == 2)
    assert view.session.rows_of(view.session.selection.positions).tolist() == TALL
    press("D")
    assert cards(view) == {"N1": 46, "N3": 2, "S1": 6, "V2": 6}


def test_an_edge_between_two_samples_passes_through_a_box():
    study = drawn.triangles("NVN")
    between = beat_shapes.Box(0, -0.0185, -0.0175, 0.54, 0.56)
    passing = beat_shapes.passing_through(windows_of(study), study.review.beats.position, between)
    assert passing.tolist() == [True, False, True]


def test_y_ticks_a_template_and_goes_to_the_next_without_a_tick(view, press):
    press("Tab", "Y")
    assert [template.reviewed for template in view.templates] == [False, True, False]
    assert view.members.template.name == "V2"
    press("Y")
    assert view.members.template.name == "N1"
    press("Tab", "Shift+Y")
    assert [template.reviewed for template in view.templates] == [False, False, True]


def test_y_goes_on_after_a_relabelled_card_has_joined_another(view, press):
    press("Tab", "N", "Y")
    assert view.members.template.name == "V2"
    press("Y")
    assert view.members.template.name == "N1"  # its own beats have not been reviewed


def test_l_shows_each_lead_alone_and_then_both(view, press):
    shown = []
    for _ in range(3):
        press("L")
        shown.append(view.cards.leads)
    assert shown == [(0,), (1,), (0, 1)]


def test_members_sort_by_prematurity_and_by_unlikeness(view, press, until):
    session = view.session
    early = int(session.beats.position[25]) - 8
    session.apply(edits.MoveBeat(early + 8, early))
    press("O")
    assert view.grid.positions[0] == early
    press("Ctrl+Z", "O")
    until(lambda: not view.members.busy)
    assert sorted(session.rows_of(view.grid.positions[:2])) == TALL


def test_the_overlay_holds_every_member_and_not_a_sample():
    heights = np.ones(1500)
    heights[701] = 1.2
    study = drawn.triangles("N" * 1500, heights_mv=heights)
    survey = beat_shapes.survey(windows_of(study), study.review.beats.position)
    low, high = survey.extent_mv[0]
    above_the_rest = round((high - 1.1) / (high - low) * beat_shapes.DENSITY_ROWS)
    assert survey.density[0, :above_the_rest].max() == 1
    assert survey.density[0].max() == 1500
    assert survey.unlikeness.argmax() == 701


def test_spread_is_nil_for_like_beats_and_grows_with_their_difference():
    def spread(heights):
        study = drawn.triangles("N" * 21, heights_mv=heights)
        return beat_shapes.sketch(windows_of(study), study.review.beats.position).spread_percent

    assert spread(1.0) < 0.5
    assert spread(np.resize([0.7, 1, 1.3], 21)) == pytest.approx(100 * 0.3 * (2 / 3) ** 0.5, abs=1)


def test_cards_overlay_and_grid_are_drawn_in_the_colour_of_the_class(view, press, until):
    press("Tab", "Tab")
    orange = theme.current().label(Label.VENTRICULAR)
    for widget in (view.cards, view.members.overlay, view.grid):
        until(lambda widget=widget: seen.near(widget, orange).sum() > 200)


def test_the_overlay_loses_no_trace_however_low_it_is(view, press, until):
    press("Tab", "Tab")
    overlay, orange = view.members.overlay, theme.current().label(Label.VENTRICULAR)
    until(lambda: not view.members.busy)
    for height in range(150, 190, 3):
        overlay.setFixedHeight(height)
        flat_part = seen.near(overlay, orange, 100)[:, 10]
        assert [half.any() for half in np.array_split(flat_part, 2)] == [True, True], height


def test_a_recording_without_beats_shows_no_cards_and_takes_every_key(empty_window, press):
    empty_window.show_study(drawn.triangles(" " * 30), "Templates")
    press("Tab", "Down", "Right", "M", "D", "Y", "O", "V", "Return", "Ctrl+3", "T", "Space", "Left")
    assert empty_window.session.study.audit_trail == ()
