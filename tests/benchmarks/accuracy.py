"""Times test mode on the public databases, and prints the tables of docs/evaluation.md.

python -m tests.benchmarks.accuracy OUT
"""

import json
import subprocess
import sys
import time
from pathlib import Path

from tests.benchmarks.day import MITDB

FOLDERS = [MITDB.with_name(name) for name in ("mitdb", "nstdb", "cudb")]
DS2 = "100 103 105 111 113 117 121 123 200 202 210 212 213 214 219 221 222 228 231 232 233 234"
TABLES = (
    {"QRS": "qrs", "V": "veb", "S": "sveb", "V couplets": "ve_couplet"}
    | {"V short runs": "ve_short_run", "V long runs": "ve_long_run"},
    {"AF episodes": "af_default_episode", "AF duration": "af_default_duration"}
    | {"VF episodes": "vf_episode", "VF duration": "vf_duration"},
)


def groups_of(results):
    mitdb, nstdb, cudb = (each["records"] for each in results["databases"])
    counted = [record for record in mitdb if not record["paced"]]
    ds2 = [record for record in mitdb if record["name"] in DS2.split()]
    return {
        "MIT-BIH, DS2": ds2,
        "MIT-BIH, DS2 without 232": [record for record in ds2 if record["name"] != "232"],
        "MIT-BIH, all unseen": [record for record in counted if not record["trained_on_by"]],
        "MIT-BIH, with training patients": counted,
        "NST": nstdb,
        "CU": cudb,
    }


def sums(records, key):
    parts = [record["statistics"][key] for record in records]
    return (sum(part[name] for part in parts) for name in ("numerator", "denominator"))


def se_and_pp(records, name):
    if f"{name}_se" not in records[0]["statistics"]:
        return ""
    ratios = (sums(records, f"{name}_{measure}") for measure in ("se", "pp"))
    return " / ".join(f"{100 * hits / total:.2f}" if total else "–" for hits, total in ratios)


def other_figures(records):
    def root_mean_square(key, decimals):
        squares, count = sums(records, key)
        return f"{(squares / count) ** 0.5:.{decimals}f}"

    false_vf, _ = sums(records, "vf_false_episodes")
    shutdown_s, _ = sums(records, "shutdown_s")
    rate, interval = root_mean_square("hr_rms_error", 2), root_mean_square("rr_rms_error_ms", 1)
    return [rate, interval, str(false_vf), f"{shutdown_s:.0f}"]


def print_table(headings, groups, figures):
    rows = [["Records", *headings], ["---"] * (1 + len(headings))]
    rows += [[f"{name} ({len(records)})", *figures(records)] for name, records in groups.items()]
    print(*(f"| {' | '.join(row)} |" for row in rows), sep="\n", end="\n\n")


def main(out):
    started = time.perf_counter()
    command = [sys.executable, "-m", "workstation", "test-mode", *FOLDERS, "--out", out]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    elapsed_s = time.perf_counter() - started
    results = json.loads((out / "results.json").read_text())
    groups = groups_of(results)
    for table in TABLES:
        print_table(
            table, groups, lambda records, t=table: [se_and_pp(records, n) for n in t.values()]
        )
    others = ["RMS heart rate error, %", "RMS RR error, ms", "False VF episodes", "Shutdown, s"]
    print_table(others, groups, other_figures)
    floor = results["hrv_patterns"][0]["indices"]
    print("HRV noise floor:", {key: floor[key]["measured"] for key in ("sdnn_ms", "rmssd_ms")})
    run = json.loads((out / "run.json").read_text())
    print(f"{elapsed_s:.0f} s on {run['workers']} cores of an {run['processor']}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
