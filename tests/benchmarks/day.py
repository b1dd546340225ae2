"""The work that the benchmarks share: the 48 MIT-BIH records end to end, 24 h in two leads."""

from pathlib import Path

MITDB = Path(__file__).resolve().parents[3] / "shared" / "ecg" / "mitdb"
FRAME_BYTES = 3  # format 212 packs the two leads' samples into three bytes


def day_record(folder, days=1):
    """Write the record unless it is there already, and give its header's path."""
    name = f"day{days}"
    header = Path(folder) / f"{name}.hea"
    if header.exists():
        return header
    header.parent.mkdir(parents=True, exist_ok=True)
    records = (MITDB / "RECORDS").read_text().split()
    day = b"".join((MITDB / f"{record}.dat").read_bytes() for record in records)
    with header.with_suffix(".dat").open("wb") as samples:
        for _ in range(days):
            samples.write(day)
    header.write_text(
        f"{name} 2 360 {days * len(day) // FRAME_BYTES} 08:00:00 01/06/2026\n"
        f"{name}.dat 212 200/mV 11 1024\n"
        f"{name}.dat 212 200/mV 11 1024\n"
    )
    return header
