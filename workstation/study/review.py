"""The state of a study: everything that an edit can change."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import Enum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from workstation.analysis import Analysis, Beats, Episode, Label
from workstation.analysis.episodes import spans_of
from workstation.analysis.measurement import LeadCorrection
from workstation.arrays import Mask, Positions
from workstation.language import Text
from workstation.recording import Clock, PatientMark, Recording, Span
from workstation.recording.model import Patient
from workstation.recording.spans import ordered_inside
from workstation.study.beat_table import BeatTable, Touch
from workstation.study.events import Event, EventKind
from workstation.study.order import Order, Scheduled
from workstation.study.ranges import ATRIAL, HIDING_BEATS, RangeMark
from workstation.study.sendings import Sendings
from workstation.study.settings import Settings


@dataclass(frozen=True)
class KeptStrip:
    """A strip that the operator has kept for the report."""

    span: Span
    caption: str = ""


@dataclass(frozen=True)
class StripChoice:
    """The operator's choice for one automatic strip. It lapses when its candidate is gone."""

    slot: str
    position: int
    """Where the chosen candidate is."""
    dropped: bool = False


class MeasurementKind(Enum):
    """What the calipers measured. Studies store these values, so they never change."""

    PR = "PR"
    QRS = "QRS"
    QT = "QT"
    RR = "RR"


@dataclass(frozen=True)
class KeptMeasurement:
    """An interval that the operator measured with the calipers."""

    kind: MeasurementKind
    span: Span
    """From one leg of the calipers to the other."""
    lead: int


@dataclass(frozen=True)
class NamedRange:
    """A range that the operator has named as an event."""

    span: Span
    name: str


class BlockType(Enum):
    """The types of second-degree AV block. Studies store these values, so they never change."""

    MOBITZ_I = "Mobitz I"  # stays English: stored
    MOBITZ_II = "Mobitz II"  # stays English: stored
    TWO_TO_ONE = "2:1"

    @property
    def title(self) -> str:
        titles = {BlockType.MOBITZ_I: Text("Mobitz I"), BlockType.MOBITZ_II: Text("Mobitz II")}
        return titles.get(self, self.value)


@dataclass(frozen=True)
class StatedRhythm:
    """A rhythm that the operator has marked on a range. It needs no confirming."""

    kind: EventKind
    span: Span
    block_type: BlockType | None = None


@dataclass(frozen=True)
class Signature:
    """Who signed or reviewed the study, and when."""

    name: str
    signed_at: datetime
    digest: str = ""
    """SHA-256 of the analysis and the journal. Release 0.1.0 stored none."""

    @property
    def text(self) -> str:
        return Text("{name} on {at:%Y-%m-%d %H:%M}", name=self.name, at=self.signed_at)


@dataclass(frozen=True)
class Notification:
    """A record that someone was told of the urgent findings."""

    told: str
    by: str
    at: datetime
    criteria: tuple[str, ...]
    """The keys of the urgent criteria met at that time. One met later must be told anew."""

    @property
    def text(self) -> str:
        return Text(
            "{told_name} was told by {by_name} on {at:%Y-%m-%d %H:%M}",
            told_name=self.told,
            by_name=self.by,
            at=self.at,
        )


@dataclass(frozen=True, eq=False)
class Ruling:
    """An event as it stood when the operator confirmed or rejected it."""

    event: Event
    relabelled: Positions
    """The beats that a rejection relabelled, and that a change of mind restores."""


@dataclass(frozen=True)
class Labelling:
    """The beats and the episodes together, as an episode can hide or overrule beats."""

    table: BeatTable
    episodes: tuple[Episode, ...]

    @cached_property
    def shown(self) -> BeatTable:
        """The beats as they are drawn and counted: without the deleted and the hidden ones."""
        table = self.table
        hidden = ordered_inside(table.beats.position, spans_of(self.episodes, *HIDING_BEATS))
        hidden |= table.has(Touch.DELETED)
        if hidden.any():
            table = table[~hidden]
        # In AF an early beat is N, unless the operator has labelled it S.
        beats = table.beats
        in_atrial = ordered_inside(beats.position, spans_of(self.episodes, *ATRIAL))
        early = np.flatnonzero(
            (beats.label == Label.SUPRAVENTRICULAR) & in_atrial & ~table.has(Touch.CHECKED)
        )
        if len(early):
            table = replace(table.labelled(early, Label.NORMAL), touched=table.touched)
        return table


