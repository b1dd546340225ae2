"""Every time of day is the one on the patient's watch, also after the clocks have changed."""

import csv
import json
import re
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.paper.sheets import texts
from tests.recording import files
from tests.study.building import analysis_of, beats_of, recording_of
from workstation.errors import HolterError
from workstation.paper import write_report
from workstation.recording import Clock, PatientMark, Span, open_recording
from workstation.recording.diary import read_diary
from workstation.recording.errors import RepeatedHourNeeded
from workstation.recording.zones import in_zone, restarted
from workstation.study import Study, edits, open_source
from workstation.study.clinic import Clinic
from workstation.study.exports import Result, write_results
from workstation.study.ticks import time_ticks

BERLIN = "Europe/Berlin"
SPRING, AUTUMN = "22:00:00 28/03/2026", "22:00:00 24/10/2026"


def stamped(folder, start, spell, seconds=20):
    first = datetime.fromisoformat(start).astimezone(UTC)
    moments = (first + timedelta(seconds=row / 100) for row in range(100 * seconds))
    rows = (
        f"{spell(at)},{mv}" for at, mv in zip(moments, files.ecg_mv(100 * seconds)[0], strict=True)
    )
    return files.text_file(folder, "Time,ECG (mV)", rows)


def in_berlin(moment):
    return moment.astimezone(ZoneInfo(BERLIN)).isoformat(timespec="milliseconds")


SPELLINGS = {
    "with offsets": (in_berlin, ""),
    "local": (lambda at: in_berlin(at)[:-6], ""),
    "local, at a clinic there": (lambda at: in_berlin(at)[:-6], BERLIN),
    "with offsets, at a clinic elsewhere": (in_berlin, "Asia/Shanghai"),
    "UTC": (lambda at: f"{at:%Y-%m-%dT%H:%M:%S.%f}Z", BERLIN),
    "Unix time": (lambda at: round(1000 * at.timestamp()), BERLIN),
}


@pytest.mark.parametrize(("spell", "zone"), SPELLINGS.values(), ids=SPELLINGS)
@pytest.mark.parametrize(
    ("start", "times"),
    [
        ("2026-03-29T01:59:50+01:00", ["01:59:50", "01:59:59", "03:00:00"]),
        ("2026-10-25T02:59:50+02:00", ["02:59:50 (1st)", "02:59:59 (1st)", "02:00:00 (2nd)"]),
    ],
)
def test_stamps_across_a_change_give_no_gap_and_the_watchs_time(
    tmp_path, spell, zone, start, times
):
    recording = in_zone(open_recording(stamped(tmp_path, start, spell)), zone)
    assert (recording.signal.duration_s, files.gaps(recording)) == (20, [])
    assert [recording.clock.full_text(at)[11:] for at in (0, 999, 1000)] == times
    assert not [warning for warning in recording.warnings if "shown as they were" not in warning]


def test_an_hours_gap_on_another_day_stays_a_gap(tmp_path):
    def spell(at):
        return f"{at + timedelta(hours=at.hour == 2):%Y-%m-%d %H:%M:%S.%f}"

    recording = open_recording(stamped(tmp_path, "2026-06-10T01:59:50Z", spell))
    assert (files.gaps(recording), recording.clock.changes) == ([(1000, 361_000)], ())


def test_a_diary_entry_after_the_change_lands_where_the_watch_showed_it(holter, tmp_path):
    path = stamped(tmp_path, "2026-03-29T01:55+01:00", in_berlin, seconds=720)
    (diary := tmp_path / "diary.txt").write_text("01:58 A\n03:05 B\n2026-03-29T01:06:00Z C")
    found = json.loads(holter("info", path, "--diary", diary, "--json")[1])
    assert [mark["time_s"] for mark in found["marks"]] == [180, 600, 660]
    assert (found["clock_changes"], found["warnings"]) == ([{"time_s": 300, "shift_s": 3600}], [])


@pytest.mark.parametrize("source", ["the clinic", "this computer"])
def test_a_file_without_a_zone_takes_the_clinics(holter, tmp_path, monkeypatch, source):
    if source == "the clinic":
        assert f"Time zone: {BERLIN}\n" in holter("clinic", "--time-zone", "europe/berlin")[1]
    else:
        monkeypatch.setenv("TZ", BERLIN)
    (diary := tmp_path / "diary.txt").write_text("03:05 Dizzy")
    path = files.clocked(tmp_path, SPRING, hours=6).path
    found = json.loads(holter("info", path, "--diary", diary, "--json")[1])
    assert (found["time_zone"], found["marks"][0]["time_s"]) == (BERLIN, 4 * 3600 + 300)


def test_an_unknown_zone_is_refused():
    with pytest.raises(HolterError, match="no time zone “Berlin”"):
        Clinic().with_time_zone("Berlin")


@pytest.mark.parametrize(
    "zone", [BERLIN, "America/Santiago", "America/Havana", "Australia/Lord_Howe"]
)
def test_the_clock_agrees_with_the_time_zone_database_all_year(zone):
    for month in range(1, 13):
        start = datetime(2026, month, 1, 8, 7, tzinfo=ZoneInfo(zone))
        clock = restarted(Clock(100, zone=zone), start.time(), start.date())
        for elapsed_s in range(0, 31 * 86_400, 1740):
            true = (start.astimezone(UTC) + timedelta(seconds=elapsed_s)).astimezone(start.tzinfo)
            assert clock.full_text(100 * elapsed_s).startswith(f"{true:%Y-%m-%d %H:%M:%S}")
            assert elapsed_s in clock.elapsed_at(clock.watch_s(100 * elapsed_s))


