import json

import pytest

from workstation.errors import HolterError
from workstation.evaluation.databases import STANDARD_DATABASES
from workstation.evaluation.report.provenance import model_table
from workstation.evaluation.training import Model, shipped_models


@pytest.mark.parametrize(
    ("trained_on", "record", "rate_hz", "known"),
    [
        ("mitdb/101", "101", 360, True),
        ("mitdb/101", "103", 360, False),
        ("mitdb/201", "202", 360, True),
        ("mitdb/118", "118e_6", 360, True),
        ("mitdb/119", "118e06", 360, False),
        ("mitdb/114", "sel114", 250, True),
        ("qtdb/sele0104", "e0104", 250, True),
        ("qtdb/sele0122", "e0119", 250, True),
        ("qtdb/sele0122", "e0123", 250, False),
        ("edb-hour/e0103", "e0103", 250, True),
        ("edb-hour/e0103", "sele0103", 250, True),
        ("cpsc2021/data_8_2", "data_8_10", 200, True),
        ("ltafdb-labels/100", "100", 360, False),
        ("ltafdb-labels/100", "100", 128, True),
        ("ludb/100", "100", 360, False),
        ("ludb/118", "118e06", 360, False),
        ("ludb/100", "100", 500, True),
        ("vitaldb-labels/1201", "1201", 250, False),
        ("vitaldb-labels/201", "202", 360, False),
        ("cinc2017/A00001", "A00001", 300, True),
        ("elsewhere/a1", "a1", 500, True),
    ],
)
def test_a_model_knows_every_record_of_its_training_patients(trained_on, record, rate_hz, known):
    assert Model("model", (trained_on,)).knows(record, rate_hz) is known


def test_numbered_strips_mark_no_record_of_a_standard_database():
    names = [f"{source}/{n}" for source in ("ludb", "vitaldb-labels") for n in range(9000)]
    model = Model("model", tuple(names))
    for database in STANDARD_DATABASES:
        assert not any(model.knows(name, database.sampling_rate_hz) for name in database.records)


def test_the_report_counts_a_large_set_and_names_a_small_one():
    names = ("mitdb/101", "mitdb/106", *(f"cinc2017/A{n:05}" for n in range(5969)))
    (row,) = model_table([Model("model", names)]).rows
    assert row.cells[1].text == "cinc2017: 5,969 records, named in results.json\nmitdb: 101, 106"


def test_cards_give_the_training_records_and_the_weights_checksum(tmp_path):
    (tmp_path / "a.json").write_text(json.dumps({"training_records": ["mitdb/101"]}))
    (tmp_path / "a.onnx").write_bytes(b"abc")
    (model,) = shipped_models(tmp_path)
    assert (model.name, model.training_records) == ("a", ("mitdb/101",))
    assert model.sha256.startswith("ba7816bf8f01cfea")


def test_a_card_without_training_records_is_an_error_rather_than_an_unseen_patient(tmp_path):
    (tmp_path / "a.json").write_text("{}")
    with pytest.raises(HolterError, match="does not list its training records"):
        shipped_models(tmp_path)