@dataclass(frozen=True)
class Review:
    """A study after some number of edits. Each edit makes a new one."""

    analysis: Analysis = field(compare=False)
    clock: Clock
    extent: Span
    labelling: Labelling
    patient: Patient
    marks: tuple[PatientMark, ...]
    lead_names: tuple[str, ...]
    corrections: tuple[LeadCorrection, ...]
    warnings: tuple[str, ...]
    labels_file: str = ""
    """The name of the file that the beats came from, if the engine did not label them."""
    settings: Settings = field(default_factory=Settings)
    range_marks: tuple[RangeMark, ...] = ()
    rulings: tuple[Ruling, ...] = ()
    conclusion: str = ""
    strips: tuple[KeptStrip, ...] = ()
    signature: Signature | None = None
    scanned: tuple[Span, ...] = ()
    measurements: tuple[KeptMeasurement, ...] = ()
    named_ranges: tuple[NamedRange, ...] = ()
    stated: tuple[StatedRhythm, ...] = ()
    removed: tuple[Event, ...] = ()
    """Serious findings as they stood before an edit took them away."""
    order: Order = field(default_factory=Order)
    reviewer: Signature | None = None
    """The technician who marked the study reviewed."""
    notifications: tuple[Notification, ...] = ()
    strip_choices: tuple[StripChoice, ...] = ()
    sendings: Sendings = field(default_factory=Sendings)

    @classmethod
    def unedited(cls, recording: Recording, analysis: Analysis, labels_file: str = "") -> "Review":
        leads = recording.signal.leads
        return cls(
            analysis,
            recording.clock,
            Span(0, recording.signal.sample_count),
            Labelling(BeatTable.untouched(analysis.beats), analysis.episodes),
            recording.patient,
            recording.marks,
            tuple(lead.name for lead in leads),
            (LeadCorrection(),) * len(leads),
            recording.warnings,
            labels_file,
        )

    @property
    def beats(self) -> Beats:
        """The beats to draw, with artefacts. Deleted ones and those a range hides are left out."""
        return self.labelling.shown.beats

    @property
    def checked(self) -> Mask:
        """Which of `beats` the operator has labelled or approved."""
        return self.labelling.shown.has(Touch.CHECKED)

    @property
    def beat_types(self) -> NDArray[np.uint8]:
        """The `BeatType` of each of `beats`."""
        return self.labelling.shown.types

    @property
    def episodes(self) -> tuple[Episode, ...]:
        return self.labelling.episodes

    @property
    def scheduled(self) -> Scheduled | None:
        """The worklist's order, as long as the patient ID and the order number still match it.

        Otherwise its identifiers would file the report under another patient.
        """
        found = self.order.scheduled
        own = (self.patient.id, self.order.number)
        return found if found and (found.patient_id, found.accession_number) == own else None

    @property
    def misfiled(self) -> list[str]:
        """Warnings of earlier reports that were sent under another patient ID or order number."""
        return self.sendings.misfiled(self.patient.id, self.order.number)

    @property
    def table(self) -> BeatTable:
        return self.labelling.table

    def with_table(self, table: BeatTable) -> "Review":
        return replace(self, labelling=Labelling(table, self.episodes))

    def with_ranges(self, *range_marks: RangeMark) -> "Review":
        episodes = self.episodes
        for range_mark in range_marks:
            episodes = range_mark.laid_over(episodes, self.analysis)
        return replace(
            self,
            labelling=Labelling(self.table, episodes),
            range_marks=self.range_marks + range_marks,
        )
