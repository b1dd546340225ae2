"""Whatever is done to a file, the outcome is a recording or a refusal in one sentence.

No file takes more than a fixed amount of memory or of Python's calls, whatever its header claims.
The changes are seeded. HOLTER_MUTATIONS sets their number, for a longer search.
"""

import io
import itertools
import os
import struct
import sys
import tracemalloc
import zlib
from contextlib import contextmanager, nullcontext
from random import Random

import edfio
import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.recording import files
from workstation.errors import HolterError
from workstation.recording import OpenOptions, RecordingError, open_recording
from workstation.recording.clock import parse_elapsed, parse_start
from workstation.recording.diary import read_diary
from workstation.recording.labels import read_labels
from workstation.recording.protection import protection_of
from workstation.recording.wfdb.annotations import AnnotationTable, Row
from workstation.recording.zones import in_zone

ROUNDS = int(os.environ.get("HOLTER_MUTATIONS", "120"))
MOST_CALLS, MOST_BYTES = 2_000_000, 64 << 20
MV = files.ecg_mv(500)
WORDS = [
    *(b"0", b"-1", b"1e99", b"1e999", b"nan", b"999999999999999999999", b"0.0000001", b"99999999"),
    *(b"\xff\x7f", b"\0\x80", b"\xff\xff\xff\x7f", b"\0", b"\n", b"\r", b" ", b"\t", b'"', b"'"),
    *(b"!", b"!\n!\n!\n", b" pm", b"-", b" at ", b"+02:00", b"Z", b"9999-12-31", b"0001-01-01"),
    *(b",", b";", b"/", b"~", b"..", b":", b"x", b"+", b"(", b"#", b"\x14", "心ſ٣²".encode()),
]


def mutations(content, reach):
    """Seeded. Only the first `reach` bytes are changed, but the file may be cut anywhere."""
    random = Random(len(content))
    for _ in range(ROUNDS):
        changed = bytearray(content)
        for _ in range(random.choice([1, 1, 2, 5])):
            at = random.randrange(min(reach, len(changed)) + 1)
            word = random.choice([random.choice(WORDS), random.randbytes(1), b""])
            changed[at : at + random.choice([len(word), len(word), 0, 1, 8])] = word
        cut = random.choice([None, None, None, random.randrange(reach), random.randrange(9000)])
        yield bytes(changed[:cut])


@contextmanager
def bounded():
    """Calls are counted, as a clock would fail on a busy machine."""

    def count(*_):
        if next(calls) > MOST_CALLS:
            pytest.fail("it does not end")

    calls = itertools.count()
    tracemalloc.start()
    sys.setprofile(count)
    try:
        yield
    finally:
        sys.setprofile(None)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < MOST_BYTES


def test_the_bounds_catch_a_loop_and_a_large_block():
    with pytest.raises(pytest.fail.Exception), bounded():
        all(len(()) == 0 for _ in itertools.count())
    with pytest.raises(AssertionError), bounded():
        np.empty(MOST_BYTES, dtype=np.uint8)


@contextmanager
def refusal_allowed(content):
    try:
        # Measuring is ten times as slow, so a short search measures one file in eight.
        with bounded() if ROUNDS > 120 or zlib.crc32(content) % 8 == 0 else nullcontext():
            yield
    except RecordingError as error:
        message = str(error)
    except Exception as error:
        error.add_note(f"The file started {content[:700]!r}")
        raise
    else:
        return
    assert message.endswith(".")
    assert "\n" not in message


def wfdb_header(folder):
    files.wfdb_record(folder, MV, fmt="212")
    (folder / "rec.hea").write_text(
        "rec 2 250/10(0) 500 9:30:00 31/01/2003\nrec.dat 212x1:2+0 200(3)/mV 12 0 5 77 0 II\n"
        "rec.dat 212 200 12 0 5 77 0 V1\n# Sex: M\n"
    )
    return folder / "rec.hea", folder / "rec.hea", 130


