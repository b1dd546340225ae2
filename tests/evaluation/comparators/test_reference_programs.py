"""The comparators against what bxb, rxr and epicmp (WFDB 10.7.0) report."""

import json

import numpy as np

from workstation.evaluation.annotations import read_annotations
from workstation.evaluation.comparators.period import Period
from workstation.evaluation.comparators.record import compare


def compared(shared, case):
    _, _, rate_hz, sample_count = (shared / "ecg" / f"{case}.hea").read_text().split()[:4]
    period = Period.of(float(rate_hz), int(sample_count))
    files = (shared / "ecg" / f"{case}.atr", shared / "comparators" / f"{case}.test")
    return compare(*(read_annotations(path, period.sampling_rate_hz) for path in files), period)


def agrees(key, ours, theirs):
    if key in ("af", "vf", "st"):  # epicmp prints times to the millisecond
        return all(np.allclose(ours[side], theirs[side], rtol=0, atol=0.002) for side in theirs)
    return ours == theirs


def test_all_92_cases_give_the_results_of_the_reference_programs(shared):
    expected = json.loads((shared / "comparators" / "expected.json").read_text())
    differences = []
    for case, theirs in expected.items():
        ours = compared(shared, case).as_json()
        assert ours.keys() == theirs.keys()
        differences += [(case, key) for key in theirs if not agrees(key, ours[key], theirs[key])]
    assert len(expected) == 92
    assert differences == []
