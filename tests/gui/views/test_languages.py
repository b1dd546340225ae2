"""The views in Russian and Chinese, with the text that they paint by hand."""

import pytest
from PySide6.QtWidgets import QApplication

from tests.gui.conftest import SMALLEST_SCREEN
from tests.gui.drawn import triangles
from tests.language.reading import clipped_on, english_on, english_words
from workstation.gui.session.preferences import remember_paper_language
from workstation.gui.style import drawing, theme
from workstation.gui.style.controls import ElidedLabel
from workstation.gui.views.summary.numbers import Number
from workstation.gui.widgets.fitted_text import fitted
from workstation.language import set_default_language, translated
from workstation.recording import Span
from workstation.study import edits
from workstation.study.findings import RhythmKind

# The keys that bring up each mode and tab of a view.
MODES = {
    "Summary": ["Tab", "T", "Shift+I", "C"],
    "Templates": ["Tab", "O", "O", "Shift+Down"],
    "Scan": ["U", "T", "T", "Z"],
    "Page": ["Ctrl+-", "Z"],
    "Events": ["T"] * 20,
    "Rhythm": ["T", "Tab", "Right", "Tab", "Right", "Tab", "Down", "I"],
    "Trends": [*["T"] * 7, "Ctrl++", "Alt+Up"],
}
# A surname, and an action of pyqtgraph's own menu, which is never shown.
NOT_OURS = ("Fridericia", "Export...")


@pytest.fixture
def painted(monkeypatch):
    """Every text that is painted by hand from now on."""
    texts, shaped = set(), drawing._shaped

    def noting(text, *font):
        texts.add(text)
        return shaped(text, *font)

    monkeypatch.setattr(drawing, "_shaped", noting)
    return texts


def tile_lines(view):
    return [
        "".join(translated(part.text) if isinstance(part, Number) else part for part in phrase)
        for topic in view.tiles.topics
        for phrase in (topic.headline, *topic.lines)
    ]


@pytest.mark.parametrize("title", MODES)
def test_every_mode_of_a_view_is_translated_and_fits(
    foreign, painted, empty_window, view_of, study, press, title
):
    view, strip = view_of(study, title), empty_window.strip_panel
    allowed = [*NOT_OURS, *(mark.text for mark in study.review.marks if mark.text)]
    for key in ["Home", *MODES[title]]:
        press(key)
        empty_window.grab()
        assert english_on(view, allowed) + english_on(strip, allowed) == []
        elidable = {label.text() for label in empty_window.findChildren(ElidedLabel)}
        assert set(clipped_on(view) + clipped_on(strip)) <= elidable
        assert empty_window.size().toTuple() == SMALLEST_SCREEN
    assert len(painted) > 20
    whole = [text for text in painted if not text.endswith("…")]
    assert [text for text in whole if english_words(text, allowed)] == []
    assert [
        text for text in painted if text.endswith((" ms", " s", " mm/s")) and foreign == "ru"
    ] == []


def test_the_tiles_show_every_word_and_number_whole(foreign, view_of, study):
    view = view_of(study, "Summary")
    view.session.apply(edits.SetRhythm(Span(50_000, 70_000), RhythmKind.COMPLETE_BLOCK))
    assert view.tiles.topics[0].alarming
    assert not english_words(view.tiles.accessibleDescription())
    for tile, words in view.tiles._tiles:
        assert all(word.box.right() <= tile.right() + 1 for word in words)


def test_the_numbers_on_the_tiles_are_those_of_the_english(foreign, view_of, study):
    def figures(view):
        return [(number.name, number.text) for one in view.tiles.topics for number in one.numbers]

    view = view_of(study, "Summary")
    local = figures(view)
    set_default_language("en")
    view.present()
    assert local == figures(view)


@pytest.mark.parametrize("foreign", ["ru"], indirect=True)
def test_russian_nouns_agree_with_their_counts_and_decimals_have_a_comma(foreign, view_of):
    view = view_of(triangles("NNNNNNVV" * 22 + "NNN  NNNNNNN", rr_s=1), "Summary")
    assert {"22 пары, 0 серий", "макс. 3,00 с"} <= set(tile_lines(view))


def test_the_draft_conclusion_is_in_the_language_of_paper(foreign, view_of, study):
    view = view_of(study, "Summary")
    local = translated(study.findings.draft_summary, foreign)
    assert view.conclusion.text.toPlainText().split() == local.split()
    remember_paper_language("en")
    view.session.appearance_changed.emit()
    QApplication.processEvents()
    assert view.conclusion.text.toPlainText() == study.findings.draft_summary
    assert not english_words(view.conclusion.heading.text())


def test_a_line_that_is_cut_short_never_ends_in_part_of_a_number():
    text = "run of 1,204 beats in 18.5 s"
    for width in range(drawing.text_width(text, theme.font())):
        line, font = fitted(text, theme.font(), width)
        assert drawing.text_width(line, font) <= width + 1
        last = line.removesuffix("…").rpartition(" ")[2]
        assert not last[:1].isdigit() or last in ("1,204", "18.5")
