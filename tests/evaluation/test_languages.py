from dataclasses import replace

import pytest

from tests.evaluation.databases import renamed
from tests.language.reading import english_words
from tests.paper.sheets import texts as pages_of
from workstation.evaluation.report.pdf import write_pdf
from workstation.evaluation.self_test import amplitude, run, timing
from workstation.evaluation.standards import STANDARDS
from workstation.language import set_default_language
from workstation.progress import unreported

TITLES = {"en": "Evaluation report", "ru": "Экспертный отчёт", "zh": "性能报告"}
PROGRAMS = {"bxb", "rxr", "epic", "epicmp", "mxm", "sumstats"}


@pytest.fixture
def folder(shared, tmp_path, quick):
    """One short record, and one whose failure is written into the results."""
    folder = renamed(shared, tmp_path / "mine", "cudb/cu01", "a")
    (folder / "RECORDS").write_text("a\nb\n")
    return folder


def printed(evaluation, tmp_path, standard, language):
    evaluation = replace(evaluation, standard=STANDARDS[standard])
    write_pdf(tmp_path / "report.pdf", evaluation, "0", unreported, language=language)
    return pages_of(tmp_path / "report.pdf")


def test_only_the_pdf_depends_on_the_language(holter, folder, tmp_path, monkeypatch):
    out, written = tmp_path / "out", []
    for language, title in TITLES.items():
        monkeypatch.setenv("LANGUAGE", language)
        set_default_language(language)
        status, stdout, _ = holter("test-mode", folder, "--out", out, "--language", language)
        assert title in pages_of(out / "report.pdf")[0]
        files = (path for path in out.rglob("*.*") if path.name not in ("report.pdf", "run.json"))
        written.append((status, stdout, {path: path.read_bytes() for path in files}))
    assert len(written[0][2]) == 14
    assert written[0] == written[1] == written[2]


@pytest.mark.parametrize(
    ("options", "language"),
    [("gost", "ru"), ("yy", "zh"), ("ec38", "en"), ("gost --language en", "en")],
)
def test_the_report_is_in_the_standards_language_unless_another_is_given(
    holter, folder, tmp_path, options, language
):
    holter("test-mode", folder, "--out", tmp_path / "out", "--standard", *options.split())
    assert TITLES[language] in pages_of(tmp_path / "out" / "report.pdf")[0]


def test_the_gost_report_has_its_headings_and_says_that_specificity_is_not_meant(
    evaluation, tmp_path
):
    first, required, *_ = printed(evaluation, tmp_path, "gost", "ru")
    assert "не истинная специфичность" in first
    assert "Таблица 201.103 — Требования для всех алгоритмов аритмии" in required
    assert "БД AHA" in required
    gross = evaluation.databases[0].counted.aggregates["veb_pp"].gross.value
    assert f"Специфичность VEB (+P), % R, не испытана R {gross:.2f}".replace(".", ",") in required


def test_the_yy_report_has_its_headings(evaluation, tmp_path):
    required = printed(evaluation, tmp_path, "yy", "zh")[1]
    for heading in (
        "表 102 标准分析输出的报告要求",
        "统计数据",
        "AHA 数据库",
        "成对 VEB Se",
        "VF 片段 +P",
    ):
        assert heading in required


def test_no_english_is_left_in_the_report(evaluation, tmp_path, foreign):
    models = [model.name for model in evaluation.models]
    system = evaluation.environment.processor, evaluation.environment.system
    files = ["results.json", "edb-hour", "mitdb", "qtdb"]
    names = ["PhysioNet", "NumPy", "SciPy", "Runtime", "Fridericia"]
    databases = tuple(
        replace(each, database=replace(each.database, folder=tmp_path.parents[-1]))
        for each in evaluation.databases
    )
    *pages, _checksums = printed(
        replace(evaluation, databases=databases), tmp_path, "ec38", foreign
    )
    assert english_words(" ".join(pages), [*system, *files, *names, *models]) <= PROGRAMS


def test_the_self_test_measures_and_prints_the_same_in_every_language(
    holter, tmp_path, monkeypatch
):
    checks = (amplitude.gain_labels, timing.skew_warning, timing.full_disclosure)
    monkeypatch.setattr(run, "CHECKS", checks)
    outputs = []
    for language, row in (
        ("en", "0.95 to 1.05 mV"),
        ("ru", "от 0,95 до 1,05 мВ"),
        ("zh", "0.95～1.05 mV"),
    ):
        monkeypatch.setenv("LANGUAGE", language)
        set_default_language(language)
        target = tmp_path / f"{language}.pdf"
        outputs.append(holter("self-test", "--language", language, "-o", target)[:2])
        assert row in pages_of(target)[0]
    assert outputs == [(0, outputs[0][1])] * 3


def test_every_check_has_a_title_for_when_it_breaks_off():
    assert list(run._TITLES) == list(run.CHECKS)
