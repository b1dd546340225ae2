import shutil
import threading

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QPushButton, QWidget

from tests.clinic import servers
from tests.clinic.servers import acknowledging, scripted
from tests.clinic.signed import signed_study
from tests.gui import mouse, seen
from tests.gui.seen import listed
from tests.study.building import written_recording
from workstation.clinic.connections import Connections, Destination, Kind, connections_path
from workstation.clinic.inbox import watcher
from workstation.folders import user_folder
from workstation.study import Status, edits, open_study
from workstation.study.library import list_studies

STATUS_COLUMN = 6


@pytest.fixture(autouse=True)
def quick_inbox(monkeypatch):
    monkeypatch.setattr(watcher, "SETTLE_S", 0.2)
    monkeypatch.setattr(watcher, "LOOK_EVERY_S", 0.05)


@pytest.fixture
def archive(tmp_path):
    with servers.orthanc(tmp_path / "orthanc") as running:
        servers.write_order(running.worklists, "A7", "P7", "Иванова^Мария", PatientSex="F")
        yield running


def click(text, within=None):
    buttons = (within or seen.dialog()).findChildren(QPushButton)
    (found,) = (one for one in buttons if one.text() == text and one.isVisible())
    mouse.click(found)


def field(name, within=None):
    widgets = (within or seen.dialog()).findChildren(QWidget)
    (found,) = (one for one in widgets if one.accessibleName() == name)
    return found if isinstance(found, QLineEdit | QComboBox) else found.findChild(QLineEdit)


def pills(window):
    return [pill.text() for pill in window.study_screen.banner.findChildren(QPushButton)]


def title():
    return seen.dialog().windowTitle() if seen.dialog() else ""


def test_a_file_in_the_inbox_is_reviewed_signed_and_comes_back_from_the_archive(
    empty_window, simulated, archive, tmp_path, press, type_text, until
):
    window, inbox = empty_window, tmp_path / "inbox"
    inbox.mkdir()
    window.edit_connections()
    field("Inbox folder").setText(str(inbox))
    for opener, answer in (("Set up…", "offers a worklist"), ("Add…", "takes PDF reports")):
        click(opener)
        field("Address").setText(archive.address)
        click("Test connection")
        until(lambda answer=answer: answer in seen.words(seen.dialog()))
        click("OK")
    click("Save")

    for file in simulated[0].files:
        shutil.copy(file, inbox)
    until(lambda: listed(window.start, STATUS_COLUMN) == ["New"])
    click("Open", window.start)
    until(lambda: window.study_screen)
    press("Ctrl+I")
    field("Order number").setText("A7")
    click("Fetch from the worklist")
    until(lambda: title() == "Orders in the worklist")
    click("Use this order")
    click("Save")
    for key in ("Ctrl+Shift+D", "Ctrl+Shift+S"):
        press(key)
        type_text("Reader")
        press("Return")
    until(lambda: "Signed" in pills(window))
    press("Ctrl+Shift+M", "Return")
    until(lambda: "Sent" in pills(window))

    (instance,) = archive.instances()
    assert archive.pdf(instance) == window.session.study.signed_report.pdf
    tags = archive.tags(instance)
    assert [tags[key] for key in ("PatientName", "PatientID", "AccessionNumber")] == [
        "Иванова^Мария",
        "P7",
        "A7",
    ]
    assert tags["StudyInstanceUID"] == f"2.25.{int.from_bytes(b'A7')}"
    press("Ctrl+W")
    window.start.status.choose("sent")
    until(lambda: listed(window.start) == ["Иванова, Мария (simulated)"])


def test_a_header_that_disagrees_is_shown_beside_the_worklist_and_again_at_signing(
    empty_window, archive, tmp_path, press, until
):
    Connections(worklist=Destination(Kind.DICOM, archive.address)).save()
    header = written_recording(tmp_path, 20_000).path
    header.write_text(
        header.read_text() + "# name: Ben Cain\n# patient id: P6\n# dob: 1950-02-01\n"
    )
    empty_window.opening.open_path(header)
    until(lambda: empty_window.opening.question)
    question = empty_window.opening.question
    click("Fetch from the worklist", question)
    until(lambda: "no order for the patient ID “P6”" in seen.words(question))
    field("Order number", question).setText("A7")
    for answer in (lambda: press("Return"), lambda: click("Use this order")):
        assert field("Name", question).text() == "Ben Cain"  # Return alone does not take it
        click("Fetch from the worklist", question)
        until(title)
        assert all(
            words in seen.words(seen.dialog()) for words in ("Ben Cain", "Иванова", "disagree")
        )
        answer()
    click("Save", question)
    until(lambda: empty_window.study_screen)
    review = empty_window.session.review
    assert (review.patient.id, review.patient.birth_date, review.scheduled.accession_number) == (
        "P7",
        None,
        "A7",
    )
    press("Ctrl+Shift+S")
    assert "Name “Ben Cain”, Patient ID “P6”" in seen.words(seen.dialog())


