"""Every sample keeps its true time, whatever a recorder or its radio link does to the rows."""

import numpy as np
import pytest

from tests.recording.files import ecg_mv, gaps, names, text_file, whole
from tests.study.building import analysis_of, beats_of
from workstation.progress import unreported
from workstation.recording import OpenOptions, RecordingError, open_recording
from workstation.recording.opening import as_first_released
from workstation.recording.text import content, order
from workstation.study import Study, open_source

AT_250 = OpenOptions(sampling_rate_hz=250, unit="mV")
MV = (ecg_mv(6000)[0] + np.random.default_rng(0).normal(0, 0.02, 6000)).round(3)
OFF = [(0, 250), (2000, 2600), (5900, 6000)]


def is_off(row, stretches=OFF):
    return any(start <= row < stop for start, stop in stretches)


@pytest.mark.parametrize("word", ["!", "LO", "Lead off", "ECG off", "---", "ERR1", "# lead off"])
@pytest.mark.parametrize("heading", ["", "ECG", "Recorded at home\nECG"])
def test_a_word_in_place_of_samples_is_a_gap_and_no_heading(tmp_path, word, heading):
    rows = (word if is_off(row) else str(mv) for row, mv in enumerate(MV))
    recording = open_recording(text_file(tmp_path, heading, rows), AT_250)
    assert (names(recording), gaps(recording)) == (["ECG"], OFF)
    assert recording.warnings == (
        "Samples in which a word says that a lead is off are shown as gaps: 950.",
    )


@pytest.mark.parametrize("off", ["{s},off,off", "{s},!,!", "!"])
def test_so_is_it_in_a_table(tmp_path, off):
    stamped = "{s}" in off
    line, heading = ("{s},{mv},{mv}", "time (s),I,II") if stamped else ("{mv},{mv}", "I,II")
    rows = ((off if is_off(n) else line).format(s=n / 250, mv=mv) for n, mv in enumerate(MV))
    recording = open_recording(text_file(tmp_path, heading, rows), AT_250)
    assert (names(recording), gaps(recording)) == (["I", "II"], OFF)


@pytest.mark.parametrize("off", [[(0, 1)], [(0, 5500)], [(100, 5900)], [(0, 1), (9, 10)]])
def test_a_lead_may_be_off_for_one_sample_or_for_nearly_all(tmp_path, off):
    rows = ("!" if is_off(row, off) else str(mv) for row, mv in enumerate(MV))
    assert gaps(open_recording(text_file(tmp_path, "", rows), AT_250)) == off


def test_a_lead_may_be_off_for_many_minutes_at_the_start(tmp_path):
    path = text_file(tmp_path, "", ["Leads off"] * 100_000 + list(map(str, MV)))
    assert gaps(open_recording(path, AT_250)) == [(0, 100_000)]


def test_a_preamble_that_is_written_again_takes_up_no_time(tmp_path):
    above = ["Recorder A", "ECG"]
    rows = [*above, *map(str, MV[:3000]), *above, *map(str, MV[3000:])]
    np.testing.assert_allclose(
        whole(open_recording(text_file(tmp_path, "", rows), AT_250))[0], MV, 1e-6
    )


