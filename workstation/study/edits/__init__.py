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
    SplitTemplate,
)
from workstation.study.edits.details import (
    AddMarks,
    CorrectGain,
    CorrectSkew,
    RemoveMark,
    RenameLead,
    SetPatient,
    SetSettings,
)
from workstation.study.edits.episodes import ClearRange, MarkRange, MarkScanned
from workstation.study.edits.reanalysis import Reanalyze
from workstation.study.edits.report import (
    CaptionStrip,
    KeepStrip,
    MoveStrip,
    RemoveStrip,
    Reopen,
    SetConclusion,
    Sign,
)
from workstation.study.edits.verdicts import Confirm, Reject

__all__ = [
    "AddMarks",
    "CaptionStrip",
    "ClearRange",
    "Confirm",
    "CorrectGain",
    "CorrectSkew",
    "DeleteBeats",
    "Edit",
    "InsertBeat",
    "KeepStrip",
    "MarkRange",
    "MarkReviewed",
    "MarkScanned",
    "MergeTemplates",
    "MoveBeat",
    "MoveStrip",
    "Reanalyze",
    "Reject",
    "Relabel",
    "RemoveMark",
    "RemoveStrip",
    "RenameLead",
    "Reopen",
    "SetConclusion",
    "SetPatient",
    "SetSettings",
    "Sign",
    "SplitTemplate",
]
