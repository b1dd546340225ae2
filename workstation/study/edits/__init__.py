"""The edits that can be made to a study, each of which is one line of its journal.

Studies store their names and fields, so those never change. An edit refers to a beat by its
position, which still holds after a new analysis.

A description is stored in English, and later translated by its template. Words in quotes are then
taken for a user's and left alone, so a quoted title of ours is written “{title:}”, with a colon.
"""

from workstation.study.edits.base import Edit
from workstation.study.edits.beats import (
    DeleteBeats,
    InsertBeat,
    MarkReviewed,
    MergeTemplates,
    MoveBeat,
    Relabel,
    SetBeatType,
    SplitTemplate,
)
from workstation.study.edits.details import (
    AddMarks,
    CorrectGain,
    CorrectSkew,
    RemoveMark,
    RenameLead,
    SetHookUp,
    SetOrder,
    SetPatient,
    SetSettings,
)
from workstation.study.edits.episodes import ClearRange, MarkRange, MarkScanned
from workstation.study.edits.reanalysis import Reanalyze
from workstation.study.edits.report import (
    CaptionStrip,
    ChooseStrip,
    KeepMeasurement,
    KeepStrip,
    MoveStrip,
    RemoveMeasurement,
    RemoveStrip,
    SetConclusion,
)
from workstation.study.edits.rhythms import NameRange, SetRhythm
from workstation.study.edits.signing import (
    FinishReview,
    RecordNotification,
    RecordSending,
    Reopen,
    Sign,
)
from workstation.study.edits.verdicts import Confirm, Reject

__all__ = [
    "AddMarks",
    "CaptionStrip",
    "ChooseStrip",
    "ClearRange",
    "Confirm",
    "CorrectGain",
    "CorrectSkew",
    "DeleteBeats",
    "Edit",
    "FinishReview",
    "InsertBeat",
    "KeepMeasurement",
    "KeepStrip",
    "MarkRange",
    "MarkReviewed",
    "MarkScanned",
    "MergeTemplates",
    "MoveBeat",
    "MoveStrip",
    "NameRange",
    "Reanalyze",
    "RecordNotification",
    "RecordSending",
    "Reject",
    "Relabel",
    "RemoveMark",
    "RemoveMeasurement",
    "RemoveStrip",
    "RenameLead",
    "Reopen",
    "SetBeatType",
    "SetConclusion",
    "SetHookUp",
    "SetOrder",
    "SetPatient",
    "SetRhythm",
    "SetSettings",
    "Sign",
    "SplitTemplate",
]
