import pytest

from tests.clinic.signed import signed_study
from workstation.study import open_study


@pytest.fixture
def study_with(tmp_path):
    """Gives an open, signed study that has had these edits."""
    opened = []

    def make(*changes, **options):
        folder = tmp_path / f"study-{len(opened)}"
        opened.append(open_study(signed_study(folder, *changes, **options)))
        return opened[-1]

    yield make
    for study in opened:
        study.close()


@pytest.fixture
def study(study_with):
    return study_with()
