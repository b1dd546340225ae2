"""A stand-in for the engine's `reinterpret`, and a patient whose wide beats it takes for V or Q."""

from dataclasses import replace

import numpy as np

from tests.study.building import analysis_of, beats_of
from workstation.analysis import Episode, EpisodeKind, Label, Pacemaker
from workstation.analysis.perception.columns import Perception
from workstation.recording import Span

WIDE = 2
AF = Episode(EpisodeKind.ATRIAL_FIBRILLATION, Span(10_000, 60_000), 0.9)


class Unread(Perception):
    """Only the engine reads a perception, so an empty one serves a study that is not stored."""

    def __init__(self):
        pass


def perceived(letters="NNNV" * 20, episodes=(), **more):
    """Its V and Q beats have the wide shape. Those of its second half have a shape of their own."""
    beats = beats_of(letters)
    wide = np.isin(beats.label, [Label.VENTRICULAR, Label.UNCLASSIFIED])
    shape = np.where(wide, WIDE + (np.arange(len(beats)) >= len(beats) // 2), 1).astype(np.int32)
    analysis = analysis_of(replace(beats, template=shape), episodes)
    return replace(analysis, **{"perception": Unread(), **more})


def reinterpret(analysis, known, pacemaker):
    """All wide beats follow the word on any of them. If they are N, there is AF too."""
    beats = analysis.beats
    wide = beats.template >= WIDE
    said = known.label[np.isin(known.position, beats.position[wide])]
    answers = {Pacemaker.YES: Label.PACED, Pacemaker.NO: Label.NORMAL}
    label = answers.get(pacemaker, np.bincount(said).argmax() if len(said) else Label.VENTRICULAR)
    return replace(
        analysis,
        settings=replace(analysis.settings, pacemaker=pacemaker),
        beats=replace(beats, label=np.where(wide, label, beats.label).astype(np.uint8)),
        episodes=(AF,) if label == Label.NORMAL else (),
        lone_p_waves=(70_000,) if label == Label.NORMAL else (),
        maybe_paced=(),
    )


def of_shape(study, shape):
    return study.review.beats.position[study.review.beats.template == shape]
