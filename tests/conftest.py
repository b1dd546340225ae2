import os
from functools import cache
from pathlib import Path

import pytest

from workstation.analysis import analyze
from workstation.cli import main
from workstation.evaluation.scoring import score
from workstation.language import ENGLISH, set_default_language
from workstation.recording import open_recording
from workstation.simulation.demo import write_simulated

SHARED = Path(__file__).resolve().parents[2] / "shared"

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["LANGUAGE"] = "en"
os.environ["TZ"] = "UTC"  # a recording is in this computer's time zone, unless the clinic sets one


@pytest.fixture(scope="session")
def shared():
    """The folder of databases and sample files beside the checkout."""
    if not (SHARED / "ecg").is_dir():
        reason = "the databases and sample files are not in ../shared"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return SHARED


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """No test touches the user's own studies or preferences."""
    home = tmp_path_factory.mktemp("home")
    for name in ("DATA", "CONFIG", "STATE", "CACHE"):
        monkeypatch.setenv(f"XDG_{name}_HOME", str(home / name.lower()))
    monkeypatch.setenv("HOLTER_HOME", str(home / "holter"))


@pytest.fixture(autouse=True)
def english_again():
    yield
    set_default_language(ENGLISH)


@pytest.fixture(params=["ru", "zh"])
def foreign(request):
    """Each language but English, as that of the window. Ask for it before any widget."""
    set_default_language(request.param)
    return request.param


@pytest.fixture
def holter(capsys):
    """Run the command in this process; gives (exit status, stdout, stderr)."""

    def run(*arguments):
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return (ending.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def simulated(tmp_path_factory):
    """Twenty minutes of the simulated patient, with every feature, and their analysis."""
    recording = open_recording(write_simulated(tmp_path_factory.mktemp("simulated")))
    return recording, analyze(recording.signal)


@pytest.fixture(scope="session")
def analysed(shared):
    """The engine's analysis of a record such as "mitdb/202", made once for all tests."""
    return cache(lambda name: analyze(open_recording(shared / "ecg" / name).signal))


@pytest.fixture(scope="session")
def scored(shared, analysed):
    """That analysis compared with the record's reference labels."""
    return cache(
        lambda name: score(shared / "ecg" / name, analysed(name).beats, analysed(name).episodes)
    )