STAMPS = {
    "time (ms)": lambda row: 4 * row,
    "Time": lambda row: f"2026-06-01T10:00:{row / 250:06.3f}",
    "sample": lambda row: row,
    "packet time (ms)": lambda row: 4 * (row // 20 * 20),
    "first time (ms)": lambda row: "" if row % 20 else 4 * row,
    "packet": lambda row: row // 20 % 256,
}
DELIVERIES = {
    "a packet again at once": ([(0, 1020), (1000, 6000)], "twice are read once: 20"),
    "several packets again": ([(0, 1000), (900, 3000), (2500, 6000)], "twice are read once: 600"),
    "an old packet again": ([(0, 3000), (1000, 1040), (3000, 6000)], "twice are read once: 40"),
    "the end again": ([(0, 6000), (5800, 6000)], "twice are read once: 200"),
    "a packet late": ([(0, 1000), (1020, 1100), (1000, 1020), (1100, 6000)], "their places: 20"),
}


@pytest.mark.parametrize(("heading", "stamp"), STAMPS.items(), ids=STAMPS)
@pytest.mark.parametrize(("sent", "warning"), DELIVERIES.values(), ids=DELIVERIES)
def test_rows_that_come_twice_or_late_are_read_once_and_in_order(
    tmp_path, heading, stamp, sent, warning
):
    rows = (f"{stamp(row)},{MV[row]}" for part in sent for row in range(*part))
    recording = open_recording(text_file(tmp_path, f"{heading},ECG", rows), AT_250)
    np.testing.assert_allclose(whole(recording)[0], MV, 1e-6)
    assert len(recording.warnings) == 1
    assert warning in recording.warnings[0]


def test_a_count_shows_what_times_of_arrival_hide(tmp_path):
    sent = [*range(3000), *range(2000, 2040), *range(3000, 6000)]
    arrival_ms = np.minimum.accumulate(4 * np.array(sent[::-1]).clip(3000))[::-1]
    arrival_ms[:3000] = 4 * np.arange(3000)
    rows = (f"{at},{row},{MV[row]}" for at, row in zip(arrival_ms, sent, strict=True))
    recording = open_recording(text_file(tmp_path, "time (ms),sample,ECG (mV)", rows))
    np.testing.assert_allclose(whole(recording)[0], MV, 1e-6)


@pytest.mark.parametrize("lost", [0, 100])
def test_a_count_that_starts_again_shows_a_loss_and_that_it_may_be_longer(tmp_path, lost):
    rows = (f"{row % 256},{MV[row]}" for row in range(6000) if not 3000 <= row < 3000 + lost)
    recording = open_recording(text_file(tmp_path, "Sample Index,ECG", rows), AT_250)
    assert (recording.signal.sample_count, gaps(recording)) == (6000, [(3000, 3100)] * bool(lost))
    assert ["starts again at 256" in text for text in recording.warnings] == [True] * bool(lost)


@pytest.mark.parametrize(
    ("line", "samples", "warning"),
    [
        ("BPM: 72", 6000, None),
        ("# Start: 2026-04-03 08:00:30", 6000, "as where files were joined"),
        ("Battery low", 6001, "later times are wrong"),
    ],
)
def test_a_line_between_samples_takes_up_no_time_or_warns(tmp_path, line, samples, warning):
    rows = [*map(str, MV[:3000]), line, *map(str, MV[3000:])]
    recording = open_recording(text_file(tmp_path, "# Start: 2026-04-03 08:00:00", rows), AT_250)
    assert recording.signal.sample_count == samples
    assert [warning in text for text in recording.warnings] == [True] * bool(warning)


def test_many_empty_cells_under_the_heading_are_missing_samples(tmp_path):
    path = text_file(tmp_path, "ECG", [""] * 500 + list(map(str, MV)))
    assert gaps(open_recording(path, AT_250)) == [(0, 500)]


def test_a_link_that_stalls_and_catches_up_moves_no_sample(tmp_path):
    stamps = np.arange(6000) * 4
    stamps[2000:2600] = stamps[2600] - np.arange(600)[::-1] // 10 - 1
    rows = (f"{at},{mv}" for at, mv in zip(stamps, MV, strict=True))
    recording = open_recording(text_file(tmp_path, "time (ms),ECG (mV)", rows))
    np.testing.assert_allclose(whole(recording)[0], MV, 1e-6)


def test_a_stretch_at_half_the_rate_is_not_silently_a_row_of_gaps(tmp_path):
    rows = (f"{4 * row},{MV[row]}" for row in range(6000) if row < 5000 or row % 2)
    recording = open_recording(text_file(tmp_path, "time (ms),ECG (mV)", rows))
    assert "Many short gaps" in recording.warnings[0]


def test_single_rows_twice_are_found_across_the_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr(order, "_BLOCK_ROWS", 1000)
    monkeypatch.setattr(order, "_LOOK_BACK_ROWS", 300)
    sent = [*np.sort([*range(2100), 7, 999, 1000]), *range(1900, 6000)]
    path = text_file(tmp_path, "time (ms),ECG (mV)", (f"{4 * row},{MV[row]}" for row in sent))
    np.testing.assert_allclose(whole(open_recording(path))[0], MV, 1e-6)


@pytest.mark.parametrize("flat", [False, True])
@pytest.mark.parametrize(
    ("rate_hz", "stamps"),
    [
        (1300, np.arange(6000) * 1000 // 1300),
        (250, np.arange(6000) % 2500 * 4),
        (250, np.arange(6000) * 4 + np.random.default_rng(1).integers(-9, 9, 6000)),
    ],
)
def test_equal_stamps_alone_lose_no_row(tmp_path, rate_hz, stamps, flat):
    mv = ecg_mv(6000)[0] * (not flat)
    rows = (f"{stamp},{value}" for stamp, value in zip(stamps, mv, strict=True))
    recording = open_recording(text_file(tmp_path, "time (ms),ECG (mV)", rows))
    assert recording.signal.sampling_rate_hz == pytest.approx(rate_hz, rel=1e-3)
    np.testing.assert_allclose(whole(recording)[0], mv, 1e-6)


def spikes_file(folder, times_s, stamps_ms, above=""):
    """A narrow peak at each whole second."""
    mv = np.exp(-((((times_s + 0.5) % 1 - 0.5) / 0.02) ** 2)).round(4)
    rows = (f"{stamp},{value}" for stamp, value in zip(stamps_ms, mv, strict=True))
    return text_file(folder, f"{above}\ntime (ms),ECG (mV)", rows)


def times_at(rates_hz):
    return np.cumsum(1 / rates_hz) - 1 / rates_hz[0]


RATES_HZ = {
    "in steps": np.repeat([128.0, 131, 128, 131], 4000),
    "once": np.repeat([250.0, 254], 15_000),
    "slowly": 130 + 2 * np.sin(np.arange(16_000) / 1500),
    "steadily": np.linspace(255, 249, 30_000),
}


@pytest.mark.parametrize("rates_hz", RATES_HZ.values(), ids=RATES_HZ)
@pytest.mark.parametrize("spelling", ["each row", "with a gap", "in packets", "rate stated"])
def test_a_wandering_rate_leaves_each_beat_at_its_stamped_time(tmp_path, rates_hz, spelling):
    times_s = times_at(rates_hz)
    times_s[9000:] += 7 * (spelling == "with a gap")
    stamps_ms = np.rint(1000 * times_s).astype(int)
    if spelling == "in packets":
        stamps_ms = stamps_ms[np.arange(len(times_s)) // 16 * 16]
    above = f"Sample rate,{rates_hz.mean():.0f} Hz" * (spelling == "rate stated")
    recording = open_recording(spikes_file(tmp_path, times_s, stamps_ms, above))
    mv, rate_hz = np.nan_to_num(whole(recording)[0]), recording.signal.sampling_rate_hz
    peaks = np.flatnonzero((mv[1:-1] > 0.6) & (mv[1:-1] >= mv[2:]) & (mv[1:-1] > mv[:-2])) + 1
    assert len(peaks) > 110
    assert np.abs(peaks / rate_hz - np.rint(peaks / rate_hz)).max() < 0.012
    assert mv[peaks].min() > 0.95
    assert len(gaps(recording)) == (spelling == "with a gap")
    assert "The sampling rate moves between" in recording.warnings[0]


def test_a_rate_that_the_user_gives_is_kept_with_a_warning(tmp_path):
    times_s = times_at(RATES_HZ["in steps"])
    path = spikes_file(tmp_path, times_s, np.rint(1000 * times_s))
    recording = open_recording(path, OpenOptions(sampling_rate_hz=130))
    assert (recording.signal.sample_count, "do not keep" in recording.warnings[0]) == (16_000, True)


def test_a_stated_rate_gives_way_to_stamps_that_would_change_an_rr_interval(tmp_path):
    times_s = np.arange(3000) / 128
    path = spikes_file(tmp_path, times_s, np.rint(1000 * times_s), "Sample rate,130 Hz")
    assert open_recording(path).signal.sampling_rate_hz == 128


@pytest.mark.parametrize("fault", ["lead off", "twice", "wandering", "none"])
def test_a_study_of_the_first_release_keeps_its_samples_and_says_if_they_are_wrong(tmp_path, fault):
    times_s = times_at(RATES_HZ["in steps"]) if fault == "wandering" else np.arange(6000) / 250
    times_s = np.insert(times_s, 900, times_s[800:900] if fault == "twice" else [])
    path, options = spikes_file(tmp_path, times_s, np.rint(1000 * times_s)), None
    if fault == "lead off":
        path = text_file(tmp_path, "", ("!" if is_off(n) else str(mv) for n, mv in enumerate(MV)))
        options = AT_250
    then = as_first_released(open_recording(path, options), unreported)
    assert then.signal.sample_count == (5050 if fault == "lead off" else len(times_s))
    with Study(then, analysis_of(beats_of("NNN"), unreadable_by_lead=((),))) as study:
        study.save_as(tmp_path / "old.holter")
    opened = open_source(tmp_path / "old.holter")
    np.testing.assert_array_equal(whole(opened.recording), whole(then))
    misread = [one for one in opened.findings.warnings if one.headline == "FILE MISREAD"]
    assert [one.on_every_page for one in misread] == [True] * (fault != "none")


@pytest.mark.parametrize("heading", [False, True])
@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize("columns", [514, 20_000])
def test_too_many_columns_are_refused_by_their_number(tmp_path, columns, separator, heading):
    above = separator.join(f"c{n}" for n in range(columns)) * heading
    path = text_file(tmp_path, above, [separator.join(["0.125"] * columns)] * 40)
    with pytest.raises(RecordingError, match=f"has {columns:,} columns"):
        open_recording(path, AT_250)


def never(_share):
    pytest.fail("the whole file was being read")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_stamps_of_over_31_days_are_refused_before_the_file_is_read(
    tmp_path, monkeypatch, encoding
):
    monkeypatch.setattr(content, "LONG_BYTES", 50_000)
    monkeypatch.setattr("workstation.recording.text.record.LONG_BYTES", 50_000)
    monkeypatch.setattr("workstation.recording.text.rows._CHUNK_CHARACTERS", 20_000)
    rows = (f"{4 * n + 40 * 86_400_000 * (n > 4000)},{mv}" for n, mv in enumerate(MV))
    with pytest.raises(RecordingError, match=r"spans 40[.\d]* days"):
        open_recording(
            text_file(tmp_path, "time (ms),ECG (mV)", rows, encoding=encoding), progress=never
        )


def test_and_so_are_too_many_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(content, "LONG_BYTES", 20_000)
    monkeypatch.setattr("workstation.recording.text.record.LONG_BYTES", 20_000)
    monkeypatch.setattr("workstation.recording.text.rows._CHUNK_CHARACTERS", 5000)
    path = text_file(tmp_path, "", map(str, MV), end="\r\n")
    monkeypatch.setattr("workstation.recording.limits.MAX_DURATION_S", 24)
    assert open_recording(path, AT_250).signal.duration_s == 24
    monkeypatch.setattr("workstation.recording.limits.MAX_DURATION_S", 23)
    with pytest.raises(RecordingError, match="above the limit of 31 days"):
        open_recording(path, AT_250, progress=never)
