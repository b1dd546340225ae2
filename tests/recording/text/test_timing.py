from datetime import datetime, timedelta

import numpy as np
import pytest

from tests.recording.files import ecg_mv, gaps, text_file, whole
from workstation.errors import Cancelled
from workstation.recording import DetailsNeeded, OpenOptions, RecordingError, open_recording
from workstation.recording.text import timing

START = datetime(2026, 3, 14, 23, 59, 52)


@pytest.fixture
def stamped(tmp_path):
    def opened(heading, stamps, above="", **options):
        stamps = list(stamps)
        rows = (f"{a};{b}" for a, b in zip(stamps, ecg_mv(len(stamps))[0], strict=True))
        path = text_file(tmp_path, f"{above}\n{heading};ECG (mV)", rows)
        return open_recording(path, OpenOptions(**options))

    return opened


def kept_rows(count, *missing):
    return np.setdiff1d(np.arange(count), [row for gap in missing for row in range(*gap)])


@pytest.mark.parametrize("rate_hz", [100, 128, 130, 250, 360, 512, 513.6, 700, 1000])
def test_stamps_in_whole_milliseconds_give_the_true_rate_and_gaps(stamped, rate_hz):
    missing = [(1000, 1030), (2500, 4500)]
    recording = stamped("t [ms]", np.rint(kept_rows(9000, *missing) * 1000 / rate_hz).astype(int))
    assert recording.signal.sampling_rate_hz == rate_hz
    np.testing.assert_allclose(gaps(recording), missing, atol=1)


@pytest.mark.parametrize(
    ("heading", "first", "per_second"),
    [
        ("seconds", 0, 1),
        ("", 12.5, 1),
        ("time", 0, 1e3),
        ("timeUs", 7, 1e6),
        ("sensor timestamp [ns]", 599630059061536896, 1e9),
        ("stamp", 1_773_532_792, 1),
        ("x", 1_773_532_792_000, 1e3),
        ("Time", 46095.5, 1 / 86_400),
    ],
)
def test_unit_of_time_is_read_from_the_heading_or_the_size(stamped, heading, first, per_second):
    rows = kept_rows(3000, (1000, 1001), (2000, 2300))
    recording = stamped(heading, first + rows * per_second / 256)
    assert recording.signal.sampling_rate_hz == 256
    assert gaps(recording) == [(1000, 1001), (2000, 2300)]


@pytest.mark.parametrize(
    ("spell", "start"),
    [
        (lambda t: t.isoformat(), "2026-03-14T23:59:52"),
        (lambda t: t.isoformat(" ", "milliseconds") + "+01:00", "2026-03-14T23:59:52"),
        (lambda t: f"{t:%d.%m.%Y %H:%M:%S,%f}", "2026-03-14T23:59:52"),
        (lambda t: f"{t:%m/%d/%Y %I:%M:%S.%f %p}", "2026-03-14T23:59:52"),
        (lambda t: f"'[{t:%H:%M:%S.%f %d/%m/%Y}]'", "2026-03-14T23:59:52"),
        (lambda t: f"{t:%Y}年{t:%m}月{t:%d}日 {t:%H:%M:%S.%f}", "2026-03-14T23:59:52"),
        (lambda t: f"{t.hour}:{t:%M:%S.%f}".rstrip("0") + "0", "23:59:52"),
        (lambda t: f"{t:%Y-%m-%d %H:%M:%S}", "2026-03-14T23:59:52"),
        (lambda t: f"{t - START}", None),
        (lambda t: f"0:{(t - START).total_seconds():06.3f}", None),
    ],
)
def test_clock_times_give_rate_start_and_gaps_across_midnight(stamped, spell, start):
    rows = kept_rows(4000, (1500, 2250))
    recording = stamped("Time", (spell(START + timedelta(seconds=row / 250)) for row in rows))
    assert (recording.signal.sampling_rate_hz, recording.clock.start_text) == (250, start)
    assert (gaps(recording), recording.warnings) == ([(1500, 2250)], ())


def test_change_to_summer_time_is_no_gap_where_the_offset_is_given(stamped):
    before = [f"2026-03-29T01:59:{56 + n / 250:06.3f}+01:00" for n in range(1000)]
    after = [f"2026-03-29T03:00:{n / 250:06.3f}+02:00" for n in range(1000)]
    assert stamped("Time", before + after).signal.duration_s == 8


def test_ambiguous_date_is_left_out_until_its_order_is_given(stamped):
    stamps = [f"01/02/2026 10:00:{n / 250:06.3f}" for n in range(500)]
    unsure = stamped("Time", stamps)
    assert (unsure.clock.start_text, "--date-order" in unsure.warnings[0]) == ("10:00:00", True)
    assert stamped("Time", stamps, day_first=True).clock.start_text == "2026-02-01T10:00:00"


def test_unix_time_gives_a_start_that_is_said_to_be_utc(stamped):
    recording = stamped("timestamp", 1_773_532_792_000 + 4 * np.arange(500))
    assert (recording.clock.start_text, "UTC" in recording.warnings[0]) == (START.isoformat(), True)


