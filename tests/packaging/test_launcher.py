import importlib
import re
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def packages(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return importlib.import_module("system_packages")


@pytest.fixture
def system(packages, monkeypatch):
    """Pretend to be a user on a system with these programs; gives the commands then run."""

    def pretend(user, *programs):
        commands = []
        monkeypatch.setattr(packages.os, "geteuid", lambda: user, raising=False)
        monkeypatch.setattr(packages.shutil, "which", lambda name: name in programs)
        monkeypatch.setattr(packages.subprocess, "call", lambda c, **_: commands.append(c) or 0)
        return commands

    return pretend


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs libraries of the system")
def test_a_library_that_does_not_load_is_missing(packages, monkeypatch):
    absent, present = (packages.Need(name, "", "") for name in ("libnothing.so.9", "libc.so.6"))
    monkeypatch.setattr(packages, "LIBRARIES", (absent, present))
    assert packages.missing_libraries() == [absent]


def test_root_installs_what_is_missing(packages, system):
    commands = system(0, "apt-get")
    assert packages.provide(packages.LIBRARIES[:2])
    assert commands[-1][-2:] == ["libegl1", "libgl1"]


@pytest.mark.parametrize(
    ("tool", "command"),
    [
        ("apt-get", "sudo apt-get install -y -qq --no-install-recommends libegl1"),
        ("dnf", "sudo dnf install -y 'libEGL.so.1()(64bit)'"),
        ("pacman", "sudo pacman -S --needed --noconfirm libglvnd"),
    ],
)
def test_without_the_right_the_exact_command_is_printed(packages, system, capsys, tool, command):
    commands = system(1000, tool)
    assert not packages.provide(packages.LIBRARIES[:1])
    assert command in capsys.readouterr().err
    assert commands == []


def test_every_dependency_has_a_tested_version_and_no_address():
    def name_of(requirement):
        return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = (ROOT / "packaging" / "tested-versions.txt").read_text().splitlines()
    pins = [line for line in lines if not line.startswith("#")]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", pin) for pin in pins)
    assert set(map(name_of, project["dependencies"])) <= set(map(name_of, pins))