def wfdb_segments(folder):
    files.wfdb_record(folder, MV, "a")
    (folder / "l.hea").write_text("l 2 250 0\n~ 0 1/mV 16 0 0 0 0 II\n~ 0 1/mV 16 0 0 0 0 V1\n")
    (folder / "rec.hea").write_text("rec/4 2 250 1100\nl 0\na 500\n~ 100\na 500\n")
    return folder / "rec.hea", folder / "rec.hea", 40


def wfdb_segment(folder):
    return wfdb_segments(folder)[0], folder / "a.hea", 110


def wfdb_flac(folder):
    return files.wfdb_record(folder, MV, fmt="516"), folder / "rec.dat", 120


def ishne(folder):
    return (path := files.ishne_file(folder / "a.ecg", MV)), path, 280


def edf(folder):
    signals = [files.edf_signal(MV[0]), files.edf_signal([0, 1], "Event", "", 1)]
    signals.append(files.edf_signal([0, 1], "LEADOFF", "", 1))
    notes = [edfio.EdfAnnotation(1, 2, "Dizzy")]
    path = files.patched(files.edf_file(folder / "a.edf", signals, annotations=notes), 196, b"D")
    return path, path, 1900


def text(head, row):
    def make(folder):
        rows = (row.format(n=n, s=n / 250, mv=value) for n, value in enumerate(MV[0, :150]))
        return (path := files.text_file(folder, head, rows)), path, len(head) + 150

    make.__name__ = head[:12]
    return make


@pytest.mark.parametrize(
    "make",
    [
        *(wfdb_header, wfdb_segments, wfdb_segment, wfdb_flac, ishne, edf),
        text("time (s),ecg (mV)", "{s},{mv}"),
        text("Time,ECG,lead off", "2026-03-29 01:59:{s:06.3f},{mv},{n:.0e}"),
        text("timestamp ECG", "1774745999{n:03}0 {mv}"),
        text("Time;n;ECG\n;;mV", "2026-03-14T08:00:{s:06.3f}+01:00;{n};{mv}"),
        text("Name,A\nRecorded Date,2026-03-14 10:22:31\nSample Rate,513.6 hertz\nUnit,mV", "{mv}"),
        text(
            '# {"a":{"sampling rate":250,"column":["n","A"],"label":["A"],"sensor":["ECG"]}}',
            "{n}\t{mv}",
        ),
        text('date,frequency,signal\n2026-03-14,300,"' + "12,-5,7.5," * 200 + '1"', ""),
    ],
)
def test_damaged_recording_opens_or_is_refused(tmp_path, make):
    path, victim, reach = make(tmp_path)
    open_recording(path)
    opened = 0
    for number, content in enumerate(mutations(victim.read_bytes(), reach)):
        victim.write_bytes(content)
        with refusal_allowed(content):
            recording = open_recording(path, OpenOptions(sampling_rate_hz=number % 2 * 250 or None))
            signal, count = recording.signal, recording.signal.sample_count
            for start in (0, count - 600):
                assert not np.isinf(signal.read(start, start + 600)).any()
            assert 100 <= signal.sampling_rate_hz <= 10_000
            assert all(0 <= mark.position < count for mark in recording.marks)
            assert in_zone(recording, "Europe/Berlin").clock.full_text(count)
            protection_of(victim)
            opened += 1
    assert 0 < opened < ROUNDS


