import pytest
from PySide6.QtWidgets import QApplication, QLineEdit

from tests.gui import seen
from tests.gui.conftest import SMALLEST_SCREEN
from tests.language.reading import clipped_on, english_on
from tests.paper.studies import beats_of, seconds, study_of
from workstation.gui import dialogs
from workstation.gui.dialogs.printing.language_choice import LanguageChoice
from workstation.gui.dialogs.printing.strip_dialog import print_strip
from workstation.gui.session.preferences import paper_language
from workstation.gui.views.report.report_view import Kind
from workstation.language import Text, languages, own_name, translated
from workstation.study import edits
from workstation.study.clinic import Clinic
from workstation.study.report_layout import CONDENSED, ReportLayout, Section


@pytest.fixture
def study():
    return study_of(duration_s=120, beats=beats_of(("NNNNNNNNNV" * 11, 1)))


@pytest.fixture
def view(view_of, study):
    return view_of(study, "Report")


@pytest.mark.parametrize(
    ("kind", "title"),
    [
        (Kind.REPORT, Text("Holter report")),
        (Kind.DISCLOSURE, Text("Full disclosure")),
        (Kind.TEST_PAGE, Text("Printer test page")),
    ],
)
def test_the_preview_is_laid_out_in_the_language_chosen(view, read, kind, title):
    view.kind.choose(kind)
    view.language.choose("ru")
    assert translated(title, "ru") in read(view.preview)[0]
    assert paper_language() == "ru"
    offered = map(view.language.itemText, range(view.language.count()))
    assert list(offered) == [own_name(code) for code in languages()]


def test_a_language_chosen_for_a_strip_is_the_report_views_too(view, read):
    dialog = print_strip(view, view.session)
    dialog.language.choose("ru")
    assert "мм/мВ" in read(dialog.preview)[0]
    assert view.language.value == "ru"


@pytest.mark.parametrize("language", languages())
def test_the_draft_follows_the_language_and_own_text_does_not(view, study, language):
    text = view.summary.text
    text.insertPlainText("x")
    text.textCursor().deletePreviousChar()
    view.language.choose(language)
    assert text.toPlainText().split() == translated(study.findings.draft_summary, language).split()
    view.summary.commit()
    assert study.audit_trail == ()
    text.selectAll()
    text.insertPlainText("Mine.")
    view.language.choose("ru" if language == "zh" else "zh")
    view.summary.commit()
    assert (text.toPlainText(), study.review.conclusion) == ("Mine.", "Mine.")


def test_a_signed_report_keeps_its_language_until_it_is_laid_out_anew(view, study, read, until):
    view.session.report_layout = CONDENSED
    dialogs.sign_or_reopen(view, view.session)
    seen.dialog().findChild(LanguageChoice).choose("ru")
    seen.dialog().findChild(QLineEdit).setText("Li")
    seen.dialog().accept()
    until(lambda: study.review.signature)
    view.kind.choose(Kind.TEST_PAGE)
    view.language.choose("zh")
    view.kind.choose(Kind.REPORT)
    assert translated(Text("Holter report"), "ru") in read(view.preview)[0]
    assert view.preview.pdf.content == study.signed_report.pdf
    assert (view.language.value, view.language.isEnabled()) == ("ru", False)
    view.layout_choice.step()
    assert (view.language.value, view.language.isEnabled()) == ("zh", True)


def test_a_layout_keeps_the_name_that_the_clinic_gave_it(foreign, view):
    Clinic().with_layout("Trends", ReportLayout((Section.TRENDS,))).save()
    view.layout_choice.refresh()
    view.layout_choice.ask_sections()
    assert seen.dialog().findChild(QLineEdit).text() == ""
    seen.dialog().accept()
    assert english_on(view.layout_choice) == ["Trends"]
    assert list(Clinic.load().saved_layouts) == ["Trends"]


def test_the_tools_above_the_preview_fit_in_english(view, read):
    read(view.preview)
    assert clipped_on(view) == []


def test_the_view_is_translated_and_fits_a_small_screen(foreign, view, study):
    def check():
        QApplication.processEvents()
        assert (english_on(view, ["English"]), clipped_on(view)) == ([], [])
        assert view.window().size().toTuple() == SMALLEST_SCREEN

    view.session.apply(edits.KeepStrip(seconds(10, 17)))
    for _ in range(2):  # the kept strip, then an automatic one
        check()
        view.step_strip(1)
    for edit in (edits.SetConclusion("李"), edits.Sign("李")):
        check()
        view.session.apply(edit)
    for _ in Kind:
        check()
        view.kind.step()
