import io
import os
import subprocess
import sys
from pathlib import Path

import pdfplumber
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

from tests.paper.sheets import grey_pixels, texts
from workstation.language import speaking
from workstation.paper import font_files, fonts, typefaces
from workstation.paper.blocks import alert, facts, heading, paragraph
from workstation.paper.document import Page, PageFrame, write_document
from workstation.paper.fonts import font_runs, wrapped
from workstation.paper.pen import Figure
from workstation.paper.tables import table

PAGE = Page(PageFrame("Title"))
NOTO = Path("/usr/share/fonts/truetype/noto")
MUHAMMAD, ALI, DAVID, COHEN = "محمد", "علي", "דוד", "כהן"


def forget_fonts():
    for cached in (typefaces._candidates, typefaces.typeface_for, fonts._printed, fonts._shaped):
        cached.cache_clear()


@pytest.fixture
def system(tmp_path, monkeypatch):
    """The system's only font folder, which is empty."""
    (folder := tmp_path / "fonts").mkdir()
    monkeypatch.setattr(font_files, "system_folders", lambda: [folder, tmp_path / "absent"])
    forget_fonts()
    yield folder
    forget_fonts()


@pytest.fixture
def noto(system):
    for script in ("Arabic", "Hebrew", "Thai"):
        for weight in ("Regular", "Bold"):
            path = NOTO / f"NotoSans{script}-{weight}.ttf"
            if not path.exists():
                reason = "Arabic, Hebrew and Thai are tested with Debian's fonts-noto-core"
                (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
            (system / path.name).write_bytes(path.read_bytes())


def font_of_triangles(characters, family="Triangles", rights=0, flags=3, without=None):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((400, 800))
    pen.lineTo((800, 0))
    pen.closePath()
    builder = FontBuilder(1000)
    builder.setupGlyphOrder([".notdef", "triangle"])
    builder.setupCharacterMap(dict.fromkeys(map(ord, characters), "triangle"))
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "triangle": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (900, 0), "triangle": (900, 0)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": family, "styleName": "Regular"})
    builder.setupOS2(fsType=rights)
    builder.setupPost()
    builder.updateHead(flags=flags)
    builder.save(file := io.BytesIO())
    return file.getvalue().replace(without, without.upper()) if without else file.getvalue()


def characters(pdf, size_pt=None):
    with pdfplumber.open(pdf) as document:
        found = document.pages[0].chars
    return [one for one in found if size_pt is None or one["size"] == pytest.approx(size_pt)]


def lines_by_position(pdf, size_pt=None):
    """Each line's characters as they stand on the paper, from left to right."""
    lines = {}
    for one in sorted(characters(pdf, size_pt), key=lambda one: one["x0"]):
        baseline = round(one["matrix"][5])
        lines[baseline] = lines.get(baseline, "") + one["text"]
    return [lines[baseline] for baseline in sorted(lines, reverse=True)]


def families(pdf, text, bold=False):
    write_document(pdf, [paragraph(text, 20, bold=bold)], PAGE)
    return [one["fontname"].partition("+")[2] for one in characters(pdf, 20)]


def ink(pdf, text, bold=False):
    write_document(pdf, [paragraph(text, 100, "#000000", bold=bold)], PAGE)
    return grey_pixels(pdf, 2)[120:500] < 128


def leftwards(text):
    return text[::-1]


@pytest.mark.parametrize("name", ["王小明", "刘䶮", "陳大文", "𠮷田さくら", "김민준"])
def test_east_asian_names_print_on_a_machine_without_fonts(system, pdf, name):
    assert all(family.startswith("NotoSans") for family in families(pdf, name))
    assert name in texts(pdf)[0]


def test_the_fallback_has_every_character_of_gbk_and_its_licence():
    chinese = set(range(0x4E00, 0x9FA6))
    with TTFont(font_files.fallback_files()[0]) as font:
        assert chinese <= set(font.getBestCmap())
    for path in font_files.fallback_files():
        assert "SIL OPEN FONT LICENSE" in path.with_name("OFL.txt").read_text(encoding="utf-8")


def test_the_fallback_prints_regular_or_bold_and_not_in_its_default_hairline(system, pdf):
    regular, bold = (ink(pdf, "一", bold).sum(axis=0).max() / 200 for bold in (False, True))
    assert regular == pytest.approx(0.08, abs=0.01)
    assert bold == pytest.approx(0.12, abs=0.015)


def test_the_window_shows_chinese_at_regular_weight_on_a_machine_without_fonts(tmp_path):
    (settings := tmp_path / "fonts.conf").write_text("<fontconfig></fontconfig>")
    script = """
from PySide6.QtGui import QTextLayout
from PySide6.QtWidgets import QApplication
from workstation.gui.style import styling, theme
application = QApplication([])
styling.apply_theme(theme.current())
layout = QTextLayout("\\u738b\\u660e", theme.font(100))
layout.beginLayout(), layout.createLine(), layout.endLayout()
(run,) = layout.glyphRuns()
font = run.rawFont()
(stroke,) = font.glyphIndexesForString("\\u4e00")
print(font.familyName(), font.pathForGlyph(stroke).boundingRect().height(), sep=",")
"""
    bare = {"FONTCONFIG_FILE": str(settings), "QT_QPA_PLATFORM": "offscreen"}
    said = subprocess.check_output([sys.executable, "-c", script], env=os.environ | bare, text=True)
    family, stroke_px = said.split(",")
    assert float(stroke_px) == pytest.approx(8, abs=2)
    assert family == "Noto Sans SC" or sys.platform != "linux"  # elsewhere the fonts stay in sight


def test_a_system_font_comes_before_the_fallback_and_after_source_sans(system, pdf):
    (system / "deep").mkdir()
    (system / "deep" / "字体.TTF").write_bytes(font_of_triangles("王AЖΩ"))
    assert families(pdf, "王AЖΩ") == ["Triangles", *3 * [font_files.REGULAR]]


def test_a_chinese_document_is_set_in_the_bundled_font_which_has_a_bold(system, pdf):
    (system / "regular-only.ttf").write_bytes(font_of_triangles("王"))
    with speaking("zh"):
        assert families(pdf, "王", bold=True)[0].startswith("NotoSansSC")


def test_a_word_is_set_in_one_font_if_any_has_all_of_it(system, pdf):
    (system / "some.ttf").write_bytes(font_of_triangles("王"))
    assert families(pdf, "王明") == 2 * families(pdf, "明")


def test_a_plain_face_of_the_right_weight_is_chosen(system, pdf):
    for name in ("aaa", "arialbd", "arialbi", "ariali", "arial"):
        (system / f"{name}.ttf").write_bytes(font_of_triangles("王", name))
    assert families(pdf, "王") + families(pdf, "王", bold=True) == ["arial", "arialbd"]


UNUSABLE = {
    "empty": b"",
    "no font": b"text" * 100,
    "cut short": font_of_triangles("王")[:300],
    "no outlines": font_of_triangles("王", without=b"glyf"),
    "no widths": font_of_triangles("王", without=b"hmtx"),
    "no embedding": font_of_triangles("王", rights=0x0002),
    "no subsetting": font_of_triangles("王", rights=0x0100),
    "bitmaps only": font_of_triangles("王", rights=0x0200),
    "placeholders": font_of_triangles("王", flags=0x4003),
}


@pytest.mark.parametrize("fault", UNUSABLE)
def test_a_broken_or_forbidden_font_is_passed_over(system, pdf, fault):
    (system / "a.ttf").write_bytes(UNUSABLE[fault])
    (system / "b.ttf").write_bytes(font_of_triangles("王", "Sound"))
    assert families(pdf, "王") == ["Sound"]


def test_latin_greek_and_cyrillic_cause_no_search(system, pdf, monkeypatch):
    monkeypatch.setattr(font_files, "system_folders", lambda: pytest.fail("searched"))
    assert set(families(pdf, "Zoë Nguyễn Пётр Νίκος ≥ 5 µV · −3 “a” •…")) == {font_files.REGULAR}


def test_letters_without_a_font_print_as_their_numbers_in_the_order_typed(system, pdf):
    write_document(pdf, [paragraph("אב ג. " * 10, 20)], PAGE)
    lines = lines_by_position(pdf, 20)
    assert len(lines) > 1
    assert " ".join(lines) == " ".join(10 * ["[U+05D0][U+05D1] [U+05D2]."])


def test_a_character_for_private_use_is_not_taken_from_just_any_font(system):
    (system / "icons.ttf").write_bytes(font_of_triangles("\U000f0001"))
    assert font_runs("\U000f0001") == ["[U+F0001]"]


@pytest.mark.parametrize("name", [f"{MUHAMMAD} {ALI}", f"{DAVID} {COHEN}"])
def test_a_name_runs_leftwards_wherever_it_is_printed(noto, pdf, name):
    text = f"Patient: {name}, ID 12345"
    blocks = [heading(text), paragraph(text), alert([text]), facts([("", text)])]
    blocks += [table([""], [[text]]), Figure(lambda pen: pen.text(0, 5, text), 10)]
    write_document(pdf, blocks, Page(PageFrame("Title", text, text, (text,), text)))
    expected = f"Patient: {leftwards(name)}, ID 12345"
    assert sum(expected in line for line in lines_by_position(pdf)) == 10


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        (f"{DAVID} (72) VT {COHEN}.", f".{leftwards(COHEN)} VT (72) {leftwards(DAVID)}"),
        (f"{ALI} · 12345 · {DAVID}", f"{leftwards(ALI)} · 12345 · {leftwards(DAVID)}"),
        (f"“{ALI}” at 10:30: sinus.", f"“{leftwards(ALI)}” at 10:30: sinus."),
        (f"{ALI} ١٢٣", f"١٢٣ {leftwards(ALI)}"),
        ("\N{RIGHT-TO-LEFT OVERRIDE}Ann \N{FIRST STRONG ISOLATE}Lee", "Ann Lee"),
    ],
)
def test_numbers_signs_and_latin_keep_their_places(noto, pdf, typed, printed):
    write_document(pdf, [paragraph(typed, 20)], PAGE)
    assert lines_by_position(pdf, 20) == [printed]