@pytest.mark.parametrize("jitter_ms", [0.5, 3, 12])
def test_jitter_makes_no_gap_and_hides_no_long_one(stamped, jitter_ms):
    rows = kept_rows(9000, (4000, 4130))
    late_ms = np.random.default_rng(2).uniform(-jitter_ms, jitter_ms, len(rows))
    recording = stamped("time (ms)", (rows * 1000 / 130 + late_ms).round(2))
    assert recording.signal.sampling_rate_hz == pytest.approx(130, abs=0.03)
    np.testing.assert_allclose(gaps(recording), [(4000, 4130)], atol=2)


@pytest.mark.parametrize("within_packet_ms", [0, 0.02, 1])
def test_packets_stamped_on_arrival_give_the_recorders_rate(stamped, within_packet_ms):
    rows = kept_rows(73 * 200, (73 * 90, 73 * 100))
    delay_ms = np.random.default_rng(2).exponential(20, 200)
    delay_ms[40] = 450
    arrival_ms = (np.arange(200) * 73 * 1000 / 130 + delay_ms).round()
    recording = stamped("time (ms)", arrival_ms[rows // 73] + rows % 73 * within_packet_ms)
    assert recording.signal.sampling_rate_hz == pytest.approx(130, abs=0.1)
    np.testing.assert_allclose(gaps(recording), [(73 * 90, 73 * 100)], atol=8)


def test_one_wrong_stamp_moves_nothing(stamped):
    stamps = np.arange(3000) / 250 + 100
    stamps[[900, 2000]] = 0, 1e6
    recording = stamped("time (s)", stamps)
    assert (recording.signal.sample_count, recording.warnings) == (3000, ())


def test_clock_that_is_set_back_loses_no_sample_and_warns(stamped):
    recording = stamped("time (s)", np.arange(4000) % 2500 / 250)
    assert (recording.signal.sampling_rate_hz, recording.signal.sample_count) == (250, 4000)
    assert "step back" in recording.warnings[0]


def test_size_of_the_blocks_changes_nothing(stamped, monkeypatch):
    monkeypatch.setattr(timing, "_BLOCK_ROWS", 1000)
    missing = [(1000, 1100), (2099, 2300), (5000, 5001)]
    recording = stamped("time (s)", (kept_rows(8000, *missing) / 128).round(3))
    assert (recording.signal.sampling_rate_hz, gaps(recording)) == (128, missing)


def test_recorder_that_is_mostly_off_keeps_its_rate(stamped):
    rows = np.flatnonzero(np.arange(75_000) % 15_000 < 1000)
    recording = stamped("time (s)", rows / 250)
    assert (recording.signal.sampling_rate_hz, len(gaps(recording))) == (250, 4)
    np.testing.assert_allclose(whole(recording)[0, rows], ecg_mv(len(rows))[0], atol=1e-6)


@pytest.mark.parametrize(
    ("stamps", "cause"),
    [
        (np.cumsum([0.004] * 4000 + [0.002] * 3000), "one sampling rate"),
        (np.cumsum([0.004] * 4000 + [0.008] * 3000), "one sampling rate"),
        (np.arange(900)[::-1] / 250, "oldest first"),
        (np.arange(900) / 50, "50 Hz"),
        (np.arange(900) / 250 + 1e7 * (np.arange(900) > 500), "31 days"),
    ],
)
def test_times_that_no_ecg_can_have_are_refused(stamped, stamps, cause):
    with pytest.raises(RecordingError, match=cause):
        stamped("time (s)", stamps)


@pytest.mark.parametrize(("heading", "step"), [("time", 1), ("sample", 1), ("", 4), ("ticks", 256)])
def test_column_that_may_only_count_gives_no_rate(stamped, heading, step):
    with pytest.raises(DetailsNeeded, match="--rate"):
        stamped(heading, np.arange(900) * step)


def test_uneven_times_are_set_aside_once_the_user_gives_a_rate(stamped):
    stamps = np.cumsum([0.004] * 4000 + [0.008] * 3000)
    recording = stamped("time (s)", stamps, sampling_rate_hz=250)
    assert (recording.signal.sample_count, "uneven" in recording.warnings[0]) == (7000, True)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("RR (ms)", [*range(800, 820), *[""] * 880]), ("timestamp", ["1.7E+12"] * 900)],
)
def test_column_that_only_resembles_a_time_gives_no_rate_or_start(stamped, heading, cells):
    with pytest.raises(DetailsNeeded, match="--rate"):
        stamped(heading, cells)
    assert stamped(heading, cells, sampling_rate_hz=250).clock.start_text is None


def test_sample_numbers_show_gaps_once_the_rate_is_given(stamped):
    assert gaps(stamped("n", kept_rows(900, (300, 400)), sampling_rate_hz=360)) == [(300, 400)]


def test_stated_rate_and_times_must_agree_unless_the_user_decides(stamped):
    stamps, above = np.arange(900) / 250, "Sample rate;500 Hz"
    with pytest.raises(DetailsNeeded, match=r"states 500 Hz.*250 Hz"):
        stamped("time (s)", stamps, above)
    decided = stamped("time (s)", stamps, above, sampling_rate_hz=500)
    assert (decided.signal.sampling_rate_hz, "250 Hz" in decided.warnings[0]) == (500, True)


def test_reading_reports_progress_and_can_be_cancelled(stamped):
    def cancel(share):
        assert 0 < share <= 1
        raise Cancelled

    with pytest.raises(Cancelled):
        open_recording(stamped("time (s)", np.arange(900) / 250).path, progress=cancel)
