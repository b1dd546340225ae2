"""Accuracy on patients that are set aside, end to end and hands-off.

python -m tests.benchmarks.unseen [PART ...] [--every-strip] [--json FILE]

With no part named, all but `test-only` are run. That one reads the test-only records, and so
gives totals alone: nothing may be chosen by it. Of the strips labelled just normal, other or sinus,
one in five is analysed, unless --every-strip is given.
"""

import argparse
import json
import time
from pathlib import Path

from tests.benchmarks.unseen import alarms, block, held_out, holter, noise, short

PARTS = {
    "findings": holter.findings,
    "svdb": holter.svdb,
    "af": holter.af_duration,
    "vf": holter.vf_duration,
    "cinc2017": short.cinc2017,
    "ten-second": short.ten_second,
    "block": block.block,
    "alarms": alarms.alarms,
    "noise": noise.noise,
}
STRIP_PARTS, PLAIN_STRIP_STEP = ("cinc2017", "ten-second"), 5
ON_REQUEST = {"test-only": held_out.totals}


def main():
    parts = PARTS | ON_REQUEST
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--every-strip", action="store_true")
    parser.add_argument("--json", type=Path, metavar="FILE")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"{', '.join(sorted(unknown))} is not among {', '.join(parts)}")
    results, step = {}, 1 if arguments.every_strip else PLAIN_STRIP_STEP
    for name in arguments.parts or PARTS:
        print(f"== {name}", flush=True)
        started = time.perf_counter()
        results[name] = parts[name](step) if name in STRIP_PARTS else parts[name]()
        print(f"({time.perf_counter() - started:.0f} s)\n", flush=True)
    if arguments.json:
        arguments.json.write_text(json.dumps(results, indent=1))


if __name__ == "__main__":
    main()
