import re
import runpy
from pathlib import Path

import pytest

from workstation.gui.shell.action_table import MENUS
from workstation.language.catalogue import catalogue_of

DOCS = Path(__file__).resolve().parents[2] / "docs"
SCRIPT = runpy.run_path(str(DOCS / "regenerate.py"))


def test_the_page_of_keys_is_the_table_of_actions():
    page = (DOCS / "keys.md").read_text(encoding="utf-8")
    assert page == SCRIPT["keys_page"](), "run: python docs/regenerate.py --keys-only"


def test_the_manual_shows_exactly_the_screenshots_that_the_script_takes():
    shown = re.findall(r"\(images/(\w+)\.png\)", (DOCS / "operator.md").read_text(encoding="utf-8"))
    assert sorted(shown) == sorted(name for name, _, _ in SCRIPT["SHOTS"])
    assert all((DOCS / "images" / f"{name}.png").is_file() for name in shown)


def bold_words(page):
    return re.findall(r"\*\*(.+?)\*\*", " ".join(page.read_text(encoding="utf-8").split()))


def test_every_menu_command_that_the_manual_names_exists():
    commands = {f"{menu.title} > {action.title}" for menu in MENUS for action in menu.actions}
    pages = (page for page in DOCS.glob("*.md") if len(page.suffixes) == 1)
    named = {words for page in pages for words in bold_words(page) if " > " in words}
    assert named - commands == {"View > Language"}  # a submenu that is not in the table


@pytest.mark.parametrize("page", sorted(DOCS.glob("quick-guide.*.md")), ids=lambda page: page.name)
def test_a_translated_quick_guide_uses_the_names_that_the_window_shows(page):
    catalogue = catalogue_of(page.suffixes[0].lstrip("."))
    shown = {form for forms in catalogue.translations.values() for form in forms}
    named = {name for words in bold_words(page) for name in words.split(" > ")}
    assert named
    assert named - shown == set()
