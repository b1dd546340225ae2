import pytest

from tests.paper.cups_server import cups, running_cups  # noqa: F401


@pytest.fixture
def pdf(tmp_path):
    return tmp_path / "out.pdf"
