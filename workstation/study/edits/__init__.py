"""The commands of the journal. Studies store their names and fields, so those never change.

They name beats by position, which outlives a new analysis.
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
