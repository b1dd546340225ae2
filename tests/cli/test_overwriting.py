"""No command writes over a study, a recording or a database's labels, whatever they are called."""

import shutil

import numpy as np
import pytest

from tests.recording import files
from workstation.simulation.demo import write_simulated
from workstation.study import edits, open_source

MV = files.ecg_mv()
NAMED_BY_THE_USER = {
    "strip": "strip {source} --at 00:00:00 -o {target}",
    "report": "report {source} -o {target}",
    "disclosure": "disclosure {source} -o {target}",
    "test page": "test-page -o {target}",
    "annotations": "export {source} --annotations {target}",
    "table": "export {source} --rr {target}",
    "findings": "export {source} --findings {target}",
}
NAMED_BY_THE_COMMAND = {
    "x.edf": "export {source} --signal {folder}/x.edf",
    "x.dat": "export {source} --signal {folder}/x.hea",
    "x.mrk": "export {source} --signal {folder}/x.hea",
    "signed-beats.csv": "export {source} --out {folder}",
    "simulated-patient.auto": "analyze {record} --out {folder}",
    "gain.hea": "simulate gain --out {folder} --overwrite",
}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    record = write_simulated(tmp_path_factory.mktemp("source"), duration_s=60)
    with open_source(record) as study:
        study.apply(edits.Sign("Dr Example"))
        study.save_as(record.with_name("signed.holter"))
    return record.with_name("signed.holter")


@pytest.fixture
def run(holter, source, tmp_path):
    record = source.with_name("simulated-patient.hea")

    def command(line, target=""):
        places = {"source": source, "record": record, "folder": tmp_path, "target": target}
        return holter(*(word.format(**places) for word in line.split()))

    return command


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def precious_files(folder, study):
    header = files.wfdb_record(folder, MV)
    (folder / "rec.atr").write_bytes(b"\x10\x04" * 9 + b"\0\0")
    (folder / "other.hea").write_text("other 1 250 2000\nsamples.bin 16 200\n")
    np.rint(MV[0] * 200).astype("<i2").tofile(folder / "samples.bin")
    (folder / "damaged.holter").write_bytes(b"damaged")
    return [
        *(header, folder / "rec.dat", folder / "rec.atr", folder / "samples.bin"),
        folder / "damaged.holter",
        shutil.copy(study, folder / "study.pdf"),
        files.edf_file(folder / "edf.pdf", [files.edf_signal(MV[0])]),
        files.ishne_file(folder / "ishne.pdf", MV),
        files.ishne_labels(folder / "ishne.ann", [("N", 90)]),
        files.text_file(folder, "", map(str, MV[0]), "bare.txt"),
        files.text_file(folder, "t;ECG", (f"{n};{v}" for n, v in enumerate(MV[0])), "w", "utf-16"),
    ]


@pytest.mark.parametrize("line", NAMED_BY_THE_USER.values(), ids=NAMED_BY_THE_USER)
def test_a_result_never_takes_the_place_of_a_study_or_a_recording(run, source, tmp_path, line):
    targets = precious_files(tmp_path, source)
    before = contents(tmp_path)
    for target in targets:
        status, _, error = run(line, target)
        assert (status, error.count("\n")) == (1, 1)
        assert error.startswith(str(target))
        assert "never overwritten" in error
    assert contents(tmp_path) == before


@pytest.mark.parametrize(("name", "line"), NAMED_BY_THE_COMMAND.items(), ids=NAMED_BY_THE_COMMAND)
@pytest.mark.parametrize("kind", ["study", "recording"])
def test_nor_does_a_file_that_the_command_names_itself(run, source, tmp_path, name, line, kind):
    if kind == "study":
        shutil.copy(source, tmp_path / name)
    else:
        files.edf_file(tmp_path / name, [files.edf_signal(MV[0])])
    before = contents(tmp_path)
    status, _, error = run(line)
    assert (status, "never overwritten" in error) == (1, True)
    assert contents(tmp_path) == before


def test_test_mode_keeps_a_study_that_has_the_name_of_its_report(holter, source, tmp_path, shared):
    (database := tmp_path / "db").mkdir()
    for suffix in ("hea", "dat", "atr"):
        shutil.copy(shared / f"ecg/cudb/cu01.{suffix}", database)
    shutil.copy(source, tmp_path / "report.pdf")
    assert "is a study" in holter("test-mode", database, "--out", tmp_path)[2]
    assert (tmp_path / "report.pdf").read_bytes() == source.read_bytes()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["db", "report.pdf"]


@pytest.mark.parametrize("line", {**NAMED_BY_THE_USER, **NAMED_BY_THE_COMMAND}.values())
def test_a_command_may_write_its_own_result_again(run, tmp_path, line):
    assert [run(line, tmp_path / "result")[0] for _ in range(2)] == [0, 0]


def test_no_exported_table_can_be_taken_for_a_recording(run, holter, tmp_path):
    run(NAMED_BY_THE_COMMAND["signed-beats.csv"])
    refusals = [holter("info", table)[2] for table in tmp_path.glob("*.csv")]
    assert ["is a table of results" in refusal for refusal in refusals] == [True] * 4


def test_only_the_signals_export_replaces_an_exported_signal(run, tmp_path):
    run(NAMED_BY_THE_COMMAND["x.dat"])
    for name in ("x.hea", "x.dat"):
        assert "is a recording" in run(NAMED_BY_THE_USER["strip"], tmp_path / name)[2]
