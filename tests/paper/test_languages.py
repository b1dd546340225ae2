import re
from itertools import pairwise

import pytest

from tests.language.reading import english_words
from tests.paper.sheets import texts
from tests.paper.studies import seconds
from workstation.paper import sign_study, write_disclosure, write_report, write_strip
from workstation.paper.fonts import width_mm, wrapped
from workstation.paper.ruler_page import write_test_page
from workstation.study import Study, edits

CHINESE = "凌晨（约3秒）出现停搏，最长2.5秒；“心悸”时为窦性心律、心率72次。QRS时限正常。" * 3
AUTHORS = ("Fridericia", "Bazett", "Bauer")  # Chinese writes their names in Latin letters
WRITERS = {
    "report": write_report,
    "disclosure": write_disclosure,
    "strip": lambda study, pdf, **how: write_strip(study, seconds(60, 80), pdf, **how),
    "test page": lambda _, pdf, **how: write_test_page(pdf, **how),
}


@pytest.fixture
def study(simulated):
    return Study(*simulated)


def figures(pages):
    return {int(digits) for page in pages for digits in re.findall(r"\d+", page)}


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
def test_a_document_has_the_same_figures_and_no_english(foreign, study, pdf, write):
    write(study, pdf)
    english = texts(pdf)
    write(study, pdf, language=foreign)
    pages = texts(pdf)
    own = [study.recording.name, *(mark.text for mark in study.review.marks)]
    assert english_words(" ".join(pages), [*own, *AUTHORS]) == set()
    assert "[U+" not in "".join(pages)
    assert figures(english) - figures(pages) <= set(range(len(english) + 1))  # page numbers


def test_paper_is_english_unless_asked_whatever_the_windows_language(foreign, study, pdf):
    write_report(study, pdf)
    assert not re.search("[а-я\u4e00-\u9fff]", "".join(texts(pdf)))


def test_a_users_words_are_printed_as_typed(study, pdf):
    study.apply(edits.SetConclusion("Pauses\n1,000.5"))
    write_report(study, pdf, language="ru")
    assert "Сводка и заключение Pauses 1,000.5" in texts(pdf)[0]


def test_what_goes_to_the_hospital_is_in_the_language_of_the_signed_pdf(study, pdf):
    sign_study(study, "Иванов", language="ru")
    study.signed_report.write(pdf)
    first_line = study.signed_report.abstract.conclusion.splitlines()[0]
    assert re.search("[а-я]", first_line)
    assert " ".join(first_line.split()) in " ".join(texts(pdf))
    assert study.review.conclusion == ""


@pytest.mark.parametrize("limit_mm", range(20, 60, 3))
def test_chinese_lines_are_full_and_keep_their_punctuation(limit_mm):
    lines = wrapped(CHINESE, limit_mm, 9)
    assert "".join(lines) == CHINESE
    for line, following in pairwise(lines):
        assert limit_mm - 13 < width_mm(line, 9) <= limit_mm
        assert following[0] not in "，。；、）”秒"
        assert line[-1] not in "（“"
        assert not (line[-1].isascii() and following[0].isascii())


def test_a_russian_number_is_not_broken_between_its_thousands():
    number = "101\N{NO-BREAK SPACE}234"
    assert wrapped(f"всего {number}", width_mm("всего 101 2", 9), 9) == ["всего", number]


@pytest.mark.parametrize("kept", ["2,0 с", "15 %", "ЭКС —"])
def test_a_line_begins_with_neither_a_unit_nor_a_dash(kept):
    text = f"всего {kept}"
    assert wrapped(text, width_mm(text, 9) - 0.1, 9) == ["всего", kept]
