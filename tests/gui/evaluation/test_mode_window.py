"""The test-mode window."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QPushButton

from tests.evaluation.databases import copied, renamed, reuse_hrv_patterns
from tests.language.reading import clipped_on, english_on
from tests.paper.sheets import texts as pages_of
from workstation.evaluation.run import run_test_mode
from workstation.evaluation.tables.sections import sections
from workstation.gui.evaluation.test_mode import show_test_mode
from workstation.gui.evaluation.test_mode import window as window_module
from workstation.gui.session import tasks


@pytest.fixture(scope="module")
def evaluation(shared, tmp_path_factory):
    root = tmp_path_factory.mktemp("evaluation")
    with pytest.MonkeyPatch.context() as monkeypatch:
        reuse_hrv_patterns(monkeypatch)
        return run_test_mode([copied(shared, root / "mitdb", "mitdb/207")], root / "out")


@pytest.fixture
def mode(empty_window, until, monkeypatch):
    reuse_hrv_patterns(monkeypatch)
    opened = show_test_mode(empty_window, empty_window.show_record)
    until(opened.isActiveWindow)
    return opened


@pytest.fixture
def prepared(mode, shared, tmp_path):
    mode.setup.add_folder(renamed(shared, tmp_path / "mine", "cudb/cu01", "a"))
    mode.setup.out.setText(str(tmp_path / "out"))
    return mode


def click_button(widget, text):
    next(each for each in widget.findChildren(QPushButton) if each.text() == text).click()


def click_figure(results, title, row, column):
    results.show_table("MIT-BIH", title)
    figures = results.figures
    index = figures.model().index(row, column)
    figures.scrollTo(index)
    centre = figures.visualRect(index).center()
    QTest.mouseClick(figures.viewport(), Qt.MouseButton.LeftButton, pos=centre)
    return figures.table.rows[row].cells[column].text


def banner_shows(mode):
    return any(
        label.text() == "TEST MODE" and label.isVisible() for label in mode.findChildren(QLabel)
    )


def test_nothing_runs_until_a_database_and_a_results_folder_are_named(mode, shared, tmp_path):
    setup = mode.setup
    setup.add_folder(shared / "ecg" / "mitdb")
    assert [setup.listing.topLevelItem(0).text(n) for n in (0, 1)] == ["MIT-BIH", "48 of 48"]
    assert "AHA, NST, CU, ESC" in setup.lacking.text()
    assert not setup.start.isEnabled()
    setup.out.setText(str(tmp_path))
    assert setup.start.isEnabled()
    setup.listing.setCurrentItem(setup.listing.topLevelItem(0))
    click_button(setup, "Remove")
    assert not setup.start.isEnabled()


def test_a_run_shows_progress_then_results_under_the_banner_and_writes_what_the_command_does(
    prepared, until, holter, tmp_path
):
    prepared.setup.standard.choose("ec38")
    prepared.setup.start.click()
    assert prepared.running.isVisible()
    assert banner_shows(prepared)
    until(lambda: prepared.results)
    assert prepared.results.isVisible()
    assert banner_shows(prepared)
    holter("test-mode", tmp_path / "mine", "--out", tmp_path / "command", "--standard", "ec38")
    written = [(tmp_path / out / "results.json").read_bytes() for out in ("out", "command")]
    assert written[0] == written[1]


def test_cancel_returns_to_the_setup_and_writes_nothing(prepared, tmp_path, monkeypatch):
    def run_until_cancelled(*given, progress, **options):
        def wait(share):
            while True:
                progress(share)

        return run_test_mode(*given, progress=wait, **options)

    monkeypatch.setattr(window_module, "run_test_mode", run_until_cancelled)
    prepared.setup.start.click()
    click_button(prepared.running, "Cancel")
    tasks.stop_all()
    assert prepared.setup.isVisible()
    assert not list((tmp_path / "out").iterdir())


def test_a_failed_run_is_reported_and_keeps_the_choices(prepared, until, tmp_path, monkeypatch):
    reported = []
    monkeypatch.setattr(tasks, "report", reported.append)
    (tmp_path / "out").write_text("a file is in the way")
    prepared.setup.start.click()
    until(lambda: reported)
    assert str(reported[0]).startswith("Cannot write to")
    assert prepared.setup.isVisible()
    assert prepared.setup.start.isEnabled()


def test_a_click_on_a_count_lists_its_beats_and_the_strip_follows_the_list(mode, evaluation, press):
    mode.show_results(evaluation)
    results = mode.results
    count = click_figure(results, "QRS detection", 0, 1)
    assert results.cases.model().rowCount() == int(count) > 1000
    first = results.strip.focus.start
    results.cases.setFocus()
    press("Down")
    beats = evaluation.databases[0].records[0].comparison.beats
    found = beats.position[(beats.reference_class < 5) & (beats.test_class < 5)]
    assert [first, results.strip.focus.start] == found[:2].tolist()
    assert results.strip.span.start < found[1] < results.strip.span.stop


def test_the_strip_draws_the_references_labels_and_the_engines(mode, evaluation, monkeypatch):
    drawn = []
    monkeypatch.setattr(
        "workstation.gui.evaluation.test_mode.comparison_strip.draw_text",
        lambda _painter, _x, y, text, *_: drawn.append((y, text)),
    )
    mode.show_results(evaluation)
    click_figure(mode.results, "Reference VF episodes", 5, 1)
    drawn.clear()
    mode.results.strip.grab()
    comparison, span = evaluation.databases[0].records[0].comparison, mode.results.strip.span
    upper, lower = ([text for y, text in drawn if y == line] for line in sorted(dict(drawn)))
    assert (upper[0], lower[0].split()[0]) == ("Reference VF", "Test")
    for texts, track in ((upper, comparison.reference), (lower, comparison.test)):
        shown = track.beat_class[(track.position >= span.start) & (track.position < span.stop)]
        assert [text for text in texts[1:] if text not in "OX"] == ["NSVFQ"[n] for n in shown]


def test_every_figure_of_a_database_leads_somewhere(mode, evaluation):
    mode.show_results(evaluation)
    results, section = mode.results, mode.results.index.topLevelItem(2)
    assert section.childCount() > 15
    for number in range(1, section.childCount()):
        results.index.setCurrentItem(section.child(number))
        for row, content in enumerate(results.figures.table.rows[:2]):
            for column, cell in enumerate(content.cells[1:], 1):
                if cell.text not in ("", "–"):
                    results.figures.setCurrentIndex(results.figures.model().index(row, column))
                    assert results.case_panel.heading.text().startswith(cell.behind.title)


def test_a_record_opened_from_the_results_refuses_the_editing_keys(
    mode, evaluation, empty_window, press, until
):
    mode.show_results(evaluation)
    click_figure(mode.results, "QRS detection", 0, 1)
    mode.results.open_record.click()
    until(empty_window.isActiveWindow)
    session, before = empty_window.session, empty_window.session.review
    assert session.study.test_mode
    assert abs(session.cursor - mode.results.strip.focus.start) <= 54
    press("Right", "F", "Delete")
    assert session.review is before


def test_keys_pressed_in_test_mode_do_not_reach_the_study_under_review(window, press, until):
    press("Right")
    before, mode = window.session.review, show_test_mode(window, window.show_record)
    until(mode.isActiveWindow)
    press("V", "Delete")
    assert window.session.review is before
    assert show_test_mode(window, window.show_record) is mode


def test_long_sentences_in_a_table_get_as_many_lines_as_they_need(mode, evaluation):
    mode.show_results(evaluation)
    results = mode.results
    results.show_table("Required statistics", "Differences from the reference programs")
    tall = results.figures.rowHeight(0)
    results.show_table("MIT-BIH", "Heart rate")
    assert tall > 1.5 * results.figures.rowHeight(0)


def test_the_reports_language_follows_the_standard_until_one_is_chosen(prepared, until, tmp_path):
    setup, languages = prepared.setup, []
    for standard in ("gost", "yy", "iec"):
        setup.standard.choose(standard)
        languages.append(setup.language.value)
    assert languages == ["ru", "zh", "en"]
    setup.language.choose("zh")
    setup.standard.choose("gost")
    setup.start.click()
    until(lambda: prepared.results)
    assert "性能报告" in pages_of(tmp_path / "out" / "report.pdf")[0]


def test_the_setup_and_every_table_are_in_the_windows_language(foreign, mode, evaluation):
    names = ("epicmp", "epic", "bxb", "rxr", "mxm", "sumstats", "mitdb", "results.json", "English")
    assert (english_on(mode, names), clipped_on(mode)) == ([], [])
    mode.show_results(evaluation)
    results = mode.results
    for section in sections(evaluation):
        for table in section.tables:
            results.show_table(section.title, table.title)
            results.figures.setCurrentIndex(results.figures.model().index(0, 1))
            assert results.figures.table.title == table.title
            assert english_on(mode, names) == []
