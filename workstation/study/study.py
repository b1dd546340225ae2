"""A recording with its analysis and the operator's edits."""

import getpass
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from workstation.analysis import Analysis
from workstation.analysis.measurement import corrected_signal
from workstation.language import Text
from workstation.recording import Recording, Signal, Span
from workstation.recording.spans import without
from workstation.study.edits import Confirm, Edit, MarkScanned, RecordSending, Reopen, Sign
from workstation.study.edits.signing import SignedReport
from workstation.study.errors import EditRefused
from workstation.study.events import Event, EventKind
from workstation.study.findings import Findings
from workstation.study.history import History
from workstation.study.journal import AuditEntry, Entry, Status, Step
from workstation.study.removals import missing, with_removed
from workstation.study.review import Review
from workstation.study.settings import Settings
from workstation.study.storage import Fingerprint, Origin, Overview, StudyFile
from workstation.study.storage.seal import seal_of, signatures_hold

_TEST_MODE = Text("Test mode is hands-off: it takes no edit and no change of settings.")
_SIGNED = Text("The study is signed; reopen it to make a change.")
_OF_THE_RECORDING = ("corrections", "lead_names", "clock")


@dataclass(frozen=True)
class Change:
    """What an edit, undo or redo did. A part that is the same object in both has not changed."""

    description: str
    before: Review
    after: Review
    removed: tuple[Event, ...] = ()
    """The serious findings that it took away."""


class Study:
    """A recording with its analysis, its edits and the findings that follow from them.

    It lives in memory until `save_as` gives it a file. One thread uses it at a time.
    """

    def __init__(
        self,
        recording: Recording,
        analysis: Analysis,
        *,
        test_mode: bool = False,
        labels_file: str = "",
        settings: Settings | None = None,
    ) -> None:
        self.original = recording
        """The recording as its file has it."""
        self.recording = recording
        """The recording with the operator's corrections of gain, skew, lead names and time."""
        self.operator = _login_name()
        self.path: Path | None = None
        self._test_mode = test_mode
        self._read_only = ""
        self._file: StudyFile | None = None
        self._origin: Origin | None = None
        self._entries: list[Entry] = []
        first = Review.unedited(recording, analysis, labels_file)
        self._history = History(replace(first, settings=settings or Settings()))
        self._listeners: list[Callable[[Change], None]] = []
        self.findings = Findings(recording, self.review, test_mode)

    @classmethod
    def restored(
        cls, recording: Recording, analysis: Analysis, origin: Origin, entries: Sequence[Entry]
    ) -> "Study":
        """Rebuild a study from what its file holds, by replaying the journal."""
        study = cls(origin.as_first_opened(recording), analysis)
        first = replace(study.review, settings=origin.settings, labels_file=origin.labels_file)
        study._origin, study._entries = origin, list(entries)
        study._history = History(first, entries)
        study.recording = _corrected(study.original, study.review)
        study.findings = Findings(study.original, study.review)
        return study

    @property
    def review(self) -> Review:
        """The state after the edits so far."""
        return self._history.review

    @property
    def analysis(self) -> Analysis:
        return self.review.analysis

    @property
    def signal(self) -> Signal:
        """The signal with the operator's corrections of gain, skew and lead names."""
        return self.recording.signal

    @property
    def test_mode(self) -> bool:
        """Whether the study belongs to test mode, which takes no edits."""
        return self._test_mode

    @property
    def status(self) -> Status:
        return _status(self.review, len(self._entries))

    @property
    def listed_status(self) -> Status:
        """The status as the window shows it, which tells a sent study from one only signed."""
        return _listed_status(self.review, len(self._entries))

    @property
    def refusal(self) -> str:
        """Why edits are refused at present; empty while they are taken."""
        return self._lasting_refusal or (_SIGNED if self.review.signature else "")

    @property
    def signed_report(self) -> SignedReport | None:
        """The report as it was signed or, if the signature stored none, as it was first sent."""
        for entry in reversed(self._entries):
            if not isinstance(entry.action, Sign | RecordSending) or not self.review.signature:
                break
            if entry.action.report:
                return entry.action.report
        return None

    @property
    def signatures_hold(self) -> bool:
        """Whether what was signed is unchanged."""
        return signatures_hold(self._history.first, self._entries)

    def sealed(self, sign: Sign) -> Sign:
        """The signature with the digest of the study as it stands."""
        return replace(sign, seal=seal_of(self._history.first, self._entries, sign))

    @property
    def undo_text(self) -> str | None:
        """The description of the edit that `undo` would take back, if there is one."""
        return self._history.undo_text

    @property
    def redo_text(self) -> str | None:
        """The description of the edit that `redo` would make again, if there is one."""
        return self._history.redo_text

    @property
    def removed_findings(self) -> tuple[Event, ...]:
        """The serious findings that edits took away, other than those rejected by name."""
        if not self.review.removed:
            return ()
        rejected = self.findings.rejected(*EventKind)
        return missing(missing(self.review.removed, self.findings.serious), rejected)

    @property
    def audit_trail(self) -> tuple[AuditEntry, ...]:
        """Every edit, undo and redo, the oldest first."""
        return tuple(entry.audit for entry in self._entries)

    def listen(self, listener: Callable[[Change], None]) -> None:
        """Call the listener after each edit, undo and redo."""
        self._listeners.append(listener)

    def unlisten(self, listener: Callable[[Change], None]) -> None:
        self._listeners.remove(listener)

    def apply(self, edit: Edit) -> None:
        """Make an edit, or raise `EditRefused`. It is on disk before any listener hears of it.

        An edit that changes nothing is not recorded.
        """
        even_if_signed = isinstance(edit, Reopen | RecordSending)
        if refusal := (self._lasting_refusal if even_if_signed else self.refusal):
            raise EditRefused(refusal)
        if isinstance(edit, Sign):
            if self.original.watch:
                self.original.watch.check()
            given, edit = edit, self.sealed(edit)
            if given.seal not in (None, edit.seal):
                raise EditRefused(
                    Text("The study changed while it was being signed; sign it again.")
                )
        outcome = self._history.outcome(edit)
        if outcome is not self.review:
            self._commit(edit, edit.describe(self.review), outcome)

    def undo(self) -> None:
        self._step(Step.UNDO, self.undo_text)

    def redo(self) -> None:
        self._step(Step.REDO, self.redo_text)

    def note_scanned(self, span: Span) -> None:
        """Remember what the scan has shown. A locked study may be scanned, and keeps no note."""
        unseen = without([span], self.review.scanned)
        if not self.refusal and any(part.overlap(self.review.extent) for part in unseen):
            self.apply(MarkScanned(span))

    def save_as(self, path: Path | str, fingerprint: Fingerprint | None = None) -> None:
        """Write the study with its journal, and carry on there. No edited study is replaced."""
        if self._test_mode:
            raise EditRefused(
                Text("Test mode keeps no study; open the record by itself to edit it.")
            )
        path = Path(path).absolute()
        if self._file and self._file.path.resolve() == path.resolve():
            if path.exists():
                return
            self.close()
        first = self._history.first
        origin = self._origin or Origin.of(self.original, first, fingerprint)
        # Not our own findings, which would keep every beat's rate in memory for a batch's exports.
        overview = _overview(self.review, len(self._entries), Findings(self.original, self.review))
        self.attach(StudyFile.created(path, origin, first.analysis, self._entries, overview))
        self._origin = origin

    def attach(self, file: StudyFile) -> None:
        """From now on, journal every edit in this file, which holds the study as it stands."""
        self.close()
        self._file, self.path, self._read_only = file, file.path, ""

    def make_read_only(self, reason: str) -> None:
        """Refuse every edit from now on, with this sentence."""
        self._read_only = reason

    def close(self) -> None:
        """Release the file, so that another window can edit it. Every edit is saved already."""
        if self._file:
            self._file.close()
            self._file = None
            self.make_read_only(Text("The study has been closed; open it again to make a change."))

    def __enter__(self) -> "Study":
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    @property
    def _lasting_refusal(self) -> str:
        return _TEST_MODE if self._test_mode else self._read_only

    def _step(self, step: Step, text: str | None) -> None:
        if self.refusal:
            raise EditRefused(self.refusal)
        if text is not None:
            self._commit(step, step.describe(text), self._history.outcome(step))

    def _commit(self, action: Edit | Step, description: str, after: Review) -> None:
        before, number = self.review, len(self._entries) + 1
        findings = self.findings.after_edit(after)
        removed = missing(self.findings.serious, findings.serious)
        if isinstance(action, Confirm):
            _require_restored(action.event, before, findings)
        audit = AuditEntry(datetime.now().astimezone(), self.operator, description)
        entry = Entry(audit, action, removed if isinstance(action, Edit) else ())
        after = with_removed(after, entry.removed)
        if self._file:
            self._file.append(number, entry, _overview(after, number, findings))
        self._entries.append(entry)
        self._history.record(entry, after)
        if any(getattr(after, part) != getattr(before, part) for part in _OF_THE_RECORDING):
            self.recording = _corrected(self.original, after)
        self.findings = findings
        for listener in tuple(self._listeners):
            listener(Change(description, before, after, removed))