def test_with_nothing_set_up_nothing_is_offered_watched_or_sent(empty_window, tmp_path, press):
    assert empty_window.start.inbox.state.text() == ""
    empty_window.show_study(open_study(signed_study(tmp_path)))
    press("Ctrl+Shift+M")
    assert "No destination is set up" in seen.message()
    press("Return")
    empty_window.session.apply(edits.Reopen())
    press("Ctrl+Shift+M")
    assert "sign the study first" in seen.message()
    press("Return", "Ctrl+I")
    assert not any("worklist" in one.text() for one in seen.dialog().findChildren(QPushButton))


@pytest.fixture
def signed(empty_window):
    empty_window.show_study(open_study(signed_study(user_folder("studies"))))
    return empty_window


def save_receiver(address):
    Connections(destinations=(Destination(Kind.HL7, address, "R&D"),)).save()


def test_the_window_does_not_wait_for_an_answer_and_a_closed_study_still_gets_it(
    signed, press, until
):
    gate = threading.Event()
    with scripted(acknowledging(received := [], gate=gate)) as address:
        save_receiver(address)
        press("Ctrl+Shift+M", "Return")
        until(lambda: received)
        assert "Sending…" in pills(signed)
        assert "NOT SENT" not in pills(signed)
        for _ in range(2):
            press("Ctrl+W")
            until(lambda: listed(signed.start, STATUS_COLUMN) == ["Sending…"])
            press("Return")
            until(lambda: signed.study_screen)
        press("Ctrl+Shift+M")
        assert not seen.dialog().findChild(QCheckBox).isEnabled()
        press("Esc", "Ctrl+W")
        gate.set()
        until(lambda: listed(signed.start, STATUS_COLUMN) == ["Sent"])
    assert "Abel, Ann: Sent the report to R&D" in signed.statusBar().currentMessage()
    open_study(list_studies()[0].path).close()  # no longer held


def test_an_answer_that_comes_after_the_window_has_closed_is_noted(signed, press):
    with scripted(acknowledging([])) as address:
        save_receiver(address)
        press("Ctrl+Shift+M", "Return")
        signed.close()
        signed.outbox.finish()
    assert list_studies()[0].status is Status.SENT


def test_a_failure_shows_in_the_banner_and_the_list_until_it_is_retried(signed, press, until):
    save_receiver(f"{servers.HOST}:{servers.free_port()}")
    press("Ctrl+Shift+M", "Return")
    until(lambda: "NOT SENT" in pills(signed))
    press("Ctrl+W")
    until(lambda: listed(signed.start, STATUS_COLUMN) == ["Signed, NOT SENT"])
    press("Ctrl+Shift+A")
    assert "has not been sent" in seen.message()
    press("Return")
    click("Open", signed.start)
    until(lambda: signed.study_screen)
    with scripted(acknowledging([])) as address:
        save_receiver(address)
        click("NOT SENT", signed.study_screen.banner)
        assert "refused the connection" in seen.words(seen.dialog())
        click("Test connection")
        until(lambda: "takes connections" in seen.words(seen.dialog()))
        click("Send")
        until(lambda: "Sent" in pills(signed))
    assert "NOT SENT" not in pills(signed)


def test_a_failure_of_a_destination_that_is_not_saved_can_be_given_up(signed, press, until):
    save_receiver(f"{servers.HOST}:{servers.free_port()}")
    press("Ctrl+Shift+M", "Return")
    until(lambda: "NOT SENT" in pills(signed))
    Connections().save()
    press("Ctrl+Shift+M")
    click("Give up")
    assert "NOT SENT" not in pills(signed)
    assert "Signed" in pills(signed)


