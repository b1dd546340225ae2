from datetime import date, datetime, time

import openpyxl
import pytest

from tests.recording.files import clocked
from workstation.recording import RecordingError
from workstation.recording.diary import read_diary
from workstation.recording.errors import DateOrderNeeded

ENTRIES = [("00:30:00", "Dizzy"), ("06:05:00", "Chest pain, mild"), ("19:15:00", "Woke up")]


@pytest.fixture
def read(tmp_path):
    """Against a day from 08:00 on Monday 1 June 2026; gives (elapsed, text) and the warnings."""

    def marks(text, encoding="utf-8", day_first=None, **recorded):
        recording = clocked(tmp_path, **recorded)
        (tmp_path / "diary.csv").write_bytes(text.encode(encoding))
        diary = read_diary(tmp_path / "diary.csv", recording, day_first)
        found = [(recording.clock.elapsed_text(mark.position), mark.text) for mark in diary.marks]
        return found, diary.warnings

    return marks


@pytest.mark.parametrize(
    "times",
    [
        ("08:30", "14:05", "03:15"),
        ("8:30:00", "14:05:00", "3:15:00"),
        ("8:30 AM", "2:05pm", "3:15 a.m."),
        ("8.30", "14.05", "3.15"),
        ("8h30", "14h05", "3 h 15"),
        ("0830", "1405", "315"),
        ("~8:30", "about 14:05", "3:15 Uhr"),
        ("上午8:30", "下午2点05分", "凌晨3：15"),
        ("2026-06-01T08:30:00", "2026-06-01 14:05", "2026/6/2 3:15"),
        ("01/06/2026 08:30", "01/06/2026 14:05", "02/06/2026 03:15"),
        ("6/1/26 8:30 AM", "6/1/26 2:05 PM", "6/2/26 3:15 AM"),
        ("01.06.2026 08:30", "14:05", "03:15"),
        ("1 Jun 08:30", "June 1st 2026 at 14:05", "2-Jun-26 03:15"),
        ("Mon 08:30", "Monday 14:05", "Tue 03:15"),
        ("Day 1 08:30", "14:05", "Day 2 03:15"),
        ("0.354166667", "0,586805556", "0.135416667"),
        ("46174.354167", "46174.586806", "46175.135417"),
    ],
)
@pytest.mark.parametrize("heading", ["Time;Symptom\n", ""])
def test_time_may_be_typed_in_any_usual_way(read, heading, times):
    lines = (f"{time};{text}\n" for time, (_, text) in zip(times, ENTRIES, strict=True))
    assert read(heading + "".join(lines)) == (ENTRIES, ())


@pytest.mark.parametrize(
    "text",
    [
        'time,text\r\n08:30,Dizzy\r\n14:05,"Chest pain, mild"\r\n03:15,Woke up\r\n',
        "08:30,Dizzy\n14:05,Chest pain, mild\n03:15,Woke up",
        "08:30 Dizzy\r14:05 - Chest pain, mild\r03:15\tWoke up",
        "Symptom\tTime\nDizzy\t08:30\n\t\nChest pain, mild\t14:05\nWoke up\t03:15\n\t\n",
        "sep=;\nDiary, started 08:00\n\nNo.;Date;Time;Note;\n1;1.6.2026;08:30;Dizzy;\n"
        "2;;14:05;Chest pain, mild;\n3;2.6.2026;03:15;Woke up;\n",
        "1 June 2026\n08:30;Dizzy\n14:05;Chest pain, mild\n2 June 2026\n03:15;Woke up\n",
        "Time;Note\n03:15;Woke up\n14:05;Chest pain, mild\n08:30;Dizzy\n",
        "Elapsed;Note\n0:30;Dizzy\n6:05:00;Chest pain, mild\n19:15;Woke up\n",
        "time_s;Note\n1800;Dizzy\n21900;Chest pain, mild\n69300.0;Woke up\n",
        '"Time","Note"\n"08:30","Dizzy"\n"14:05","Chest pain,\nmild"\n"03:15","Woke up"\n',
        "Date;Time;Note\n2026-06-01 00:00:00;08:30;Dizzy\n2026-06-01 00:00:00;1899-12-30 14:05:00;"
        "Chest pain, mild\n2026-06-02 00:00:00;03:15;Woke up\n",
        "Time;;Note\n8:30;AM;Dizzy\n2:05;PM;Chest pain, mild\n3:15;AM;Woke up\n",
        "Time(s);Note\n08:30;Dizzy\n14:05;Chest pain, mild\n03:15;Woke up\n",
        "Elapsed (min);Note\n30;Dizzy\n365;Chest pain, mild\n1155;Woke up\n",
        "Datum;Tijd;Klacht\n1-6-2026;08:30;Dizzy\n;14:05;Chest pain, mild\n;03:15;Woke up\n",
        "Born;2 May 1970\n08:30;Dizzy\n14:05;Chest pain, mild\n03:15;Woke up\n",
    ],
    ids=range(16),
)
def test_sheet_may_be_laid_out_in_any_usual_way(read, text):
    assert read(text) == (ENTRIES, ())


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("utf-8-sig", "头晕"),
        ("utf-16", "头晕"),
        ("gbk", "胸闷 心悸"),
        ("cp1251", "Боль в груди"),
        ("cp1252", "Übel"),
    ],
)
def test_code_page_is_read_and_said_to_be_a_guess(read, encoding, text):
    marks, warnings = read(f"09:00,{text}\n", encoding)
    assert (marks, bool(warnings)) == ([("01:00:00", text)], not encoding.startswith("utf"))


