import numpy as np
import pytest

from workstation.evaluation.aggregates import aggregate
from workstation.evaluation.figures import STATISTICS, Better, minutes_text
from workstation.evaluation.statistics import Form, Tally, beat_tallies

LABELS = "NSVFQOX"
# Each cell is another power of two, so a sum tells exactly which cells went into it.
MATRIX = 2 ** np.arange(49, dtype=np.int64).reshape(7, 7)
QTP = " ".join(row + column for row in "NSVFQ" for column in "nsvfq")
FORMULAS = {  # IEC 60601-2-47, Annex AA: the numerator, and the rest of the denominator
    "qrs_se": (QTP, "No Nx So Sx Vo Vx Fo Fx Qo Qx"),
    "qrs_pp": (QTP, "On Os Ov Of Oq Xn Xs Xv Xf Xq"),
    "veb_se": ("Vv", "Vn Vs Vf Vq Vo Vx"),
    "veb_pp": ("Vv", "Nv Sv Ov Xv"),
    "veb_fpr": ("Nv Sv Ov Xv", " ".join(r + c for r in "NSFQOX" for c in "nfqs")),
    "sveb_se": ("Ss", "Sn Sv Sf Sq So Sx"),
    "sveb_pp": ("Ss", "Ns Vs Fs Os Xs"),
    "sveb_fpr": ("Ns Vs Fs Os Xs", " ".join(r + c for r in "NVFQOX" for c in "nvfq")),
    "shutdown_beats_missed": ("Nx Vx Fx Qx Sx", f"{QTP} No So Vo Fo Qo"),
    "shutdown_n_missed": ("Nx Sx", "Nn Ns Nv Nf Nq No Sn Ss Sv Sf Sq So"),
    "shutdown_v_missed": ("Vx", "Vn Vs Vv Vf Vq Vo"),
    "shutdown_f_missed": ("Fx", "Fn Fs Fv Ff Fq Fo"),
}


def total(cells):
    return sum(int(MATRIX[LABELS.index(r), LABELS.index(c.upper())]) for r, c in cells.split())


@pytest.mark.parametrize("key", FORMULAS)
def test_beat_statistics_sum_exactly_the_cells_of_annex_aa(key):
    numerator, rest = map(total, FORMULAS[key])
    assert beat_tallies(MATRIX)[key] == Tally(numerator, numerator + rest)


def test_gross_weighs_events_and_average_weighs_records_in_which_it_is_defined():
    found = aggregate({"a": Tally(90, 100), "b": Tally(1, 2), "c": Tally(0, 0)}, Better.HIGHER)
    assert found.gross.value == pytest.approx(100 * 91 / 102)
    assert (found.average, found.records) == (70, 2)
    assert (found.worst, found.worst_record) == (50, "b")


def test_the_worst_error_is_the_greatest_and_gross_errors_pool_their_squares():
    errors = {"a": Tally(9, 1, Form.ROOT_MEAN_SQUARE), "b": Tally(3, 3, Form.ROOT_MEAN_SQUARE)}
    found = aggregate(errors, Better.LOWER)
    assert (found.worst_record, found.gross.value) == ("a", pytest.approx(3**0.5))


def test_an_undefined_ratio_has_no_value_and_prints_as_a_dash():
    found = aggregate({"a": Tally(0, 0), "b": Tally(0, 0)}, Better.HIGHER)
    assert (found.gross.value, found.average, found.worst, found.gross_limits) == (None,) * 4
    assert STATISTICS["veb_se"].text(None) == "–"


def test_one_record_gives_no_confidence_limits():
    assert aggregate({"a": Tally(1, 2), "b": Tally(0, 0)}, Better.HIGHER).gross_limits is None


def test_bootstrap_limits_are_repeatable_and_agree_with_normal_theory():
    hits = np.random.default_rng(1).normal(800, 50, 100).round()
    records = {str(number): Tally(hit, 1000) for number, hit in enumerate(hits.tolist())}
    found = aggregate(records, Better.HIGHER)
    mean, reach = hits.mean() / 10, 1.96 * hits.std() / 10 / len(hits) ** 0.5
    assert found.gross_limits == pytest.approx((mean - reach, mean + reach), abs=0.1 * reach)
    assert found.average_limits == pytest.approx(found.gross_limits)
    assert found == aggregate(records, Better.HIGHER)


def test_an_average_of_counts_keeps_its_fraction():
    assert [STATISTICS["vf_false_episodes"].text(value) for value in (3, 0.12)] == ["3", "0.12"]


def test_times_round_up_into_the_next_minute():
    assert [minutes_text(s) for s in (0, 59.96, 3725.04)] == ["0:00.0", "1:00.0", "62:05.0"]
