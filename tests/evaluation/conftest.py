import pytest

from tests.evaluation.databases import copied, reuse_hrv_patterns
from workstation.evaluation.run import run_test_mode
from workstation.evaluation.training import Model


@pytest.fixture
def quick(monkeypatch):
    reuse_hrv_patterns(monkeypatch)


@pytest.fixture(scope="session")
def evaluation(shared, tmp_path_factory):
    """MIT-BIH with AF (202), VF (207, trained on) and pacing (104), and ST in another folder."""
    root = tmp_path_factory.mktemp("evaluation")
    mitdb = copied(shared, root / "mitdb", "mitdb/104", "mitdb/202", "mitdb/207")
    models = (Model("model", ("mitdb/207",)),)
    with pytest.MonkeyPatch.context() as monkeypatch:
        reuse_hrv_patterns(monkeypatch)
        monkeypatch.setattr("workstation.evaluation.run.shipped_models", lambda: models)
        return run_test_mode([shared / "ecg" / "edb-hour", mitdb], root / "out")
