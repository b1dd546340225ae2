import numpy as np
import pytest

from workstation.evaluation.self_test.verdicts import at_most, between, inspected, judged, under


def test_each_standards_limit_gets_its_own_row():
    rows = judged("Sine", [65, 100], "%", 0, between(70, 110, "A"), between(60, 110, "B", "C"))
    assert [row.cells for row in rows] == [
        ("Sine", "A", "70 to 110 %", "65 to 100 %", "FAIL"),
        ("Sine", "B, C", "60 to 110 %", "65 to 100 %", "Pass"),
    ]


def test_less_than_excludes_the_limit_itself():
    rows = judged("Skew", 20, "ms", 1, under(20, "A"), at_most(20, "B"))
    assert [row.passed for row in rows] == [False, True]


@pytest.mark.parametrize("values", [[], [1, np.nan], np.inf])
def test_what_could_not_be_measured_fails(values):
    (row,) = judged("Noise", values, "µV", 0, at_most(50, "A"))
    assert (row.measured, row.passed) == ("not measurable", False)


@pytest.mark.parametrize(("found", "passed"), [([], False), ([True, False], False), ([True], True)])
def test_an_inspection_must_succeed_in_every_case(found, passed):
    assert inspected("Warning", found, "A")[0].passed is passed
