"""What is sent stays English in every language, and what went wrong is told in the reader's."""

import pytest

from tests.language.reading import english_words
from workstation.clinic.connections import Connections, Destination, Kind, connections_path
from workstation.clinic.dicom.document import encapsulated
from workstation.clinic.folder import file_name
from workstation.clinic.hl7.message import message_of
from workstation.clinic.inbox import ledger
from workstation.clinic.inbox.watcher import Inbox
from workstation.clinic.outgoing import Outgoing
from workstation.clinic.sending import send
from workstation.errors import HolterError
from workstation.language import ENGLISH, speaking, translated
from workstation.study import open_study


def test_the_fields_and_the_file_name_do_not_follow_the_language(foreign, study):
    def as_sent():
        report = Outgoing.of(study, study.signed_report)
        message = message_of(report, Destination(Kind.HL7, "localhost:2575"), Connections())
        return message, encapsulated(report, ""), file_name(report)

    with speaking(ENGLISH):
        english = as_sent()
    assert as_sent() == english


def test_a_failed_sending_is_stored_in_english_and_shown_translated(foreign, study, tmp_path):
    gone = tmp_path / "gone"
    attempt = send(study, Destination(Kind.FOLDER, str(gone), "Pause"), Connections())
    study.close()
    with open_study(study.path) as reopened:
        problem = reopened.review.sendings.problems["Pause"]
    assert problem.startswith("Could not send the report to Pause")
    assert translated(problem) == translated(attempt.text)
    assert english_words(translated(problem), [gone]) == {"Pause"}


def test_the_ledgers_causes_are_translated_when_read_back(foreign, tmp_path):
    (inbox := tmp_path.resolve() / "inbox").mkdir()
    (inbox / "Pause.edf").write_bytes(b"")
    (found,) = Inbox(inbox, settle_s=0).look()
    (stored,) = ledger.setbacks()
    assert stored.cause == found.cause
    assert translated(stored.cause) == translated(found.cause)
    assert not english_words(translated(stored.cause), [inbox / "Pause.edf"])


def test_the_cause_of_a_bad_connections_file_is_translated_too(foreign):
    connections_path().write_text('{"ae_title": ""}')
    with pytest.raises(HolterError) as refusal:
        Connections.load()
    assert not english_words(translated(refusal.value), [connections_path()])
