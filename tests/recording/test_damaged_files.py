"""Whatever is done to a file, the outcome is a recording or a refusal in one sentence."""

import os
from contextlib import contextmanager
from random import Random

import edfio
import numpy as np
import pytest

from tests.recording import files
from workstation.recording import OpenOptions, RecordingError, open_recording
from workstation.recording.diary import read_diary
from workstation.recording.labels import read_labels
from workstation.recording.wfdb.annotations import AnnotationTable, Row

ROUNDS = int(os.environ.get("HOLTER_MUTATIONS", "120"))
MV = files.ecg_mv(500)
WORDS = [
    *(b"0", b"-1", b"1e99", b"1e999", b"nan", b"999999999999999999999", b"0.0000001", b"99999999"),
    *(b"\xff\x7f", b"\0\x80", b"\xff\xff\xff\x7f", b"\0", b"\n", b"\r", b" ", b"\t", b'"', b"'"),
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
def refusal_allowed(content):
    try:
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
    notes = [edfio.EdfAnnotation(1, 2, "Dizzy")]
    path = files.patched(files.edf_file(folder / "a.edf", signals, annotations=notes), 196, b"D")
    return path, path, 1600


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
            assert recording.clock.full_text(count)
            opened += 1
    assert 0 < opened < ROUNDS


@pytest.mark.parametrize("kind", ["wfdb", "ishne", "diary"])
def test_damaged_labels_or_diary_are_read_or_refused(tmp_path, kind):
    recording, path = files.clocked(tmp_path, hours=2), tmp_path / "other"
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
    }[kind]
    read = 0
    for content in mutations(clean, len(clean)):
        path.write_bytes(content)
        with refusal_allowed(content):
            if kind == "diary":
                positions = [mark.position for mark in read_diary(path, recording).marks]
            else:
                positions = read_labels(path, recording).position
            assert 0 <= min(positions) <= max(positions) < recording.signal.sample_count
            read += 1
    assert 0 < read < ROUNDS
