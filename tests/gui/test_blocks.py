import pytest

from tests.study.building import study_of
from workstation.analysis import BlockPattern, EpisodeKind
from workstation.gui.navigation import open_at_gravest
from workstation.recording import Span

SECOND = EpisodeKind.SECOND_DEGREE_BLOCK


def test_a_study_with_block_opens_on_it_and_leads_with_its_tile(view_of):
    block = (SECOND, 31_700, 95_700, 0.9, BlockPattern.TWO_TO_ONE)
    view = view_of(study_of("N" * 120, [800] * 40 + [1600] * 40 + [800] * 40, [block]), "Summary")
    assert view.tiles.accessibleDescription().startswith("AV block 1 min 4 s 2:1 1 episode;")
    assert "Block" in [column.title for column in view.table.columns]
    open_at_gravest(view.desk)
    assert 31_700 <= view.desk.cursor < 40_000


@pytest.mark.parametrize(
    ("key", "kind"),
    [("I", SECOND), ("Shift+I", EpisodeKind.COMPLETE_BLOCK), ("J", EpisodeKind.JUNCTIONAL)],
)
def test_a_key_marks_a_range_and_backspace_clears_it(view_of, press, key, kind):
    desk = view_of(study_of("N" * 30), "Page").desk
    desk.select_span(Span(2000, 9000))
    press(key)
    assert [episode.kind for episode in desk.review.episodes] == [kind]
    press("Backspace")
    assert desk.review.episodes == ()


def test_cannot_tell_is_selected_in_the_queue_so_that_one_key_names_it(view_of, press):
    study = study_of("N" * 60, episodes=[(EpisodeKind.UNCERTAIN_RHYTHM, 10_000, 30_000)])
    view = view_of(study, "Events")
    view.go_to([entry.title for entry in view.entries].index("Rhythm cannot be told"))
    press("A")
    assert (study.findings.total.af_s, study.findings.total.uncertain_s) == (20, 0)
