import numpy as np
import pytest

from tests.paper.cups_server import QUEUE, cups, running_cups  # noqa: F401
from tests.paper.sheets import sheet, texts
from workstation.cli.commands.paper import Filter, Paper
from workstation.paper import PaperSize, colours, sign_study
from workstation.recording import open_recording
from workstation.simulation.demo import write_simulated
from workstation.study import edits, open_source
from workstation.study.display import DisplayFilter


@pytest.fixture(scope="module")
def record(tmp_path_factory):
    return write_simulated(tmp_path_factory.mktemp("record"), duration_s=90)


@pytest.fixture(scope="module")
def signed(record):
    with open_source(record) as study:
        study.apply(edits.Sign("Dr Example"))
        study.save_as(record.with_suffix(".holter"))
    return record.with_suffix(".holter")


@pytest.fixture
def pdf(tmp_path):
    return tmp_path / "out.pdf"


def test_the_options_name_every_paper_and_filter():
    assert {one.value for one in Paper} == {one.value for one in PaperSize}
    assert {one.value for one in Filter} == {one.value for one in DisplayFilter}


def test_a_real_strip_prints_its_samples_true_to_scale(holter, shared, pdf):
    source = shared / "ecg/mitdb/119"
    assert holter("strip", source, "--at", "00:06:00", "--patient-id", "X1", "-o", pdf)[0] == 0
    recorded_mv = open_recording(source).signal.read(360 * 360, 370 * 360)
    for trace, lead_mv in zip(sheet(pdf).traces, recorded_mv, strict=True):
        assert trace[7 * 360, 0] - trace[0, 0] == pytest.approx(175, abs=0.01)
        assert np.polyfit(lead_mv, trace[:, 1], 1)[0] == pytest.approx(-10, rel=0.005)
    assert "ID X1" in texts(pdf)[0]


def test_a_strip_follows_its_options(holter, record, pdf):
    status, *_ = holter(
        *("strip", record, "--at", "00:00:30.5", "--seconds", 3, "--speed", 50, "-o", pdf),
        *("--print-leads", "v5,1", "--gain", "20,5", "--filter", "muscle", "--paper", "Letter"),
        *("--note", "a <i>note", "--patient-name", "王小明"),
    )
    assert status == 0
    drawn = sheet(pdf)
    assert drawn.size_mm == pytest.approx((279.4, 215.9), abs=0.01)
    assert np.ptp(drawn.traces[0][:, 0]) == pytest.approx(150, abs=0.3)
    assert [round(np.ptp(pulse[:, 1])) for pulse in drawn.strokes(colours.CALIBRATION)] == [20, 5]
    for part in ("王小明", "a <i>note", "V5 20 mm/mV; II 5 mm/mV", "Muscle", ":00:30 · HR"):
        assert part in texts(pdf)[0]


def test_report_and_disclosure_print_from_a_study_without_changing_it(holter, signed, pdf):
    before = signed.read_bytes()
    assert holter("report", signed, "-o", pdf)[0] == 0
    assert all("Signed by Dr Example" in page for page in texts(pdf))
    assert holter("disclosure", signed, "-o", pdf, "--from", "00:01:00", "--gain", 1)[0] == 0
    assert len(sheet(pdf).traces) == 3
    assert "2.8 mm/s · 1 mm/mV" in texts(pdf)[0]
    assert signed.read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["strip", "--at", "6:00"], "HH:MM:SS"),
        (["strip", "--at", "00:01:30"], "between 00:00:00 and 00:01:30"),
        (["strip", "--at", "00:00:00", "--seconds", "nan"], "above zero"),
        (["strip", "--at", "00:00:00", "--speed", "30"], "12.5, 25, 50"),
        (["strip", "--at", "00:00:00", "--gain", "7"], "5, 10 or 20"),
        (["strip", "--at", "00:00:00", "--gain", "high"], "5, 10 or 20"),
        (["strip", "--at", "00:00:00", "--gain", "5,10"], "2 gains for 3 leads"),
        (["report", "--print-leads", "V9"], "choose from II, V1, V5"),
        (["report", "--patient-name", "Somebody Else"], "is signed"),
        (["disclosure", "--from", "00:01:00", "--to", "00:00:30"], "later time"),
        (["disclosure", "--from", "09:00:00"], "nothing of"),
        (["disclosure", "--speed", "1"], "from 2.5"),
    ],
)
def test_a_bad_request_gets_one_sentence_and_no_file(holter, signed, pdf, arguments, cause):
    status, _, error = holter(*arguments, signed, "-o", pdf)
    assert status == 1
    assert cause in error
    assert error.count("\n") == 1
    assert not list(pdf.parent.iterdir())


def test_the_recording_is_never_the_output(holter, record):
    samples = record.with_suffix(".dat")
    before = samples.read_bytes()
    assert "is a recording" in holter("report", record, "-o", samples)[2]
    assert samples.read_bytes() == before


def test_a_document_needs_somewhere_to_go(holter, signed):
    assert "-o FILE.pdf or --printer NAME" in holter("report", signed)[2]


@pytest.mark.usefixtures("cups")
def test_an_unknown_printer_fails_the_command(holter):
    status, _, error = holter("test-page", "--printer", "nowhere")
    assert status == 1
    assert "no printer named nowhere" in error


def test_a_strip_goes_straight_to_a_printer(holter, signed, cups):  # noqa: F811
    status, said, _ = holter("strip", signed, "--at", "00:00:30", "--printer", QUEUE)
    assert (status, said.split()[:3]) == (0, ["Printed", "on", QUEUE])
    (printed,) = cups.take()
    assert np.ptp(sheet(printed).rulings(0)) == pytest.approx(260, rel=0.001)


@pytest.mark.parametrize(
    "command", [["report"], ["disclosure"], ["strip", "--at", "00:00:10"]], ids=lambda one: one[0]
)
def test_paper_is_in_the_language_asked_for(holter, record, pdf, command):
    assert holter(*command, record, "-o", pdf, "--language", "ru")[0] == 0
    assert all("НЕ ПОДТВЕРЖДЕНО" in page for page in texts(pdf))


def test_a_signed_report_is_the_stored_one_unless_another_language_is_asked_for(
    holter, record, pdf, tmp_path
):
    with open_source(record) as study:
        sign_study(study, "李", language="zh")
        study.save_as(path := tmp_path / "signed.holter")
        stored = study.signed_report.pdf
    for asked in ([], ["--language", "zh"]):
        assert holter("report", path, "-o", pdf, *asked)[0] == 0
        assert pdf.read_bytes() == stored
    assert holter("report", path, "-o", pdf, "--language", "en")[0] == 0
    assert "this copy was laid out after signing" in texts(pdf)[0]


def test_a_failure_is_told_in_the_systems_language(holter, record, pdf, monkeypatch):
    monkeypatch.setenv("LANGUAGE", "ru_RU")
    status, _, error = holter("report", record, "-o", pdf, "--language", "fr")
    assert (status, error) == (1, "Языка «fr» нет; выберите из: en, ru, zh.\n")
    assert not pdf.exists()
