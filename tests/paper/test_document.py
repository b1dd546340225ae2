import pytest

from tests.paper.sheets import MM, grey_pixels, sheet, texts
from workstation.errors import Cancelled, HolterError
from workstation.paper.blocks import facts, heading, paragraph
from workstation.paper.charts import Axis, Line, chart
from workstation.paper.document import Page, PageFrame, write_document
from workstation.paper.size import PaperSize
from workstation.paper.tables import table

PAGE = Page(PageFrame("Title", "Subject", "Details", ("Beware",), "Status"))
AWKWARD = [
    "Zoë Łukasiewicz-Nguyễn",
    "Пётр Жуковский",
    "王小明",
    "<b>Smith</b> & <font size=99> &amp; (x) \\",
]


@pytest.mark.parametrize("text", AWKWARD)
def test_any_text_stays_itself_and_can_be_searched(pdf, text):
    blocks = [heading(text), paragraph(text), facts([("a", text)]), table(["b"], [[text]])]
    write_document(pdf, blocks, Page(PageFrame("Title", text)))
    assert texts(pdf)[0].count(text) == 5


def test_chinese_is_drawn_with_its_own_embedded_outlines(pdf):
    def ink(character):
        write_document(pdf, [paragraph(character, 40)], PAGE)
        assert b"/FontFile2" in pdf.read_bytes()
        return int((grey_pixels(pdf) < 128).sum())

    assert ink("一") < ink("三") < ink("龘")


def test_a_character_without_a_font_prints_as_its_number(pdf):
    write_document(pdf, [paragraph("a\x00b\u0378e\u0301")], PAGE)
    assert "a b[U+0378]é" in texts(pdf)[0]


@pytest.mark.parametrize("word", ["word ", "W", "王"])
def test_long_text_wraps_within_the_margins_and_loses_nothing(pdf, word):
    text = word * 1500
    blocks = [paragraph(text), table(["a", "b"], [["1", text]], text_columns=(1,))]
    write_document(pdf, blocks, Page(PageFrame("Title", "x" * 5000)))
    assert sum(page.count(word.strip()) for page in texts(pdf)) == 3000
    assert max(one["x1"] for one in sheet(pdf).words) * MM < 210 - PAGE.margin_mm + 0.5


def test_a_long_table_repeats_its_header_under_every_frame(pdf):
    rows = [[f"row{number}", "1"] for number in range(200)]
    write_document(pdf, [table(["Name", "Count"], rows, groups=[("", 1), ("Group", 1)])], PAGE)
    pages = texts(pdf)
    assert len(pages) > 2
    for number, page in enumerate(pages, 1):
        for part in ("Subject", "Details", "Beware", "Status", "Group Name Count"):
            assert part in page
        assert f"Page {number} of {len(pages)}" in page
    assert [w for w in " ".join(pages).split() if w.startswith("row")] == [r[0] for r in rows]


def test_a_chart_draws_values_where_its_axes_say(pdf):
    line = Line([0, 5, 10], [0, 100, 50], "#123456")
    write_document(pdf, [chart([line], Axis.covering(0, 10), Axis.covering(0, 97), 60)], PAGE)
    drawn = sheet(pdf)
    (points,) = drawn.strokes("#123456")
    assert points[1, 1] == pytest.approx(drawn.places("100")[0][1], abs=0.5)
    assert points[2, 0] == pytest.approx(drawn.places("10")[0][0], abs=0.1)


@pytest.mark.parametrize("paper", PaperSize)
def test_pages_are_the_paper_chosen_and_ask_not_to_be_scaled(pdf, paper):
    write_document(pdf, [paragraph("text")], Page(PAGE.frame, paper))
    expected = {PaperSize.A4: (210, 297), PaperSize.LETTER: (215.9, 279.4)}[paper]
    assert sheet(pdf).size_mm == pytest.approx(expected, abs=0.01)
    assert b"/PrintScaling /None" in pdf.read_bytes()


def test_a_cancelled_document_leaves_the_old_file_and_no_draft(pdf):
    def cancel(_share):
        raise Cancelled

    pdf.write_bytes(b"old")
    with pytest.raises(Cancelled):
        write_document(pdf, [paragraph("text")], PAGE, cancel)
    assert [path.read_bytes() for path in pdf.parent.iterdir()] == [b"old"]


def test_an_unwritable_target_gets_one_sentence(pdf):
    pdf.write_bytes(b"a file, not a folder")
    with pytest.raises(HolterError, match="Cannot write"):
        write_document(pdf / "out.pdf", [paragraph("text")], PAGE)
