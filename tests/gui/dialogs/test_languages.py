from datetime import date, time

import pytest
from PySide6.QtWidgets import QComboBox, QLineEdit, QPlainTextEdit, QWidget

from tests.gui import seen
from tests.gui.conftest import SMALLEST_SCREEN
from tests.gui.dialogs.every_dialog import DIALOGS, PATIENT
from tests.language.reading import clipped_on, english_on, english_words
from tests.paper.studies import RATE_HZ, beats_of, study_of
from tests.recording.files import ecg_mv, text_file
from workstation.gui import dialogs
from workstation.gui.dialogs.form import number_field
from workstation.gui.dialogs.go_to import position_of
from workstation.gui.dialogs.importing.details import DetailsForm
from workstation.gui.dialogs.printing.language_choice import LanguageChoice
from workstation.gui.session.preferences import paper_language
from workstation.gui.session.tasks import Task
from workstation.language import languages, speaking, tr, translated
from workstation.recording import OpenOptions, PatientMark
from workstation.recording.zones import zone_names
from workstation.study import edits
from workstation.study.order import Order, Pacemaker


@pytest.fixture
def study():
    """It has over a thousand beats, which Russian writes with a no-break space."""
    beats = beats_of(("N" * 1100, 0.8), ("V" * 20, 0.4), ("N" * 40, 1))
    return study_of(duration_s=930, beats=beats, marks=(PatientMark(40 * RATE_HZ, "Ой"),))


def field(name):
    return next(w for w in seen.dialog().findChildren(QWidget) if w.accessibleName() == name)


@pytest.mark.parametrize("name", DIALOGS)
def test_a_dialog_is_translated_and_fits_a_small_screen(foreign, window, until, tmp_path, name):
    window.session.apply(edits.SetPatient(PATIENT))
    DIALOGS[name](window, window.session, tmp_path)
    dialog = seen.dialog()
    until(lambda: not any(task.running for task in dialog.findChildren(Task)))
    own = [tmp_path, window.session.study.operator, window.session.recording.name, "English"]
    own += ["Bazett", "Fridericia"]  # Chinese keeps the authors of the QT formulas in Latin
    own += sorted(zone_names(), key=len, reverse=True) if name == "clinic" else []
    assert english_on(dialog, own) == []
    assert clipped_on(dialog) == []
    assert (dialog.width(), dialog.height()) == (
        min(dialog.width(), SMALLEST_SCREEN[0]),
        min(dialog.height(), SMALLEST_SCREEN[1] - 40),  # less the title bar
    )


@pytest.mark.parametrize("show", [dialogs.edit_corrections, dialogs.edit_leads])
def test_twelve_leads_fit_a_small_screen(foreign, view_of, show):
    view = view_of(study_of(leads=[f"V{number}" for number in range(12)]), "Scan")
    show(view.window(), view.session)
    assert seen.dialog().height() <= SMALLEST_SCREEN[1] - 40
    assert clipped_on(seen.dialog()) == []


@pytest.mark.parametrize(
    "show",
    [
        dialogs.edit_patient,
        dialogs.edit_conclusion,
        dialogs.edit_settings,
        dialogs.edit_corrections,
    ],
)
def test_saving_an_untouched_form_stores_nothing(foreign, window, study, show):
    study.apply(edits.SetPatient(PATIENT))
    study.apply(edits.SetOrder(Order(pacemaker=Pacemaker.YES, lower_rate_bpm=60)))
    before = study.audit_trail
    show(window, window.session)
    seen.dialog().accept()
    assert (seen.dialog(), study.audit_trail) == (None, before)


