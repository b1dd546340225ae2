import csv
import io

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from workstation.spreadsheets import inert


@settings(derandomize=True, max_examples=1000, deadline=None)
@given(st.text(alphabet='x4=+-@;,\t\r\n "', max_size=12))
@example("x;=4+4")
def test_no_cell_is_a_formula_whichever_separator_a_spreadsheet_splits_on(text):
    csv.writer(file := io.StringIO()).writerow([1, inert(text), "end"])
    for separator in ",;\t":
        rows = csv.reader(io.StringIO(file.getvalue(), newline=""), delimiter=separator)
        assert not [cell for row in rows for cell in row if cell.lstrip().startswith(tuple("=+-@"))]
    assert inert(text).replace("'", "") == text


@pytest.mark.parametrize("cell", [-1.5, None, "a-b; c", "x = 4"])
def test_other_cells_stay_as_they_are(cell):
    assert inert(cell) == cell
