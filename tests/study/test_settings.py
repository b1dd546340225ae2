from dataclasses import replace
from pathlib import Path

import pytest

from workstation.analysis.measurement import QtcFormula, StSettings
from workstation.errors import HolterError
from workstation.study.settings import SETTINGS, Settings

MANUAL = Path(__file__).parents[2] / "docs" / "settings.md"


def manual_row(setting):
    cells = [setting.group, setting.name, setting.text(Settings()), setting.range_text]
    return f"| {' | '.join(cells)} | {setting.effect} | `{setting.key}` |"


def test_the_manual_has_the_table_that_the_dialog_and_the_report_use():
    rows = [line for line in MANUAL.read_text("utf-8").splitlines() if line.endswith("` |")]
    assert rows == [manual_row(setting) for setting in SETTINGS]


def test_a_value_outside_its_range_is_refused_by_name():
    for setting in SETTINGS:
        for value in (setting.low - 1, setting.high + 1, float("nan")):
            with pytest.raises(HolterError, match=setting.name):
                replace(Settings(), **{setting.key: value})


@pytest.mark.parametrize(
    "values", [{"pause_percent": 100}, {"bradycardia_bpm": 95, "tachycardia_bpm": 90}]
)
def test_settings_that_would_flag_every_beat_are_refused(values):
    with pytest.raises(HolterError):
        Settings(**values)


def test_the_st_settings_reach_the_measurement():
    assert Settings(st_measuring_ms=60).st == StSettings(measuring_ms=60)


@pytest.mark.parametrize("given", ["Bazett", "bazett", QtcFormula.BAZETT, 1])
def test_a_choice_may_be_given_by_its_name(given):
    settings = Settings(qtc_formula=given, sleep_from_h="22:30", urgent_block="no")
    assert settings == Settings(qtc_formula=1, sleep_from_h=22.5, urgent_block=0)
    assert settings.qtc is QtcFormula.BAZETT


def test_a_name_that_is_no_choice_is_refused_with_the_choices():
    with pytest.raises(HolterError, match="Fridericia or Bazett"):
        Settings(qtc_formula="Hodges")