@pytest.mark.parametrize("local", [True, False])
def test_choices_and_dates_are_stored_as_in_english(foreign, window, study, local):
    def written(day):
        return tr("{day}", day=day) if local else day.isoformat()

    dialogs.edit_patient(window, window.session)
    field(tr("Date of birth")).setText(written(date(1957, 3, 4)))
    field(tr("Hook-up time")).setText(f"{written(date(2026, 2, 1))} 22:29:50")
    for name in ("Sex", "Pacemaker", "Diary entries"):
        field(tr(name)).setCurrentIndex(1)
    seen.dialog().accept()
    patient, clock = study.review.patient, study.review.clock
    assert (patient.birth_date, patient.sex) == (date(1957, 3, 4), "female")
    assert (clock.start_date, clock.start_time) == (date(2026, 2, 1), time(22, 29, 50))
    assert study.review.order.pacemaker is Pacemaker.YES
    assert study.review.marks[0].position == 40 * RATE_HZ


@pytest.mark.parametrize("language", languages())
@pytest.mark.parametrize(("decimals", "high", "value"), [(1, 100, 2.5), (0, 100, 2)])
@pytest.mark.parametrize("typed", ["2.5", "2,5", "2\u30025"])
def test_no_decimal_sign_is_dropped_from_a_number(language, decimals, high, value, typed):
    with speaking(language):
        number = number_field(1, 0, high, 1, "s", decimals)
    number.selectAll()
    for character in typed:
        number.lineEdit().insert(character)
    number.interpretText()
    assert number.value() == value


def test_a_number_is_shown_with_the_languages_sign_and_unit():
    with speaking("ru"):
        assert number_field(1500.5, 0, 2000, 1, "ms", 1).text() == "1500,5 мс"


def test_a_time_may_have_a_full_width_colon(study):
    assert position_of("22\uff1a31", study.recording, 0) == 60 * RATE_HZ


def test_an_imports_rate_and_unit_are_stored_as_in_english(foreign, empty_window, until, tmp_path):
    path = text_file(tmp_path, "", (f"{value * 1000:.0f}" for value in ecg_mv(5000)[0]))
    form = DetailsForm(empty_window, path, OpenOptions())
    form.open()
    until(form.problem.text)
    assert "--" not in form.problem.text()
    assert english_words(form.problem.text(), [path.name]) == set()
    form.rate.setText(tr("{rate} {unit}", rate=250.5, unit=tr("Hz", context="unit")))
    form.unit.setCurrentIndex(1)
    assert form.choice.options == OpenOptions(sampling_rate_hz=250.5, unit="µV")


@pytest.mark.parametrize("language", languages())
def test_the_draft_follows_the_language_and_is_never_stored(window, study, language):
    dialogs.edit_conclusion(window, window.session)
    text = seen.dialog().findChild(QPlainTextEdit)
    text.insertPlainText("x")
    text.textCursor().deletePreviousChar()
    seen.dialog().findChild(LanguageChoice).choose(language)
    assert text.toPlainText().split() == translated(study.findings.draft_summary, language).split()
    text.undo()  # perhaps to the draft in the language before
    text.undo()
    text.undo()
    seen.dialog().accept()
    assert (study.audit_trail, paper_language()) == ((), language)


def test_a_typed_conclusion_outlasts_a_change_of_language(window, study):
    dialogs.edit_conclusion(window, window.session)
    seen.dialog().findChild(QPlainTextEdit).insertPlainText(" Mine.")
    seen.dialog().findChild(LanguageChoice).choose("zh")
    seen.dialog().accept()
    assert study.review.conclusion == f"{study.findings.draft_summary} Mine."


def test_the_physician_sees_the_draft_in_the_language_that_is_signed(window, study, until):
    dialogs.sign_or_reopen(window, window.session)
    form = seen.dialog()
    assert form.findChild(QComboBox).currentText() == "English"
    form.findChild(LanguageChoice).choose("zh")
    shown = form.findChild(QPlainTextEdit).toPlainText()
    assert shown == translated(study.findings.draft_summary, "zh")
    form.findChild(QLineEdit).setText("Li")
    form.accept()
    until(lambda: study.review.signature)
    assert (study.signed_report.language, study.review.conclusion) == ("zh", "")