@pytest.mark.parametrize(
    "text",
    ["sat down", "2 tablets", "=1+1", "took 0.500 mg", "until 10:30", '5" step', "May faint"],
)
@pytest.mark.parametrize("line", ["09:00,{}", "09:00 {}", "Time,Note\n09:00,{}"])
def test_text_that_resembles_a_time_stays_text(read, line, text):
    assert read(line.format(text)) == ([("01:00:00", text)], ())


def test_lines_that_are_left_out_are_named(read):
    marks, warnings = read("Time,Note\n09:00,A\nevening,B\n25:61,C\n2026-07-01 09:00,D\n")
    assert len(marks) == 1
    assert warnings[0].startswith("Diary lines 3, 4: left out")
    assert warnings[1].startswith("Diary line 5: left out, as the time is outside")


def test_undated_entries_of_several_days_follow_each_other_with_a_warning(read):
    marks, warnings = read("09:00,A\n22:00,B\n09:00,C\n", hours=48)
    assert [at for at, _ in marks] == ["01:00:00", "14:00:00", "25:00:00"]
    assert "lines 1, 2: put at the first moment that fits" in warnings[0]


def test_time_without_am_or_pm_among_others_with_is_not_silently_morning(read):
    marks, _ = read("11:00 am,A\n2:30,B\n")
    assert marks[1] == ("06:30:00", "B")


def test_small_hours_in_a_diary_that_may_use_twelve_are_named(read):
    assert read("9:00,A\n2:30,B\n")[1] == (
        "Diary line 2: read as morning; add pm if that is wrong.",
    )


def test_workbook_is_read_as_the_sheet_shows_it(tmp_path):
    book, recording = openpyxl.Workbook(), clocked(tmp_path)
    book.active.append(["Date", "Time", "Note"])
    book.active.append([date(2026, 6, 1), 8.3, "Dizzy"])
    book.active.append([None, time(14, 5), "Chest pain, mild"])
    book.active.append([datetime(2026, 6, 2, 3, 15), None, "Woke up"])
    book.save(path := tmp_path / "diary.xlsx")
    marks = read_diary(path, recording).marks
    assert [(recording.clock.elapsed_text(mark.position), mark.text) for mark in marks] == ENTRIES
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(RecordingError, match="not a diary that can be read"):
        read_diary(path, recording)


def test_date_that_fits_the_recording_both_ways_is_asked_about(read):
    recorded = {"start": "08:00:00 02/01/2026", "hours": 31 * 24}
    with pytest.raises(DateOrderNeeded, match=r"Line 1 .*01/02/2026.*--date-order"):
        read("01/02/2026 09:00,A", **recorded)
    assert read("01/02/2026 09:00,A", day_first=False, **recorded)[0] == [("01:00:00", "A")]


