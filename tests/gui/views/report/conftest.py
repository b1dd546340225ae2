import pytest

from tests.paper.cups_server import cups, running_cups, use_server  # noqa: F401
from tests.paper.sheets import texts


@pytest.fixture(autouse=True)
def no_other_print_server(monkeypatch, tmp_path):
    """Unless a test asks for the private queue, Qt and lp find none."""
    use_server(monkeypatch, str(tmp_path / "absent.sock"))
    monkeypatch.setenv("HOME", str(tmp_path))


@pytest.fixture
def read(tmp_path, until):
    """The text of each page that a preview shows, once it has caught up."""

    def pages(preview):
        until(lambda: preview.settled)
        (tmp_path / "shown.pdf").write_bytes(preview.pdf.content)
        return texts(tmp_path / "shown.pdf")

    return pages
