import pytest

from tests.study.building import analysis_of, beats_of, written_recording
from workstation.study import Study


@pytest.fixture
def saved(tmp_path):
    """A new study in a file, held for editing."""
    recording = written_recording(tmp_path / "recordings")
    with Study(recording, analysis_of(beats_of("NNNV" * 50))) as study:
        study.save_as(tmp_path / "studies" / "record.holter")
        yield study