def _require_restored(event: Event, before: Review, findings: Findings) -> None:
    if event not in before.removed:
        return
    stated = [
        one.kind
        for one in before.stated
        if 2 * one.span.overlap(event.span) > max(one.span.length, event.span.length)
    ]
    renamed = stated and stated[-1] is not event.kind
    if renamed or missing([event], findings.serious):
        raise EditRefused(
            Text(
                "“{title}” cannot come back, as its range or the settings have changed; undo "
                "that change, or mark the range again.",
                title=event.title,
            )
        )


def _overview(review: Review, entry_count: int, findings: Findings) -> Overview:
    serious = (event.kind.title for event in findings.serious)
    return Overview(
        review.patient,
        _listed_status(review, entry_count),
        changed_at=datetime.now().astimezone(),
        serious=tuple(dict.fromkeys(serious)),
        clock=review.clock,
        urgent=tuple(finding.title for finding in findings.urgent),
        analysed_share=sum(span.length for span in findings.analysed) / review.extent.length,
        order_number=review.order.number,
        unsent=tuple(review.sendings.problems.values()) if review.signature else (),
    )


def _listed_status(review: Review, entry_count: int) -> Status:
    sent = review.signature and review.sendings.complete
    return Status.SENT if sent else _status(review, entry_count)


def _status(review: Review, entry_count: int) -> Status:
    if review.signature:
        return Status.SIGNED
    return Status.REVIEWED if review.reviewer else Status.EDITED if entry_count else Status.NEW


def _corrected(recording: Recording, review: Review) -> Recording:
    signal = corrected_signal(recording.signal, review.corrections)
    named = zip(signal.leads, review.lead_names, strict=True)
    leads = tuple(replace(lead, name=name) for lead, name in named)
    return replace(recording, signal=replace(signal, leads=leads), clock=review.clock)


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "unknown"
