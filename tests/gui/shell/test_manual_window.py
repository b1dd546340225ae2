import tomllib

import pytest
from PySide6.QtCore import QPoint, QUrl
from PySide6.QtGui import QTextCharFormat, QTextCursor, QTextDocument
from PySide6.QtWidgets import QApplication

from tests.gui import drawn, mouse, seen
from workstation import bundled
from workstation.gui.shell.manual import Manual, manual_folder
from workstation.gui.style import theme
from workstation.gui.style.styling import apply_theme


@pytest.fixture
def manual(empty_window, press, until):
    empty_window.show_study(drawn.triangles("N" * 30), "Scan")
    press("Right", "F1")
    made = empty_window.findChild(Manual)
    until(made.isActiveWindow)
    return made


def parts(page):
    """Each run of like text: its place in the document, and its format."""
    document = page.document()
    for block in map(document.findBlockByNumber, range(document.blockCount())):
        for part in block.textFormats():
            yield block.position() + part.start, QTextCharFormat(part.format)


def bring_into_view(page, link):
    cursor = QTextCursor(page.document())
    cursor.setPosition(next(at for at, form in parts(page) if form.anchorHref() == link) + 1)
    page.setTextCursor(cursor)
    return page.cursorRect().center()


def test_a_click_follows_a_link_and_back_returns_to_the_same_place(manual):
    page = manual.page
    assert (page.path.name, manual.back.isEnabled()) == ("operator.md", False)
    point = bring_into_view(page, "study-file.md")
    place = page.verticalScrollBar().value()
    mouse.click(page.viewport(), point)
    assert manual.contents.currentItem().text() == "Studies, backup and shared folders"
    assert page.toPlainText().startswith("Studies, backup and shared folders")
    mouse.click(manual.back)
    assert (page.path.name, manual.back.isEnabled()) == ("operator.md", False)
    assert page.verticalScrollBar().value() == place > 0


def test_keys_follow_links_and_never_reach_the_study(manual, empty_window, press):
    press("V", "Tab", "Return")
    assert manual.page.path.name != "operator.md"
    press("Alt+Left")
    assert manual.page.path.name == "operator.md"
    press("Esc")
    assert not manual.isVisible()
    assert empty_window.session.study.audit_trail == ()


def test_every_link_and_picture_of_every_page_leads_somewhere(manual):
    page, links, anchors, pictures = manual.page, set(), set(), 0
    for path in manual_folder().glob("*.md"):
        page.show_page(path)
        anchors.add((path.name, ""))
        for _, form in parts(page):
            anchors |= {(path.name, name) for name in form.anchorNames()}
            if link := form.anchorHref():
                target, _, fragment = link.partition("#")
                links.add((target or path.name, fragment))
            if form.isImageFormat():
                name = QUrl(form.toImageFormat().name())
                picture = page.document().resource(QTextDocument.ResourceType.ImageResource, name)
                assert 100 < picture.width() < page.viewport().width()
                pictures += 1
    assert pictures
    assert links
    assert links - anchors == set()


def test_a_link_to_a_heading_scrolls_to_it(manual):
    manual.page.anchorClicked.emit(QUrl("formats.md#diary"))
    QApplication.processEvents()
    assert manual.page.cursorForPosition(QPoint(30, 12)).block().text() == "Diary"


def test_a_link_out_of_the_manual_is_not_followed(manual):
    manual.page.anchorClicked.emit(QUrl("../README.md"))
    assert manual.page.path.name == "operator.md"


def test_find_goes_on_into_other_pages_and_says_when_there_is_nothing(manual, press, type_text):
    press("Ctrl+F")
    type_text("pragma USER_version")
    for _ in range(2):
        press("Return")
        assert manual.page.path.name == "study-file.md"
        assert manual.page.textCursor().selectedText() == "PRAGMA user_version"
        assert manual.page.viewport().rect().contains(manual.page.cursorRect())
    type_text("zz")
    mouse.click(manual.find_button)
    assert "Not in the manual" in seen.words(manual)


def test_links_follow_the_theme(manual):
    apply_theme(theme.DARK)
    QApplication.processEvents()
    links = [form for _, form in parts(manual.page) if form.anchorHref()]
    assert {form.foreground().color().name() for form in links} == {theme.DARK.accent.name()}


def test_the_manual_is_found_where_the_wheel_and_the_bundle_put_it(tmp_path, monkeypatch):
    project = tomllib.loads((manual_folder().parent / "pyproject.toml").read_text())
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    assert "docs" in wheel["only-include"]
    (installed := tmp_path / wheel["sources"]["docs"]).mkdir(parents=True)
    monkeypatch.setattr(bundled, "_PACKAGE", tmp_path / "workstation")
    assert manual_folder() == installed
