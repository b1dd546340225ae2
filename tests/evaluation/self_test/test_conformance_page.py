import re
from pathlib import Path

from workstation.evaluation.self_test.run import CHECKS

ROOT = Path(__file__).resolve().parents[3]
PAGE = (ROOT / "docs" / "conformance.md").read_text(encoding="utf-8")
NAMED = set(re.findall(r"`([a-z][a-z0-9_]*)`", PAGE))


def test_every_test_that_the_page_names_exists():
    sources = (file.read_text(encoding="utf-8") for file in (ROOT / "tests").rglob("test_*.py"))
    defined = {name for text in sources for name in re.findall(r"^def (test_\w+)", text, re.M)}
    named = {name for name in NAMED if name.startswith("test_")}
    assert named
    assert named - defined == set()


def test_the_page_names_every_check_of_the_self_test_and_no_other():
    checks = {name for name in NAMED if not name.startswith("test_")}
    assert checks == {check.__name__ for check in CHECKS}