def test_a_wrapped_line_keeps_the_direction_of_its_paragraph(noto, pdf):
    latin = "W" * 30
    write_document(pdf, [paragraph(f"{DAVID} {COHEN * 4} {latin} {ALI}", 20)], PAGE)
    assert lines_by_position(pdf, 20) == [
        leftwards(f"{DAVID} {COHEN * 4}"),
        f"{leftwards(ALI)} {latin}",
    ]


def test_wrapping_ends_in_a_column_narrower_than_a_letter(noto):
    lines = wrapped(f"{DAVID} {COHEN}", 0.1, 9)
    assert [line.lstrip("\N{RIGHT-TO-LEFT MARK}") for line in lines] == list(DAVID + COHEN)


def test_arabic_letters_take_their_joined_forms(noto, pdf):
    initial_medial_medial_final = "\ufee3\ufea4\ufee4\ufeaa"
    isolated = "\ufee1\ufea1\ufee1\ufea9"
    joined = ink(pdf, MUHAMMAD)
    assert (joined == ink(pdf, initial_medial_medial_final)).all()
    assert (joined != ink(pdf, isolated)).sum() > joined.sum() / 2


def test_a_persian_non_joiner_parts_its_neighbours(noto, pdf):
    assert (ink(pdf, "م\N{ZERO WIDTH NON-JOINER}د") == ink(pdf, "\ufee1\ufea9")).all()


def test_a_thai_tone_mark_stands_above_the_vowel_above_its_consonant(noto, pdf):
    consonant, with_vowel, with_tone = (ink(pdf, text) for text in ("ท", "ที", "ที่"))
    (rows, columns), (vowel_rows, _), (tone_rows, tone_columns) = (
        part.nonzero() for part in (consonant, with_vowel & ~consonant, with_tone & ~with_vowel)
    )
    assert tone_rows.max() < vowel_rows.mean() < vowel_rows.max() < rows.min()
    assert columns.min() < tone_columns.mean() < columns.max()


def test_a_thai_mark_steps_aside_for_a_tall_consonant(noto, pdf):
    def gap(consonant):
        alone = ink(pdf, consonant)
        mark = ink(pdf, consonant + "\N{THAI CHARACTER MAI EK}") & ~alone
        return alone.nonzero()[1].max() - mark.nonzero()[1].mean()

    assert gap("ป") > gap("บ") + 15