def test_the_repeated_hour_of_a_diary_is_asked_about(holter, tmp_path):
    recording = in_zone(files.clocked(tmp_path, AUTUMN, hours=8), BERLIN)
    (diary := tmp_path / "diary.txt").write_text("01:30 A\n02:40 B\n02:10 C\n03:05 D")
    with pytest.raises(RepeatedHourNeeded, match=r"Line 2 .*--repeated-hour") as question:
        read_diary(diary, recording)
    assert question.value.entries == ("02:40 B", "02:10 C")
    holter("clinic", "--time-zone", BERLIN)
    for answer, minutes in (("1", [280, 250]), ("2", [340, 310]), ("1,2", [280, 310])):
        told = holter("info", recording.path, "--diary", diary, "--repeated-hour", answer, "--json")
        found = {mark["text"]: mark["time_s"] / 60 for mark in json.loads(told[1])["marks"]}
        assert [found[text] for text in "ABCD"] == [210, *minutes, 365]
    assert holter("info", recording.path, "--diary", diary, "--repeated-hour", "3")[0] == 1


def night(day, **details):
    """From 22:00 in Berlin, for ten hours."""
    recording = replace(recording_of(36_000_000, **details), clock=Clock(1000, time(22), day))
    return Study(in_zone(recording, BERLIN), analysis_of(beats_of("N" * 35_999)))


@pytest.mark.parametrize(
    ("day", "hours", "words", "asleep_h"),
    [
        (date(2026, 3, 28), "01:00 03:00* 04:00", "forward from 02:00 to 03:00 on 2026-03-29", -1),
        (date(2026, 10, 24), "02:00 02:00* 03:00", "back from 03:00 to 02:00 on 2026-10-25", 1),
    ],
)
def test_the_report_and_the_tables_mark_the_change(tmp_path, day, hours, words, asleep_h):
    study = night(day)
    write_report(study, tmp_path / "report.pdf")
    pages = texts(tmp_path / "report.pdf")
    hourly = next(page for page in pages if "Hour by hour" in page)
    assert hours in " ".join(re.findall(r"\d\d:00\*?(?= )", hourly))
    assert f"* The clocks went {words}." in hourly
    assert f"The clocks went {words}." in " ".join(pages[0].split())
    write_results(study, {Result.HOURLY: tmp_path / "hourly.csv"})
    rows = list(csv.DictReader((tmp_path / "hourly.csv").read_text("utf-8-sig").splitlines()))
    changed = [(row["clock_time"][11:16], row["clock_change_s"]) for row in rows]
    assert [one for one in changed if one[1] != "0"] == [(hours[6:11], str(-3600 * asleep_h))]
    ticks = time_ticks(study.review.clock, study.review.extent, 10)
    assert hours.replace("*", "") in " ".join(name for _, name in ticks)


def test_a_day_with_a_change_is_23_or_25_hours_long():
    for day, hours in ((date(2026, 3, 28), 23), (date(2026, 10, 24), 25)):
        clock = restarted(Clock(1, zone=BERLIN), time(22), day)
        assert clock.round_times(86_400, Span(0, 30 * 3600)) == [7200, 7200 + hours * 3600]


def test_a_corrected_hook_up_time_moves_the_change_and_the_diary_keeps_its_times():
    study = night(date(2026, 3, 28), marks=(PatientMark(3 * 3_600_000 + 1_800_000, "Dizzy"),))
    study.apply(edits.SetHookUp(time(21), date(2026, 3, 28), moving_diary=True))
    clock, (mark,) = study.review.clock, study.review.marks
    assert (list(clock.placed_changes), clock.time_text(mark.position)) == (
        [18_000_000],
        "01:30:00",
    )
    study.apply(edits.SetHookUp(time(21), date(2026, 3, 21)))
    assert not study.review.clock.changes_in(study.review.extent)


def test_a_study_keeps_its_zone_on_a_computer_in_another(tmp_path, monkeypatch):
    monkeypatch.setenv("TZ", BERLIN)
    path = stamped(tmp_path, "2026-03-29T01:59:50+01:00", SPELLINGS["UTC"][0])
    with open_source(path) as study:
        study.save_as(tmp_path / "a.holter")
    monkeypatch.setenv("TZ", "Asia/Shanghai")
    assert open_source(tmp_path / "a.holter").review.clock.time_text(1500) == "03:00:05"


@pytest.mark.parametrize(
    "text",
    [
        "2026-10-25 02:30 CET x",
        "2026-10-25 01:30 UTC x",
        "2026-10-25 2:30:00 AM GMT+1 x",
        "2026-10-25 02:30 +0100,x",
        "timestamp_utc,note\n2026-10-25 01:30,x",
        "time,note\n1792891800000,x",
    ],
)
def test_a_diary_that_gives_its_zone_is_not_asked(tmp_path, text):
    recording = in_zone(files.clocked(tmp_path, AUTUMN, hours=8), BERLIN)
    (diary := tmp_path / "diary.txt").write_text(text)
    found = read_diary(diary, recording)
    assert (found.marks, found.warnings) == ((PatientMark(330 * 6000, "x"),), ())


@pytest.mark.parametrize("heading", ["Time (UTC)", "# Time zone: UTC\nTime"])
def test_stamps_are_in_utc_if_a_line_above_says_so(tmp_path, heading):
    rows = (f"2026-06-01 08:00:{n / 100:05.2f},{mv}" for n, mv in enumerate(files.ecg_mv()[0]))
    recording = open_recording(files.text_file(tmp_path, f"{heading},ECG (mV)", rows))
    assert in_zone(recording, BERLIN).clock.start_words == "2026-06-01 10:00:00"
