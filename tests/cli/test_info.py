import io
import json
import sys

import pytest

from tests.recording.files import ecg_mv, text_file, wfdb_record
from workstation.cli import main

ROWS = [f"{n},{a * 200:.0f},{b * 200:.0f}" for n, (a, b) in enumerate(ecg_mv(1000).T)]


def test_json_has_the_promised_keys_with_gaps_in_the_duration(holter, shared):
    status, out, _ = holter("info", shared / "formats" / "edf" / "edfPlusD.edf", "--json")
    described = json.loads(out)
    keys = ("format", "sampling_rate_hz", "channels", "duration_s", "start", "warnings")
    assert status == 0
    assert [described[key] for key in keys] == [
        "EDF+D",
        200,
        ["ECG"],
        20,
        "2009-12-10T12:44:02",
        [],
    ]
    assert described["gaps"][2] == {"start_s": 10, "duration_s": 2}


def test_missing_rate_fails_with_the_option_to_give(holter, tmp_path):
    status, out, err = holter("info", text_file(tmp_path, "n,a,b", ROWS))
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert "--rate" in err


def test_options_supply_rate_leads_unit_and_diary(holter, tmp_path):
    path = text_file(tmp_path, "n,a,b", ROWS)
    assert "UNCALIBRATED" in holter("info", path, "--rate", 250)[1]
    diary = text_file(tmp_path, "", ["00:00:02,Dizzy"], "diary.csv")
    options = "--rate", 250, "--leads", "3", "--unit", "5uV", "--diary", diary
    described = json.loads(holter("info", path, "--json", *options)[1])
    assert (described["channels"], described["uncalibrated_channels"]) == (["b"], [])
    assert described["marks"] == [{"time_s": 2, "text": "Dizzy"}]


@pytest.mark.parametrize(("chosen", "name"), [(None, "ЭКГ 1"), ("cp1252", r"\u042d\u041a\u0413 1")])
def test_a_pipe_with_a_code_page_takes_any_leads_name(tmp_path, monkeypatch, chosen, name):
    record = wfdb_record(tmp_path, ecg_mv(leads=1), leads=["ECG"])
    record.write_text(record.read_text().replace("ECG", "ЭКГ 1"), encoding="utf-8")
    monkeypatch.setattr(sys, "stdout", pipe := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    if chosen:
        monkeypatch.setenv("PYTHONIOENCODING", chosen)
    with pytest.raises(SystemExit):
        main(["info", str(record)])
    pipe.flush()
    assert name in pipe.buffer.getvalue().decode()
