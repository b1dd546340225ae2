"""An ordinary respelling gives the same recording as the clean file."""

import numpy as np
import pytest

from tests.recording.files import ecg_mv, gaps, names, text_file, whole
from workstation.recording import OpenOptions, Patient, RecordingError, open_recording
from workstation.recording.text import rows as parsing

MV = ecg_mv(600)
HEADING = "Time (s),II (mV),V1 (mV)"
ROWS = [f"{n / 250:.3f},{a:.3f},{b:.3f}" for n, (a, b) in enumerate(MV.T)]
CLEAN = "\n".join([HEADING, *ROWS]) + "\n"
AT_250 = OpenOptions(sampling_rate_hz=250)


def each_cell(text, change, separator=","):
    return "\n".join(separator.join(map(change, line.split(","))) for line in text.splitlines())


RESPELLINGS = {
    "tabs": lambda text: text.replace(",", "\t"),
    "bars": lambda text: text.replace(",", " | "),
    "aligned": lambda text: each_cell(text, lambda cell: cell.rjust(12), ""),
    "spaces and decimal commas": lambda text: text.replace(",", " ").replace(".", ","),
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda text: each_cell(text, lambda c: f'"{c.replace(".", ",")}"'),
    "single quotes": lambda text: each_cell(text, lambda cell: f"'{cell}'"),
    "space after comma": lambda text: text.replace(",", ", "),
    "trailing separator": lambda text: text.replace("\n", ",\n"),
    "windows lines": lambda text: text.replace("\n", "\r\n"),
    "mac lines": lambda text: text.replace("\n", "\r"),
    "double spaced": lambda text: text.replace("\n", "\r\r\n"),
    "no last line end": str.rstrip,
    "title": lambda text: f"sep=,\nExport 3, ward 7\n\n,,\n{text}",
    "comments": lambda text: f"# Logger 2.1\n# {text}".replace("\n1.000", "\n# resumed\n1.000"),
    "heading repeated": lambda text: text.replace("\n1.000", f"\n{HEADING}\n1.000"),
    "empty rows": lambda text: text.replace("\n1.000", "\n,,\n\n1.000") + ",,\n,,\n",
    "footer": lambda text: f"{text}Total,12.5,7.5\nEnd of export\n\x1a",
    "row of units": lambda text: text.replace(HEADING, "'Time','II','V1'\n's','mV','mV'"),
    "units as suffixes": lambda text: text.replace(HEADING, "time_s,II_mV,V1 in mV"),
    "full-width brackets": lambda text: text.replace(" (", "（").replace(")", "）"),
    "true minus signs": lambda text: text.replace("-", "−"),
    "exponents": lambda text: each_cell(text, lambda c: c if "(" in c else f"{float(c):+.5E}"),
    "row numbers": lambda text: "".join(
        f"{number or ''},{line}\n" for number, line in enumerate(text.splitlines())
    ),
    "power lost": lambda text: text + "\0" * 500,
}


def assert_is_clean(recording):
    assert (names(recording), recording.signal.sampling_rate_hz) == (["II", "V1"], 250)
    assert all(lead.calibrated for lead in recording.signal.leads)
    np.testing.assert_allclose(whole(recording), MV, atol=1e-6)
    assert recording.warnings == ()


@pytest.mark.parametrize("name", RESPELLINGS)
def test_respelling_changes_nothing(tmp_path, name):
    (path := tmp_path / "a.csv").write_bytes(RESPELLINGS[name](CLEAN).encode())
    assert_is_clean(open_recording(path))


@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8-sig",
        "utf-16",
        "utf-16-le",
        "utf-16-be",
        "utf-32",
        "cp1252",
        "mac_roman",
        "cp437",
        "gbk",
    ],
)
def test_encoding_changes_nothing(tmp_path, encoding):
    micro = "μ" if encoding == "gbk" else "µ"
    rows = (f"{n / 250},{a * 1000:.0f},{b * 1000:.0f}" for n, (a, b) in enumerate(MV.T))
    heading = HEADING.replace("mV", f"{micro}V")
    assert_is_clean(open_recording(text_file(tmp_path, heading, rows, encoding=encoding)))


