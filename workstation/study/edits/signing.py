"""Edits that say who answers for a study, who was told of it, and where its report went."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import ClassVar

from workstation.atomic import written_whole
from workstation.language import ENGLISH, Text, stored_text
from workstation.study.abstract import Abstract
from workstation.study.edits.base import Edit
from workstation.study.errors import EditRefused
from workstation.study.review import Notification, Review, Signature
from workstation.study.sendings import Attempt


def _now() -> datetime:
    return datetime.now().astimezone()


@dataclass(frozen=True)
class RecordNotification(Edit):
    """Records that someone was told of the urgent findings."""

    notification: Notification

    def apply(self, review: Review) -> Review:
        if not (self.notification.told.strip() and self.notification.by.strip()):
            raise EditRefused(Text("Say who was told, and who told them."))
        return replace(review, notifications=(*review.notifications, self.notification))

    def describe(self, review: Review) -> str:
        return Text("Record that {notification}", notification=self.notification.text)


@dataclass(frozen=True)
class FinishReview(Edit):
    """Marks the study as reviewed by a technician, for the physician. It stays open to edits."""

    name: str
    at: datetime = field(default_factory=_now)

    def apply(self, review: Review) -> Review:
        if not self.name.strip():
            raise EditRefused(Text("A review needs a name; type yours."))
        return replace(review, reviewer=Signature(self.name.strip(), self.at))

    def describe(self, review: Review) -> str:
        return Text("Mark the study reviewed by {name}", name=self.name.strip())


@dataclass(frozen=True)
class Seal:
    """A digest of everything that was signed."""

    sha256: str
    fields: tuple[str, ...]
    """The fields that it covers, so that one added by a later release does not break it."""


@dataclass(frozen=True)
class SignedReport:
    """The PDF as it was signed, which the study keeps."""

    pdf: bytes = field(repr=False)
    paper: str
    """A value of `PaperSize`."""
    abstract: Abstract | None = None
    language: str = ENGLISH

    def write(self, target: Path | str) -> None:
        with written_whole(target) as draft:
            draft.write_bytes(self.pdf)


@dataclass(frozen=True)
class Sign(Edit):
    """Signs and locks the study. `Study.apply` adds the seal, `paper.sign_study` the report."""

    undoable: ClassVar[bool] = False
    name: str
    signed_at: datetime = field(default_factory=_now)
    seal: Seal | None = None
    report: SignedReport | None = None

    def apply(self, review: Review) -> Review:
        if not self.name.strip():
            raise EditRefused(Text("A signature needs a name; type yours."))
        digest = self.seal.sha256 if self.seal else ""
        signature = Signature(self.name.strip(), self.signed_at, digest)
        sendings = replace(review.sendings, signed_at=(*review.sendings.signed_at, self.signed_at))
        return replace(review, signature=signature, sendings=sendings)

    def describe(self, review: Review) -> str:
        return Text("Sign as {name}", name=self.name.strip())


@dataclass(frozen=True)
class Reopen(Edit):
    """Removes the signature, so that the study can be edited again."""

    undoable: ClassVar[bool] = False
    reason: str = ""

    def apply(self, review: Review) -> Review:
        if review.signature is None:
            raise EditRefused(Text("The study is not signed, so it is open already."))
        return replace(review, signature=None)

    def describe(self, review: Review) -> str:
        return self._text

    @property
    def _text(self) -> str:
        if self.reason:  # the placeholder's name marks the reason as a user's words
            return Text("Reopen the signed study: {reason_name}", reason_name=self.reason)
        return Text("Reopen the signed study")

    def recalled(self, english: str) -> str:
        """The reason is a user's, and stands in no quotes that would show where it ends."""
        return self._text if self._text == english else stored_text(english)


@dataclass(frozen=True)
class RecordSending(Edit):
    """Records the start or the end of an attempt to send a report, even in a signed study."""

    undoable: ClassVar[bool] = False
    attempt: Attempt
    report: SignedReport | None = None
    """What was sent, if the signature stored no report. Later attempts send this one again."""

    def apply(self, review: Review) -> Review:
        if not 0 < self.attempt.version <= review.sendings.version:
            raise EditRefused(Text("Only a signed report is sent; sign the study first."))
        attempts = (*review.sendings.attempts, self.attempt)
        return replace(review, sendings=replace(review.sendings, attempts=attempts))

    def describe(self, review: Review) -> str:
        return self.attempt.text
