"""Opens each dialog on a study that gives it much to say."""

from datetime import date, datetime

from tests.recording.files import ecg_mv
from workstation.clinic.connections import Connections, Destination, Kind
from workstation.clinic.worklist_item import WorklistItem
from workstation.gui import dialogs
from workstation.gui.dialogs import clinic, destination, importing, removal, worklist
from workstation.gui.dialogs.importing import details, diary, repeated_hour
from workstation.gui.dialogs.printing.strip_dialog import print_strip
from workstation.recording import OpenOptions, Patient, Span
from workstation.recording.errors import RepeatedHourNeeded
from workstation.study import edits
from workstation.study.order import Scheduled
from workstation.study.report_layout import FULL
from workstation.study.sendings import Attempt, Filing, Result

PATIENT = Patient("Ли 李", "77", date(1957, 3, 28), "female")


def _nothing(*_):
    pass


def _with_connections(window, session, folder):
    places = (Destination(Kind.FOLDER, str(folder), name) for name in "123")
    Connections(destinations=tuple(places)).save()
    dialogs.edit_connections(window, _nothing)


def _sending(window, session, folder):
    places = (Destination(Kind.FOLDER, str(folder), name) for name in "123")
    Connections(destinations=tuple(places)).save()
    session.apply(edits.Sign("Ли"))
    filing, at = Filing("1", "77", "", "1"), datetime.now().astimezone()
    for name, result in (("1", Result.ACCEPTED), ("2", Result.BEGUN)):
        session.apply(edits.RecordSending(Attempt(name, str(folder), 1, filing, at, result)))
    dialogs.send_report(window, session)


def _reopening(window, session, _):
    session.apply(edits.Sign("Ли"))
    dialogs.sign_or_reopen(window, session)


def _with_own_text(show):
    def with_text(window, session, _):
        session.apply(edits.SetConclusion("李"))
        show(window, session)

    return with_text


def _naming(window, session, _):
    session.select_span(Span(1000, 3000))
    dialogs.name_range(window, session)


def _removing(window, session, folder):
    (path := folder / "1.holter").write_bytes(b"1")
    removal.ask_to_remove(window, path, _nothing)


def _import_details(window, _, folder):
    (path := folder / "1.csv").write_text(
        "\n".join(["II", *(f"{1000 * mv:.0f}" for mv in ecg_mv(5000)[0])])
    )
    details.DetailsForm(window, path, OpenOptions()).open()


def _diary(window, session, folder):
    clock = session.review.clock
    lines = (f"{clock.start_date} {time},Ой\n" for time in (clock.time_text(1000), "03:00:00"))
    (path := folder / "1.csv").write_text("".join(lines), encoding="utf-8")
    diary._read(window, session, path, None)


def _orders(window, *_):
    item = WorklistItem(PATIENT, Scheduled("77", "5", "1"), "", "", "CT", "", date(2026, 3, 28))
    worklist._OrderChoice(window, [item], Patient(id="78", sex="M"), "79", _nothing).open()


def _on_session(show):
    return lambda window, session, _: show(window, session)


DIALOGS = {
    **{
        show.__name__: _on_session(show)
        for show in (
            *(dialogs.add_entry, dialogs.edit_conclusion, dialogs.edit_corrections),
            *(dialogs.edit_leads, dialogs.edit_patient, dialogs.edit_settings),
            *(dialogs.edit_st_points, dialogs.finish_review, dialogs.go_to_time),
            *(dialogs.record_notification, dialogs.show_audit_trail, dialogs.sign_or_reopen),
            *(importing.show_export, print_strip),
        )
    },
    "screen": lambda window, *_: window.calibrate_screen(),
    "clinic": lambda window, *_: dialogs.edit_clinic(window, _nothing),
    "sections": lambda window, *_: clinic.choose_sections(window, FULL, "1", _nothing),
    "connections": _with_connections,
    "destination": lambda window, *_: destination.edit_destination(
        window, None, Connections(), _nothing
    ),
    "sending": _sending,
    "reopening": _reopening,
    "signing_own_text": _with_own_text(dialogs.sign_or_reopen),
    "own_conclusion": _with_own_text(dialogs.edit_conclusion),
    "naming": _naming,
    "removing": _removing,
    "import_details": _import_details,
    "diary": _diary,
    "repeated_hour": lambda window, *_: repeated_hour.ask_repeated_hour(
        window, RepeatedHourNeeded("", ("02:30",)), _nothing
    ),
    "orders": _orders,
}
"""Each is called with the window, its session and an empty folder."""