def test_size_of_the_chunks_changes_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(parsing, "_CHUNK_CHARACTERS", 900)
    (path := tmp_path / "a.csv").write_text(CLEAN + "\n" * 2000 + "End\n")
    assert_is_clean(open_recording(path))


@pytest.mark.parametrize(
    "spell",
    [
        lambda uv: f"{uv:.3f}".replace(".", ","),
        lambda uv: f'"{uv:.3f}"'.replace(".", ","),
        lambda uv: f'"{uv:,.2f}"',
        lambda uv: f'"{uv:,.0f}"',
        lambda uv: f"{uv:,.0f}".replace(",", "."),
        lambda uv: f"{uv:,.2f}".replace(",", " ").replace(".", ","),
    ],
)
def test_one_column_may_have_decimal_commas_or_thousands(tmp_path, spell):
    uv = MV[0] * 1500 + np.random.default_rng(1).normal(size=600)
    recording = open_recording(text_file(tmp_path, "ECG (uV)", map(spell, uv)), AT_250)
    np.testing.assert_allclose(whole(recording), [uv / 1000], atol=6e-4)


def test_two_columns_of_whole_numbers_are_not_one_with_a_decimal_comma(tmp_path):
    rows = (f"{a * 200 + 900:.0f},{b * 200 + 900:.0f}" for a, b in MV.T)
    assert len(open_recording(text_file(tmp_path, "", rows), AT_250).signal.leads) == 2


def test_lines_that_may_be_one_number_or_two_are_named(tmp_path):
    noise = np.random.default_rng(1).integers(100, 999, 600)
    rows = (f"{value * 200 + 900:.0f},{other}" for value, other in zip(MV[0], noise, strict=True))
    with pytest.raises(RecordingError, match="may be one number or two"):
        open_recording(text_file(tmp_path, "", rows), AT_250)


@pytest.mark.parametrize(("cell", "warns"), [("NaN", False), ("", False), ("lead off", True)])
def test_cells_without_a_number_are_a_gap_that_keeps_its_time(tmp_path, cell, warns):
    rows = [cell if 300 <= n < 350 else f"{value}" for n, value in enumerate(MV[0])]
    recording = open_recording(text_file(tmp_path, "ECG (mV)", rows), AT_250)
    assert (recording.signal.sample_count, gaps(recording)) == (600, [(300, 350)])
    assert bool(recording.warnings) == warns


@pytest.mark.parametrize(
    ("heading", "name", "calibrated"),
    [
        ("E-S", "E-S", False),
        ("Lead V", "Lead V", False),
        ("ECG (II)", "ECG (II)", False),
        ("ECG [mV] real-time", "ECG real-time", True),
        ("Voltage_V", "Voltage", True),
    ],
)
def test_heading_is_split_into_name_and_unit(tmp_path, heading, name, calibrated):
    (lead,) = open_recording(text_file(tmp_path, heading, map(str, MV[0])), AT_250).signal.leads
    assert (lead.name, lead.calibrated) == (name, calibrated)


def test_damaged_first_row_is_not_taken_for_the_headings(tmp_path):
    recording = open_recording(text_file(tmp_path, HEADING, ["about 0,0.1,0.2", *ROWS[1:]]))
    assert names(recording) == ["II", "V1"]


WATCHES = {
    "English": (
        'Name,Zoë Test\nDate of Birth,"May 2, 1970"\nRecorded Date,2026-03-14 10:22:31 +0100\n'
        'Classification,Sinus Rhythm\nSymptoms,\nSoftware Version,1.90\nDevice,"Watch6,2"\n'
        "Sample Rate,513.6 hertz\n\n\nLead,Lead I\nUnit,µV\n",
        ".",
    ),
    "German": (
        "Name,Zoë Test\nGeburtstag,02.05.1970\nAufzeichnungsdatum,2026-03-14 10:22:31 +0100\n"
        'Softwareversion,2\nMessrate,"513,600 Hertz"\n\nAbleitung,Lead I\nEinheit,µV\n',
        ",",
    ),
    "colons": (
        "# Patient: Zoë Test\n# DOB: 1970-05-02\n# Date: 14/03/2026\n# Start time: 10:22:31 AM\n"
        "# Mains frequency: 50 Hz\n# Sampling Rate (Hz):= 513.60\n# Labels:= Lead I\n# Units: uV",
        ".",
    ),
}