def test_times_count_from_the_start_of_a_recording_without_a_clock(read):
    marks, warnings = read("00:05:30,A", start="", hours=1)
    assert (marks, "count from its start" in warnings[0]) == ([("00:05:30", "A")], True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no line with a time"),
        ("Elapsed,Note\n130,A", "no line with a time"),
        ("2025-01-01 09:00,A", "runs from 2026-06-01 08:00:00"),
    ],
)
def test_diary_with_nothing_to_add_is_refused(read, text, cause):
    with pytest.raises(RecordingError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("written", "elapsed"),
    [
        ("10:15 - 10:45 PM", "14:15:00"),
        ("9:00-9:20 pm", "13:00:00"),
        ("9–10pm", "13:00:00"),
        ("9.15 to 9.40 p.m.", "13:15:00"),
        ("between 9:00 and 9:20 pm", "13:00:00"),
        ("11:45 - 12:15 PM", "03:45:00"),
        ("11:30-12:10 am", "15:30:00"),
        ("11:30 - midnight", "15:30:00"),
        ("11:50 am - 1:10 pm", "03:50:00"),
        ("14:05-14:30", "06:05:00"),
        ("2026-06-01 10:15-10:45 pm", "14:15:00"),
    ],
)
@pytest.mark.parametrize("line", ["Time;Note\n{};Dizzy", "{} Dizzy", "Dizzy {}", "Dizzy ({})"])
def test_a_range_counts_from_its_start_in_the_half_of_the_day_that_its_end_gives(
    read, line, written, elapsed
):
    marks, (warning,) = read(line.format(written))
    assert (marks, "a range of times" in warning) == ([(elapsed, "Dizzy")], True)


@pytest.mark.parametrize(
    "text", ["Start,End,Note\n10:15,10:45 PM,Dizzy", "10:15 until 10:45 pm Dizzy"]
)
def test_an_end_that_stands_apart_gives_the_half_of_the_day_too(read, text):
    ((elapsed, words),), warnings = read(text)
    assert (elapsed, "10:45" in words, warnings) == ("14:15:00", True, ())


@pytest.mark.parametrize(
    "text",
    [
        "Timestamp,Date,Time,Symptom\n2026-06-02 07:10:05,2026-06-01,14:05,Dizzy",
        "Submitted at,When did it happen?,What\n2026-06-02 07:10,2026-06-01 14:05,Dizzy",
        "Date entered,Time entered,Date,Time,Note\n2026-06-02,07:10,2026-06-01,14:05,Dizzy",
        "created_at,onset,note\n2026-06-02T07:10:05Z,2026-06-01 14:05,Dizzy",
        "Zeitstempel;Datum;Uhrzeit;Notiz\n02.06.2026 07:10:05;01.06.2026;14:05;Dizzy",
        "ID,Start time,Completion time,Date,Time,Symptom\n"
        "1,6/2/26 7:09:00,6/2/26 7:10:05,6/1/26,2:05 PM,Dizzy",
        "Date,Timestamp,Symptom\n2026-06-01,14:05,Dizzy",
    ],
    ids=range(7),
)
def test_the_symptoms_own_time_comes_before_that_of_the_form(read, text):
    assert read(text) == ([("06:05:00", "Dizzy")], ())


def test_a_form_stands_in_for_a_missing_date_or_time_and_says_so(read):
    rows = "2026-06-03 07:10:05,14:05,A\n2026-06-03 07:12:00,6:00,B\n2026-06-03 07:30:00,,C"
    marks, warnings = read(f"Timestamp,Time,Symptom\n{rows}", hours=72)
    assert marks == [("30:05:00", "A"), ("46:00:00", "B"), ("47:30:00", "C")]
    assert warnings[0].startswith("Diary lines 2, 3: put at the last such time before the form")
    assert warnings[1].startswith("Diary line 4: put at the time of the form")


@pytest.mark.parametrize(
    "text", ["2026-06-01 14:05:00,2026-06-01,09:00,Dizzy", "Dizzy at 14:05 and at 16:00"]
)
def test_a_second_time_that_could_be_the_right_one_is_named(read, text):
    marks, (warning,) = read(text)
    assert (marks[0][0], "a second time" in warning) == ("06:05:00", True)


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("Dizzy at 14:05", "Dizzy"),
        ("Dizzy 14:05", "Dizzy"),
        ("Dizzy - 2:05 pm.", "Dizzy"),
        ("Dizzy (14:05)", "Dizzy"),
        ("Dizzy @14:05", "Dizzy"),
        ("Dizzy at 14.05", "Dizzy"),
        ("Dizzy at 2:05 in the afternoon", "Dizzy"),
        ("Dizzy, pale at about 14:05 while walking", "Dizzy, pale while walking"),
        ("Dizzy for 1:30 at 14:05", "Dizzy for 1:30"),
        ("Sat down at 14:05", "Sat down"),
        ("Lay in the sun at 14:05", "Lay in the sun"),
        ("500 mg at 14:05", "500 mg"),
        ("Schwindel um 14:05 Uhr", "Schwindel"),
        ("头晕 下午2点05分", "头晕"),
    ],
)
def test_a_time_may_follow_the_words(read, line, text):
    assert read(line) == ([("06:05:00", text)], ())


