"""From the patient's true beats to rhythms and labels."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_softmax

from workstation.analysis.beats import NO_SHAPE, Beats, Label
from workstation.analysis.classes import Origin, Rhythm
from workstation.analysis.columnwise import by_blocks
from workstation.analysis.decoding.episodes import rhythm_episodes, spans_of_moments, vf_episodes
from workstation.analysis.decoding.evidence import Evidence
from workstation.analysis.decoding.labels import labelled
from workstation.analysis.decoding.states import NOISE, VF, decoded
from workstation.analysis.episodes import Episode
from workstation.analysis.models import Model
from workstation.analysis.patient.conduction import SURE
from workstation.analysis.patient.origins import Patient
from workstation.analysis.perception.columns import Perception
from workstation.analysis.perception.reading import MEMBER_DISTANCE
from workstation.arrays import Floats, Mask
from workstation.recording.spans import Span

_CONTEXT = 400  # beats: all that the network and its features can see
_RULED_OUT = -20.0


@dataclass(frozen=True)
class Decoded:
    """Beats and rhythms still run through VF and noise."""

    beats: Beats
    may_be_paced: Mask
    rhythms: tuple[Episode, ...]
    fibrillation: tuple[Episode, ...]
    noise: tuple[Span, ...]


def decode(
    model: Model, seen: Perception, patient: Patient | None, gaps: tuple[Span, ...]
) -> Decoded:
    if patient is None or not len(patient.beats):
        nothing = np.zeros(0)
        _, of_moments = decoded(nothing, np.zeros((0, len(Rhythm))), nothing, seen.moments)
        beats, may_be_paced, rhythms = Beats.at([]), nothing > 0, ()
    else:
        own = patient.beats
        evidence = Evidence(own, seen.p_waves, patient.origin, patient.form)
        outputs = by_blocks(lambda rows: model(evidence.inputs(rows))[0], len(own), _CONTEXT).T
        scores = _with_the_word(log_softmax(outputs[:, : len(Rhythm)], axis=1), patient)
        is_member = own.distance < MEMBER_DISTANCE
        is_plain = is_member & (own.family != NO_SHAPE)
        plainness = patient.origin[:, Origin.CONDUCTED] * own.certainty * is_plain
        state, of_moments = decoded(own.time_s, scores, plainness, seen.moments)
        rhythm = np.where(state < VF, state, Rhythm.SINUS)
        probability = np.exp(scores[np.arange(len(own)), rhythm])
        ectopic = expit(outputs[:, -1] - outputs[:, -2])
        label, confidence = labelled(patient, rhythm, ectopic, probability)
        template = np.where(is_member, own.family, NO_SHAPE)
        beats = Beats.at(seen.positions(own.time_s), label, template, confidence)
        may_be_paced = patient.may_be_paced
        rhythms = tuple(rhythm_episodes(seen, own, rhythm, probability, evidence.conduction))
    noise = tuple(span for span, _ in spans_of_moments(seen, of_moments == NOISE))
    return Decoded(beats, may_be_paced, rhythms, tuple(vf_episodes(seen, of_moments, gaps)), noise)


def lone_p_waves(seen: Perception) -> Floats:
    return seen.p_waves.time_s[seen.p_waves.lone > SURE]


def _with_the_word(scores: Floats, patient: Patient) -> Floats:
    """A beat that the operator calls N is in no run, be it supraventricular or ventricular."""
    runs = [Rhythm.SVT, Rhythm.JUNCTIONAL, Rhythm.VENTRICULAR, Rhythm.PACED]
    scores[np.ix_(patient.told == Label.NORMAL, runs)] = _RULED_OUT
    return np.asarray(log_softmax(scores, axis=1))