@pytest.mark.parametrize("name", WATCHES)
def test_block_of_keys_and_values_gives_rate_unit_lead_start_and_patient(tmp_path, name):
    head, decimal = WATCHES[name]
    rows = (f"{value * 1000 + 0.01:.3f}".replace(".", decimal) for value in MV[0])
    recording = open_recording(text_file(tmp_path, head, rows))
    assert (recording.signal.sampling_rate_hz, names(recording)) == (513.6, ["Lead I"])
    assert recording.clock.start_text == "2026-03-14T10:22:31"
    assert recording.patient == Patient("Zoë Test", birth_date=np.datetime64("1970-05-02").item())
    np.testing.assert_allclose(whole(recording), MV[:1], atol=2e-5)


@pytest.mark.parametrize(
    ("line", "rate_hz"),
    [
        ("Sample rate,500.000 Hz", 500),
        ('Sampling frequency,"1,000 Hz"', 1000),
        ("fs=1 kHz; gain=2", 1000),
        ("Sampling interval: 4 ms", 250),
        ("ECG sampled at 130 Hz", 130),
        ("ACC sample rate;25\nECG sample rate;256", 256),
        ("采样率,250", 250),
    ],
)
def test_rate_is_found_however_it_is_worded(tmp_path, line, rate_hz):
    recording = open_recording(text_file(tmp_path, line, map(str, MV[0])))
    assert recording.signal.sampling_rate_hz == rate_hz


@pytest.mark.parametrize(
    "line", ["Low-pass filter,150 Hz", "Heart rate,120", "Sample rate,250\nSample rate,500"]
)
def test_other_frequency_is_not_taken_for_the_rate(tmp_path, line):
    with pytest.raises(RecordingError, match="--rate"):
        open_recording(text_file(tmp_path, line, map(str, MV[0])))


def test_sensor_export_with_side_channels_gives_its_ecg_leads(tmp_path):
    head = (
        '"sep=\t"\nS_Timestamp_Unix_CAL\tS_ECG_EMG_Status1_CAL\tS_ECG_LL-RA_24BIT_CAL\t'
        "S_ECG_RESP_24BIT_CAL\tS_Accel_X_CAL\t\nms\tno_units\tmV\tmV\tm/(s^2)\t"
    )
    rows = (
        f"{1.7e12 + n * 1000 / 512:.15E}\t128\t{a}\t{b}\t{b}\t" for n, (a, b) in enumerate(MV.T)
    )
    recording = open_recording(text_file(tmp_path, head, rows))
    assert (names(recording), recording.signal.sampling_rate_hz) == (["S_ECG_LL-RA_24BIT_CAL"], 512)


def test_columns_that_are_seldom_filled_are_no_leads(tmp_path):
    rows = (f"{n * 4},{mv}" + (",61,983" if n % 200 == 9 else "") for n, mv in enumerate(MV[0]))
    recording = open_recording(text_file(tmp_path, "time,value,hr,rr,marker", rows))
    assert (names(recording), recording.signal.sample_count) == (["value"], 600)


@pytest.mark.parametrize(("left", "between", "right"), [('"', ",", '"'), ("[", "  ", "]")])
def test_recordings_held_in_one_cell_each_are_chosen_by_number(tmp_path, left, between, right):
    rows = [
        f"2026-03-1{day} 10:22:31,300,{left}{between.join(f'{v * 1000:.0f}' for v in row)}{right},1"
        for day, row in enumerate(MV)
    ]
    path = text_file(tmp_path, "date,frequency,signal,position", rows)
    assert "2 recordings" in open_recording(path).warnings[0]
    second = open_recording(path, OpenOptions(channels=("2",), unit="uV"))
    assert (second.signal.sampling_rate_hz, second.clock.start_text) == (300, "2026-03-11T10:22:31")
    np.testing.assert_allclose(whole(second), MV[1:], atol=1e-6)


def test_leads_may_run_along_the_lines(tmp_path):
    path = text_file(tmp_path, "", (",".join(map(str, row)) for row in MV))
    np.testing.assert_allclose(whole(open_recording(path, AT_250)), MV, atol=1e-6)
