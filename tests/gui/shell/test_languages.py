import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from datetime import date

import pytest
from PySide6.QtGui import QPainter, QPixmap, QTextLayout
from PySide6.QtWidgets import QApplication, QMessageBox, QScrollArea

from tests.gui.seen import listed, near
from tests.language.reading import clipped_on, english_on, english_words
from workstation.folders import user_folder
from workstation.gui.session.preferences import Preferences
from workstation.gui.shell import manual
from workstation.gui.shell.view_table import VIEWS
from workstation.gui.style import drawing, theme
from workstation.language import languages, own_name, speaking
from workstation.recording import Patient
from workstation.study import edits

PATIENT = Patient("Константинопольская Александра", "2026-004417", date(1954, 3, 2), "female")

# Starts the real window, and reports on it once it is shown.
DRIVER = """
import json, sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialogButtonBox, QDoubleSpinBox
from workstation.gui.session.preferences import preferred_paper
from workstation.gui.shell.application import run_window
from workstation.gui.shell.menus import key_text

def tell(window):
    box = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    print(json.dumps({
        "title": window.windowTitle(),
        "cancel": box.buttons()[0].text().replace("&", ""),
        "number": QDoubleSpinBox(value=1.5).text(),
        "key": key_text("Shift+Down"),
        "paper": preferred_paper().name,
        "babel": "babel" in sys.modules,
    }))
    window.close()

run_window(lambda window: QTimer.singleShot(0, lambda: tell(window)))
"""


def started(locale):
    system = {"LANGUAGE": "", "LC_ALL": f"{locale}.UTF-8", "QT_QPA_PLATFORM": "offscreen"}
    command = [sys.executable, "-c", DRIVER]
    return json.loads(subprocess.check_output(command, env=os.environ | system, timeout=300))


on_linux = pytest.mark.skipif(sys.platform != "linux", reason="the environment sets the locale")


@on_linux
def test_the_window_and_qt_s_own_words_follow_the_system():
    seen = started("zh_CN")
    assert (seen["title"], seen["cancel"], seen["key"]) == (
        "动态心电图工作站",
        "取消",
        "Shift+Down",
    )


@on_linux
def test_a_preferred_language_sets_the_numbers_but_not_the_paper_size():
    Preferences(language="ru").save()
    seen = started("en_US")
    assert (seen["cancel"], seen["number"], seen["key"]) == ("Отмена", "1,50", "Shift+Down")
    assert seen["paper"] == "LETTER"


@on_linux
def test_english_on_a_russian_system_is_english_and_starts_without_babel():
    Preferences(language="en").save()
    seen = started("ru_RU")
    assert (seen["title"], seen["cancel"], seen["babel"]) == ("Holter workstation", "Cancel", False)


def test_a_language_that_is_gone_gives_the_system_s_and_keeps_the_other_preferences():
    preferences = Preferences(dark=True, calibrated_px_per_mm=4.0, language="tlh")
    preferences.save()
    assert Preferences.load() == replace(preferences, language="")


def test_choosing_a_language_says_in_that_language_that_it_comes_at_the_next_start(empty_window):
    menu = empty_window.language_menu
    menu.aboutToShow.emit()
    choices = {action.text(): action for action in menu.actions()}
    assert list(choices) == ["System", *map(own_name, languages())]
    choices["Русский"].trigger()
    assert "при следующем запуске" in empty_window.findChild(QMessageBox).text()
    assert Preferences.load().language == "ru"
    assert empty_window.windowTitle() == "Holter workstation"


def test_the_menus_are_translated_and_each_has_a_letter_of_its_own(foreign, window):
    menus = window.menus.by_title.values()
    letters = [re.search("&(.)", menu.title())[1].lower() for menu in menus]
    assert len(set(letters)) == len(letters)
    texts = [action.text() for menu in menus for action in menu.actions()]
    assert [text for text in texts if english_words(text)] == [window.language_menu.title()]


def test_the_top_of_the_window_is_translated_and_fits_a_small_screen(foreign, window):
    window.session.apply(edits.SetPatient(PATIENT))
    for view in VIEWS:
        window.session.show_view(view.title)
        QApplication.processEvents()
        assert window.menuBar().sizeHint().width() <= window.width() == 1366
        assert window.minimumSizeHint().width() <= 1366
    for part in (window.toolbar, window.study_screen.banner, window.statusBar()):
        assert (english_on(part), clipped_on(part)) == ([], [])


def test_the_sheet_of_keys_needs_no_sideways_scrolling(foreign, window, press):
    press("?")
    sheet = QApplication.activeModalWidget()
    assert sheet.findChild(QScrollArea).horizontalScrollBar().maximum() == 0
    assert clipped_on(sheet) == []


def test_the_list_shows_stored_findings_in_the_window_s_language(
    foreign, study, empty_window, until
):
    study.save_as(user_folder("studies") / "one.holter")
    study.apply(edits.SetPatient(PATIENT))
    study.close()
    start = empty_window.start
    start.refresh()
    until(lambda: listed(start))
    assert "▲" in listed(start, 2)[0]
    assert (english_on(start, [study.recording.name]), clipped_on(start)) == ([], [])


@pytest.mark.parametrize(
    ("language", "title"), [("ru", "Кратко"), ("zh", "Brief"), ("en", "Brief")]
)
def test_help_opens_and_lists_only_the_quick_guide_of_the_window_s_language(
    empty_window, monkeypatch, tmp_path, language, title
):
    pages = {"operator": "Manual", "quick-guide": "Brief", "quick-guide.ru": "Кратко"}
    for name, heading in pages.items():
        (tmp_path / f"{name}.md").write_text(f"# {heading}\n", encoding="utf-8")
    monkeypatch.setattr(manual, "manual_folder", lambda: tmp_path)
    with speaking(language):
        empty_window.start.guide_wanted.emit()
    shown = empty_window.findChild(manual.Manual)
    assert shown.page.toPlainText() == title
    assert [shown.contents.item(n).text() for n in range(shown.contents.count())] == [
        "Manual",
        title,
    ]


@pytest.mark.parametrize(("bold", "style"), [(False, "Regular"), (True, "SemiBold")])
def test_chinese_is_set_in_the_bundled_font_and_can_be_bold(bold, style):
    layout = QTextLayout("直骨，", theme.font(bold=bold))
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    fonts = [run.rawFont() for run in layout.glyphRuns()]
    assert {(font.familyName(), font.styleName()) for font in fonts} == {("Noto Sans SC", style)}


def test_painted_chinese_is_centred_on_its_line():
    picture = QPixmap(100, 60)
    picture.fill(theme.LIGHT.panel)
    with QPainter(picture) as painter:
        drawing.draw_text(painter, 5, 30, "心电图", theme.LIGHT.text, theme.font())
    inked = near(picture, theme.LIGHT.text, 120).any(axis=1).nonzero()[0]
    assert (inked[0] + inked[-1] + 1) / 2 == pytest.approx(30, abs=1)
