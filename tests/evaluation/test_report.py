import csv
import hashlib
import json
import os
from dataclasses import replace

import pytest

from tests.evaluation.databases import renamed
from tests.paper.sheets import texts as pages_of
from workstation.evaluation.cases import behind_statistic
from workstation.evaluation.figures import STATISTICS, Better
from workstation.evaluation.report.pdf import write_pdf
from workstation.evaluation.run import run_test_mode
from workstation.evaluation.standards import STANDARDS
from workstation.evaluation.statistics import Form
from workstation.evaluation.tables.sections import sections
from workstation.progress import unreported
from workstation.recording.recognition import foreign_kind


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def table_of(evaluation, section, title):
    (tables,) = (each.tables for each in sections(evaluation) if each.title == section)
    return next(table for table in tables if table.title.startswith(title))


def texts(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


@pytest.fixture(scope="module")
def pages(evaluation):
    return pages_of(evaluation.out / "report.pdf")


@pytest.fixture(scope="module")
def results(evaluation):
    return json.loads((evaluation.out / "results.json").read_text())


def test_the_json_has_every_required_statistic_for_every_record_and_in_aggregate(results):
    mitdb = results["databases"][0]
    required = {
        row.key for table in STANDARDS["iec"].tables for row in table.rows if row.needs[1] != "-"
    }
    assert len(required) == 45
    for holder in (*mitdb["records"], *mitdb["aggregates"].values()):
        assert required <= holder["statistics"].keys()
    assert all(
        record["hrv"]["sdnn_ms"].keys() == {"reference", "test"} for record in mitdb["records"]
    )
    assert (results["complete"], results["not_run"]) == (False, ["AHA", "NST", "CU", "ESC"])


def test_json_csv_and_pdf_give_the_same_figures(evaluation, results, pages):
    figure = results["databases"][0]["aggregates"]["all"]["statistics"]["veb_se"]
    row = next(
        row for row in rows_of(evaluation.out / "aggregates.csv") if row["statistic"] == "veb_se"
    )
    low, high = figure["gross_limits"]
    assert [float(row[key]) for key in ("gross", "gross_low", "worst")] == [
        figure["gross"],
        low,
        figure["worst"],
    ]
    line = f"VEB Se, % {figure['gross']:.2f} {low:.2f} to {high:.2f} {figure['denominator']}"
    assert any(line in page for page in pages)


def test_every_csv_row_fits_its_header(evaluation):
    files = sorted(evaluation.out.glob("*.csv"))
    assert len(files) == 10
    for path in files:
        rows = rows_of(path)
        assert rows, path.name
        assert all(None not in row and None not in row.values() for row in rows), path.name


def test_every_page_says_that_a_database_is_incomplete_and_the_first_what_was_not_run(pages):
    assert all("INCOMPLETE: MIT-BIH" in page for page in pages)
    assert "but not run: AHA, NST, CU, ESC" in pages[0]


def test_the_contents_give_the_pages_on_which_the_sections_begin(pages):
    for title in ("2 Required statistics", "5 HRV test patterns", "6 Disclosure", "7 Inputs"):
        number = next(n for n, page in enumerate(pages[1:], 2) if title in page)
        assert f"{title} {number}" in pages[0]


def test_inputs_and_results_are_identified_by_their_checksums(evaluation, shared, pages):
    files = [shared / "ecg" / "mitdb" / f"207.{extension}" for extension in ("hea", "dat", "atr")]
    for path in (*files, evaluation.out / "results.json"):
        assert hashlib.sha256(path.read_bytes()).hexdigest() in " ".join(pages), path.name


def test_every_reference_st_measurement_is_listed_and_plotted(evaluation, results, pages):
    listed = texts(table_of(evaluation, "edb-hour", "ST measurements"))
    measured = results["databases"][1]["records"][0]["st_measurements"]
    assert [int(row[3]) for row in listed] == [each["reference_uv"] for each in measured]
    assert len(listed) == 4
    off = sum(each["discrepant"] for each in measured)
    assert any(f"{off} of 4 measurements" in page and "ST scatter plot" in page for page in pages)


def test_the_vf_list_has_the_episodes_of_table_aa_7_and_scores_only_the_test_periods(evaluation):
    rows = texts(table_of(evaluation, "MIT-BIH", "Reference VF episodes"))
    assert [row[1:4] for row in rows] == [
        ["0:40.7", "0:51.0", "no"],
        ["0:54.8", "1:00.4", "no"],
        ["4:02.1", "4:06.4", "no"],
        ["4:07.9", "4:21.4", "no"],
        ["4:29.5", "4:40.9", "no"],
        ["25:40.8", "27:18.7", "yes"],
    ]
    assert evaluation.databases[0].counted.aggregates["vf_episode_se"].gross.denominator == 1


def test_an_undefined_ratio_is_a_dash(evaluation):
    table = table_of(evaluation, "MIT-BIH", "Ventricular flutter")
    row = next(row for row in texts(table) if row[0] == "202")
    assert row[[heading.title for heading in table.headings].index("Se")] == "–"


def test_only_the_ec38_report_asks_for_the_mit_programs_and_each_has_its_own_tables(
    evaluation, pages, tmp_path
):
    write_pdf(
        tmp_path / "ec38.pdf", replace(evaluation, standard=STANDARDS["ec38"]), "0", unreported
    )
    ec38 = pages_of(tmp_path / "ec38.pdf")
    assert "bxb, rxr, epic and mxm themselves" in ec38[0]
    assert "themselves" not in " ".join(pages)
    assert "4.2.14.4.1" in ec38[1]
    assert "Table 201.103" in pages[1]
    yy = replace(evaluation, standard=STANDARDS["yy"])
    assert [database.name for database in yy.not_run] == ["AHA", "NST", "CU"]


@pytest.mark.usefixtures("quick")
def test_the_standard_selects_the_flutter_rule_and_the_default_stands_beside_it(shared, tmp_path):
    folder = renamed(shared, tmp_path / "flutter", "mitdb/222", "a")
    seconds = {}
    for key in ("gost", "yy"):
        tallies = (
            run_test_mode([folder], tmp_path / key, STANDARDS[key]).databases[0].records[0].tallies
        )
        seconds[key] = [tallies[f"{rule}_duration_se"].denominator for rule in ("af", "af_default")]
    assert seconds["gost"][0] > seconds["gost"][1] + 300
    assert seconds["yy"] == 2 * seconds["gost"][1:]


@pytest.mark.usefixtures("quick")
def test_a_folders_name_stays_text(shared, tmp_path):
    name = "=1+1 &amp;心电" if os.name == "nt" else "=1+1 <b>&心电"  # Windows bars < in a name
    run_test_mode([renamed(shared, tmp_path / name, "cudb/cu01", "a")], tmp_path / "out")
    assert rows_of(tmp_path / "out" / "records.csv")[0]["database"] == f"'{name}"
    assert name in pages_of(tmp_path / "out" / "report.pdf")[0]


def test_the_cases_behind_a_ratio_are_exactly_those_that_it_counts(evaluation):
    checked = 0
    for record in (record for result in evaluation.databases for record in result.records):
        for key, tally in record.tallies.items():
            cases = behind_statistic(key, evaluation.standard.flutter)(record)
            if tally.form is not Form.TOTAL and "_duration_" not in key:
                # mxm has one pair more than it divides by, unless the test goes on longer.
                assert len(cases) - tally.denominator in ((0, 1) if "mxm" in key else (0,)), key
            if tally.form is Form.PERCENT and "_duration_" not in key:
                lost = tally.denominator - tally.numerator
                faults = lost if STATISTICS[key].better is Better.HIGHER else tally.numerator
                assert (cases.fault > 0).sum() == faults, key
                checked += faults > 0
    assert checked > 10


def test_every_count_in_a_table_leads_to_just_that_many_cases(evaluation):
    titles = (
        "Beat matrix",
        "VE run matrices",
        "Ventricular ectopic",
        "Ventricular couplets",
        "Shutdown",
    )
    for title in titles:
        cells = [
            cell for row in table_of(evaluation, "MIT-BIH", title).rows for cell in row.cells[1:]
        ]
        counts = [cell for cell in cells if cell.text.isdigit()]
        assert len(counts) >= 20
        for cell in counts:
            assert sum(len(cell.behind.find(r)) for r in cell.behind.records) == int(cell.text)


def test_no_table_can_be_taken_for_a_recording_however_long_it_grows(evaluation):
    """The next run would then refuse to replace it."""
    kinds = {foreign_kind(path.read_bytes()) for path in evaluation.out.glob("*.csv")}
    assert kinds == {("a table of results", "choose the recording")}