@pytest.mark.parametrize(
    "line",
    [
        "Dizzy on 2 June at 14:05",
        "Dizzy at 14:05 on 2 June",
        "2 June: Dizzy at 14:05",
        "Tuesday: Dizzy at 14:05",
        "Day 2 Dizzy at 14:05",
        "2 June 2026\nDizzy at 14:05",
    ],
)
def test_and_its_day_may_stand_on_either_side(read, line):
    assert read(line, hours=72) == ([("30:05:00", "Dizzy")], ())


def test_both_orders_may_be_mixed_and_a_title_is_no_entry(read):
    text = "Printed 09:00\nDizzy at 08:30\n14:05 Chest pain, mild\nWoke up 03:15"
    assert read(text) == (ENTRIES, ())


@pytest.mark.parametrize(
    "line",
    [
        *("9:15 tonight dizzy", "Dizzy this evening at 9:15", "9:15 (pm) dizzy", "9:15p dizzy"),
        *("9:15 am Abend Schwindel", "Вечером боль в 9:15", "晚9:15 头晕"),
    ],
)
def test_words_for_the_evening_move_a_morning_hour_and_say_so(read, line):
    marks, (warning,) = read(line)
    assert (marks[0][0], "read as after noon" in warning) == ("13:15:00", True)


@pytest.mark.parametrize(
    "text", ["Time,Note,AM/PM\n9:15,Dizzy,PM", "Time,AM,PM,Note\n9:15,,x,Dizzy"]
)
def test_am_or_pm_may_stand_in_any_column(read, text):
    assert read(text) == ([("13:15:00", "Dizzy")], ())


@pytest.mark.parametrize(
    ("line", "doubt"),
    [
        ("09:15 forgot last evening's pills", "read as morning"),
        ("Dizzy at 09:15 on Tuesday", "name a day"),
        ("09:15 dizzy (2 June)", "name a day"),
        ("次日09:15 头晕", "name a day"),
        ("09:15 dizzy; 16:30 pain", "a second time"),
        ("All times are UTC\n09:15 dizzy", "names a time zone"),
    ],
)
def test_words_that_put_the_time_in_doubt_are_named(read, line, doubt):
    marks, (warning,) = read(line)
    assert (marks[0][0], doubt in warning) == ("01:15:00", True)


@pytest.mark.parametrize(
    "text",
    [
        "02.06 14:05 Dizzy",
        "--- 2 June ---\n14 Uhr 05 Dizzy",
        "2 June\nPain 4/10 at 14:05",
        "creationDate,startDate,note\n2026-06-03 07:00,2026-06-02 14:05,Dizzy",
    ],
)
def test_a_date_and_a_number_are_not_taken_for_each_other(read, text):
    marks, warnings = read(text, hours=72)
    assert (marks[0][0], warnings) == ("30:05:00", ())


@pytest.mark.parametrize(
    ("heading", "row", "elapsed"),
    [
        ("Время от начала;Жалоба", "6:05", "06:05:00"),
        ("От начала, мин;Жалоба", "365", "06:05:00"),
        ("Время от начала (с);Жалоба", "21900", "06:05:00"),
        ("开始后时间（分钟）;症状", "365", "06:05:00"),
        ("№;Время окончания;Время начала;Жалоба", "1;14:20;14:05", "06:05:00"),
        ("持续时间;开始时间;症状", "00:15;14:05", "06:05:00"),
    ],
)
def test_russian_and_chinese_headings_say_what_their_times_are(read, heading, row, elapsed):
    ((found, text),), _ = read(f"{heading}\n{row};Dizzy\n")
    assert found == elapsed
    assert "Dizzy" in text