@pytest.mark.parametrize("kind", ["wfdb", "ishne", "aha", "diary", "sentences", "form", "workbook"])
def test_damaged_labels_or_diary_are_read_or_refused(tmp_path, kind):
    recording, path = in_zone(files.clocked(tmp_path, hours=3), "Europe/Berlin"), tmp_path / "other"
    (book := openpyxl.Workbook()).active.append(["08:30", "Dizzy"])
    book.save(workbook := io.BytesIO())
    rows = [
        Row(9, "+", "(AFIB"),
        Row(90, "N"),
        Row(5000, "~", "", -1),
        Row(7000, "["),
        Row(7100, "V"),
    ]
    clean = {
        "wfdb": AnnotationTable.of_rows(rows).encoded(100),
        "ishne": files.ishne_labels(path, [("N", 90), ("!", 65535), ("V", 9)]).read_bytes(),
        "diary": b'Date,Time,Note\n01/06/2026,8:30 am,"Dizzy, pale"\n'
        b"Mon 1 Jun,9.15,Sat\n46174.4,,x\n",
        "aha": b"".join(struct.pack("<xchHB9x", b"N", 0, 250 * n, n) for n in range(1, 9)).ljust(
            1024, b"\xff"
        ),
        "sentences": b"Day 1: dizzy at 8:30 am\n9-9:20 am pale\nFaint (2026-06-01T07:10:00Z)",
        "form": b"Timestamp,Start,End,Note\n2026-06-01 09:30:00,8:30,9 am,Dizzy\n1.6.2026 9:40,,,x",
        "workbook": workbook.getvalue(),
    }[kind]
    read = 0
    for content in mutations(clean, len(clean)):
        path.write_bytes(content)
        with refusal_allowed(content):
            if kind not in ("wfdb", "ishne", "aha"):
                positions = [mark.position for mark in read_diary(path, recording).marks]
            else:
                positions = read_labels(path, recording).position
            assert 0 <= min(positions) <= max(positions) < recording.signal.sample_count
            read += 1
    assert 0 < read < ROUNDS


PIECES = [
    *("1", "12", "0", "-", "+", ".", ":", "/", ",", ";", " ", "\t", "\n", '"', "(", "e", "T", "Z"),
    *("8:30", "23:59:60", "2026-06-01", "31/12/99", "pm", "at ", "to", "day ", "Jun", "noon", "点"),
    *("Time", "Elapsed (s)", "Timestamp", "Rate", "Hz", "mV", "!", "#", "٣", "²", "999999999999"),
]
JUMBLES = st.lists(st.sampled_from(PIECES), max_size=14).map("".join)


@settings(derandomize=True, max_examples=2 * ROUNDS, deadline=None, database=None)
@given(JUMBLES, JUMBLES, st.sampled_from(["{a}{b}", "{a}\n{b}", "08:30 x\n{a}", "Time,{a}\n{b}"]))
def test_any_jumble_is_a_diary_or_is_refused(a_day, a, b, form):
    (path := a_day.path.with_name("diary")).write_bytes(content := form.format(a=a, b=b).encode())
    with refusal_allowed(content):
        marks = read_diary(path, a_day).marks
        assert all(0 <= mark.position < a_day.signal.sample_count for mark in marks)


@settings(derandomize=True, max_examples=ROUNDS, deadline=None, database=None)
@given(
    JUMBLES,
    st.lists(
        st.tuples(st.integers(-90, 90) | st.integers(), st.integers(1, 20)), min_size=1, max_size=8
    ),
    st.sampled_from([1, 1, 7]),
)
def test_stamps_in_any_order_open_or_are_refused(a_day, above, stretches, packet):
    stamps, stamp = [], 0
    for jump, length in stretches:
        stamps += range(stamp := stamp + jump, stamp := stamp + 10 * length)
    rows = (f"{4 * (n // packet * packet)},{MV[0, n % 500]}" for n in stamps)
    path = files.text_file(a_day.path.parent, f"{above}\ntime (ms),ECG", rows)
    with refusal_allowed(path.read_bytes()):
        signal = open_recording(path).signal
        assert not np.isinf(signal.read(signal.sample_count - 600, signal.sample_count)).any()


@settings(derandomize=True, max_examples=2 * ROUNDS, deadline=None, database=None)
@given(JUMBLES, st.sampled_from([parse_start, lambda text: parse_elapsed(text, "--at")]))
def test_any_typed_time_is_read_or_refused(text, parse):
    try:
        assert parse(text) is not None
    except HolterError as error:
        assert text in str(error) or "has not come" in str(error)  # noqa: PT017


@pytest.fixture(scope="module")
def a_day(tmp_path_factory):
    return in_zone(files.clocked(tmp_path_factory.mktemp("day")), "Europe/Berlin")
