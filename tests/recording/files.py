"""Small recordings in each format, made without the product's own writers."""

import binascii
import struct

import edfio
import numpy as np
import wfdb

from workstation.recording import open_recording


def ecg_mv(samples=2000, leads=2, rate_hz=250):
    """Something like an ECG, in whole steps of 5 µV, different in each lead."""
    time_s = np.arange(samples) / rate_hz
    qrs = np.exp(-(((time_s % 0.8 - 0.3) / 0.015) ** 2))
    rows = [(1.2 - 0.5 * n) * qrs + 0.15 * np.sin(7 * time_s + n) - 0.1 for n in range(leads)]
    return np.rint(np.array(rows) * 200) / 200


def whole(recording):
    return recording.signal.read(0, recording.signal.sample_count)


def names(recording):
    return [lead.name for lead in recording.signal.leads]


def gaps(recording):
    return [(gap.start, gap.stop) for gap in recording.signal.find_gaps()]


def wfdb_record(folder, mv, name="rec", rate_hz=250, fmt="16", leads=None, **fields):
    count = len(mv)
    wfdb.wrsamp(
        name,
        rate_hz,
        fields.pop("units", ["mV"] * count),
        leads or ["II", "V1", "V5"][:count],
        p_signal=mv.T,
        fmt=[fmt] * count,
        adc_gain=fields.pop("gains", [200] * count),
        baseline=[0] * count,
        write_dir=str(folder),
        **fields,
    )
    return folder / f"{name}.hea"


def raw_wfdb(folder, header, counts, name="rec"):
    """A header as given, and format 16 with one row of `counts` per column of the frame."""
    np.asarray(counts).T.astype("<i2").tofile(folder / f"{name}.dat")
    (folder / f"{name}.hea").write_text(header, encoding="utf-8")
    return folder / f"{name}.hea"


def ishne_header(leads, rate_hz, count, magic=b"ISHNE1.0", free=b"", fields=None):
    """`fields` maps an offset to the bytes that replace what stands there."""
    header = bytearray(522)
    struct.pack_into("<8sH4ih", header, 0, magic, 0, len(free), count, 522, 522 + len(free), 1)
    struct.pack_into("<3h", header, 138, 14, 3, 2026)
    struct.pack_into("<4h", header, 150, 8, 30, 15, leads)
    struct.pack_into("<12h", header, 158, *[6, 11, 15, *range(5, 14)])
    struct.pack_into("<12h", header, 206, *[5000] * 12)
    struct.pack_into("<h", header, 272, rate_hz)
    for offset, content in (fields or {}).items():
        header[offset : offset + len(content)] = content
    header += free
    struct.pack_into("<H", header, 8, binascii.crc_hqx(header[10:], 0xFFFF))
    return bytes(header)


def ishne_file(path, mv, rate_hz=250, count=None, **details):
    counts = np.where(np.isnan(mv), -32768, np.rint(mv * 200)).T.astype("<i2")
    header = ishne_header(len(mv), rate_hz, count or mv.shape[1], **details)
    path.write_bytes(header + counts.tobytes())
    return path


def ishne_labels(path, entries, rate_hz=250, start=0):
    """`entries` are (character, distance from the one before)."""
    body = b"".join(struct.pack("<ccH", c.encode(), b"#", distance) for c, distance in entries)
    path.write_bytes(ishne_header(1, rate_hz, 0, b"ANN  1.0") + struct.pack("<I", start) + body)
    return path


def edf_signal(values, label="ECG", unit="mV", rate_hz=250, kind=edfio.EdfSignal, reach=160):
    return kind(
        np.asarray(values, dtype=float),
        rate_hz,
        label=label,
        physical_dimension=unit,
        physical_range=(-reach, reach),
        digital_range=(-32000, 32000),
    )


def edf_file(path, signals, kind=edfio.Edf, **details):
    kind(signals, **details).write(path)
    return path


def patched(path, offset, content):
    old = path.read_bytes()
    path.write_bytes(old[:offset] + content + old[offset + len(content) :])
    return path


def text_file(folder, head, rows, name="ecg.csv", encoding="utf-8", end="\n"):
    lines = [*head.splitlines(), *rows]
    (folder / name).write_bytes("".join(line + end for line in lines).encode(encoding))
    return folder / name


def clocked(folder, start="08:00:00 01/06/2026", hours=24):
    """A long, flat recording that takes no room on disk."""
    header = raw_wfdb(folder, f"rec 1 100 {hours * 360_000} {start}\nrec.dat 16 200\n", [[0]])
    with header.with_suffix(".dat").open("wb") as file:
        file.truncate(hours * 720_000)
    return open_recording(header)