def test_a_bad_file_in_the_inbox_is_listed_until_it_is_dismissed(empty_window, tmp_path, until):
    (tmp_path / "letter.pdf").write_bytes(b"%PDF-1.4")
    Connections(inbox=str(tmp_path)).save()
    panel = empty_window.start.inbox
    panel.restart()
    until(panel.isVisible)
    assert "letter.pdf is a PDF document" in panel.files.item(0).text()
    QTimer.singleShot(0, lambda: until(seen.message) or click("Dismiss"))
    panel.dismiss_button.click()
    assert not panel.isVisible()
    assert (tmp_path / "letter.pdf").exists()


def test_damaged_connections_are_named_and_leave_the_patient_form_working(signed, press):
    connections_path().write_text("{")
    signed.start.inbox.restart()
    assert "Cannot read the connections" in signed.start.inbox.state.text()
    signed.session.apply(edits.Reopen())
    press("Ctrl+I")
    assert title() == "Patient and order"


def test_a_destination_is_checked_edited_and_removed(empty_window, tmp_path):
    empty_window.edit_connections()
    for name in ("One", "Two"):
        click("Add…")
        field("Name").setText("One")
        field("Kind").setCurrentText("Folder")
        click("OK")
        assert "full path" in seen.words(seen.dialog())
        field("Address").setText(str(tmp_path))
        if name == "Two":
            click("OK")
            assert "same name" in seen.words(seen.dialog())
            field("Name").setText(name)
        click("OK")
    click("Remove")
    click("Edit…")
    field("Kind").setCurrentText("HL7")
    field("Address").setText("localhost:2575")
    seen.dialog().findChild(QCheckBox).setChecked(True)
    click("OK")
    click("Save")
    assert Connections.load().destinations == (
        Destination(Kind.HL7, "localhost:2575", "One", tls=True),
    )


def test_an_order_of_another_kind_or_patient_is_never_taken_or_kept_unnoticed(
    window, archive, press, until
):
    servers.write_order(archive.worklists, "A8", "P8", "Cain^Ben", modality="CT")
    Connections(worklist=Destination(Kind.DICOM, archive.address)).save()
    press("Ctrl+I")
    field("Patient ID").setText("P7")
    field("Order number").setText("A8")
    click("Fetch from the worklist")
    until(lambda: title() == "Orders in the worklist")
    assert all(words in seen.words(seen.dialog()) for words in ("you typed, “P7”", "is for CT"))
    click("Use this order")
    field("Patient ID").setText("P7")
    click("Save")
    assert "order A8 is for patient ID “P8”" in seen.words(seen.dialog())
    field("Order number").clear()
    click("Save")
    assert (window.session.review.patient.id, window.session.review.order.scheduled) == ("P7", None)


def test_a_recording_that_could_not_be_read_is_not_listed_as_normal(
    empty_window, shared, tmp_path, press, until
):
    shutil.copy(shared / "formats" / "edf" / "faros_testfile_read.EDF", tmp_path)
    Connections(inbox=str(tmp_path)).save()
    empty_window.start.inbox.restart()
    until(lambda: listed(empty_window.start))
    assert listed(empty_window.start, 2) == ["Nothing could be analysed"]
    press("Return")
    until(lambda: empty_window.study_screen)
    press("Ctrl+Shift+S")
    assert "may be the recorder's own" in seen.words(seen.dialog())


def test_the_report_view_offers_to_send_only_a_signed_report(signed, tmp_path):
    Connections(destinations=(Destination(Kind.FOLDER, str(tmp_path)),)).save()
    signed.session.show_view("Report")
    click("Send…", signed.view)
    assert title() == "Send the report"
    click("Cancel")
    signed.session.apply(edits.Reopen())
    assert not signed.view.summary.send.isVisible()


def test_a_file_that_needs_details_is_opened_by_hand_from_the_list(empty_window, tmp_path, until):
    (tmp_path / "bare.txt").write_text("".join(f"{row % 50 * 20}\n" for row in range(5000)))
    Connections(inbox=str(tmp_path)).save()
    panel, chosen = empty_window.start.inbox, []
    panel.restart()
    until(panel.isVisible)
    empty_window.opening.open_with_details = lambda path, *_: chosen.append(path.name)
    click("Open by hand", panel)
    until(lambda: chosen == ["bare.txt"])
