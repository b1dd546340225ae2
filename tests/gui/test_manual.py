import re
import runpy
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"
SCRIPT = runpy.run_path(str(DOCS / "regenerate.py"))


def test_the_page_of_keys_is_the_table_of_actions():
    page = (DOCS / "keys.md").read_text(encoding="utf-8")
    assert page == SCRIPT["keys_page"](), "run: python docs/regenerate.py --keys-only"


def test_the_manual_shows_exactly_the_screenshots_that_the_script_takes():
    shown = re.findall(r"\(images/(\w+)\.png\)", (DOCS / "operator.md").read_text(encoding="utf-8"))
    assert sorted(shown) == sorted(name for name, _, _ in SCRIPT["SHOTS"])
    assert all((DOCS / "images" / f"{name}.png").is_file() for name in shown)
