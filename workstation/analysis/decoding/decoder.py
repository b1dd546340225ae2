"""From the patient's true beats to rhythms and labels."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, log_softmax

from workstation.analysis.beats import NO_SHAPE, Beats, Label
from workstation.analysis.classes import Origin, Rhythm
from workstation.analysis.columnwise import by_blocks, running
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
from workstation.analysis.perception.shapes import QRS, in_millivolts
from workstation.arrays import Floats, Integers, Mask, Positions, nearest_rows
from workstation.recording.spans import Span

_CONTEXT = 440  # beats: all that the network and its features can see
_RULED_OUT = -100.0
_MIN_FAMILY = 5
_BEYOND_NOISE = 0.8  # noise alone seldom makes the detector more certain
_LONGEST_PR_S = 0.5
_HIDDEN_BY_BROAD_BEAT_S, _NEAR_S = (-0.6, 0.3), 1.0
_HIDING_LEVEL = 0.08  # root mean square, in QRS heights
_BEATS_SAMPLED, _MOMENTS_SMOOTHED = 2000, 7


@dataclass(frozen=True)
class Decoded:
    """Beats and rhythms still run through VF and noise."""

    beats: Beats
    may_be_paced: Mask
    rhythms: tuple[Episode, ...]
    lone_p_waves: Positions
    fibrillation: tuple[Episode, ...]
    noise: tuple[Span, ...]
    """Where no heart is to be seen."""
    loud_noise: tuple[Span, ...]
    """Those parts of it that would hide this patient's QRS. Anything fainter may be asystole."""


def decode(
    model: Model, seen: Perception, patient: Patient | None, gaps: tuple[Span, ...], workers: int
) -> Decoded:
    if patient is None or not len(patient.beats):
        _, state = decoded(np.zeros(0), np.zeros((0, len(Rhythm))), np.zeros((2, 0)), seen.moments)
        return _without_beats(seen, state, gaps)
    own = patient.beats
    evidence = Evidence(own, seen.p_waves, patient.origin, patient.form)
    outputs = by_blocks(lambda rows: model(evidence.inputs(rows))[0], len(own), _CONTEXT, workers).T
    scores = _with_the_word(outputs[:, : len(Rhythm)], patient)
    template = np.where(own.distance < MEMBER_DISTANCE, own.family, NO_SHAPE)
    # Noise does not repeat a shape, and VF has no P waves.
    repeats = own.certainty * (np.bincount(template)[template] >= _MIN_FAMILY) * (template > 0)
    unmistakable = ((own.certainty - _BEYOND_NOISE) / (1 - _BEYOND_NOISE)).clip(0)
    plainness = np.stack(
        [repeats * evidence.conduction.p_probability, np.maximum(repeats, unmistakable)]
    )
    of_beats, of_moments = decoded(own.time_s, scores, plainness, seen.moments)

    rhythm = np.where(of_beats < VF, of_beats, Rhythm.SINUS)
    probabilities = np.exp(scores)
    ectopic = expit(outputs[:, -1] - outputs[:, -2])
    label, confidence = labelled(patient, rhythm, ectopic, probabilities)
    return replace(
        _without_beats(seen, of_moments, gaps),
        beats=Beats.at(seen.positions(own.time_s), label, template, confidence),
        may_be_paced=patient.may_be_paced,
        rhythms=tuple(rhythm_episodes(seen, own, rhythm, probabilities, evidence.conduction)),
        lone_p_waves=seen.positions(_plainly_lone_s(_lone_s(seen), patient, rhythm)),
    )


def _without_beats(seen: Perception, state: Integers, gaps: tuple[Span, ...]) -> Decoded:
    is_noise = state == NOISE
    noise, loud = (
        tuple(span for span, _ in spans_of_moments(seen, chosen))
        for chosen in (is_noise, is_noise & _is_loud(seen, is_noise))
    )
    lone = seen.positions(_lone_s(seen))
    fibrillation = tuple(vf_episodes(seen, state, gaps))
    return Decoded(Beats.at([]), np.zeros(0, dtype=bool), (), lone, fibrillation, noise, loud)


def _lone_s(seen: Perception) -> Floats:
    """The QRS of the last P wave may lie beyond the end."""
    waves, last_s = seen.p_waves, seen.sample_count / seen.sampling_rate_hz - _LONGEST_PR_S
    return waves.time_s[(waves.lone > SURE) & (waves.time_s < last_s)]


def _plainly_lone_s(lone_s: Floats, patient: Patient, rhythm: Integers) -> Floats:
    """The network also expects P waves within ventricular beats, where nobody could check them."""
    beats_s = patient.beats.time_s
    is_broad = patient.origin[:, Origin.CONDUCTED] < 0.5
    first, last = (np.searchsorted(beats_s[is_broad], lone_s + s) for s in _HIDDEN_BY_BROAD_BEAT_S)
    in_af = np.isin(rhythm[nearest_rows(beats_s, lone_s)], (Rhythm.AF, Rhythm.FLUTTER))
    is_near = np.abs(beats_s[nearest_rows(beats_s, lone_s)] - lone_s) < _NEAR_S
    return np.asarray(lone_s[(first == last) & ~(in_af & is_near)])


def _is_loud(seen: Perception, is_noise: Mask) -> Mask:
    """In every lead, against the height of its QRS."""
    beats = seen.beats
    if not (len(beats) and is_noise.any()):
        return is_noise
    clear = beats.shape[~is_noise[nearest_rows(seen.moments.time_s, beats.time_s)]]
    if not len(clear):
        return is_noise
    qrs = in_millivolts(clear[:: len(clear) // _BEATS_SAMPLED + 1])[..., QRS]
    loudness = seen.moments.level_mv / np.median(np.ptp(qrs, axis=2), axis=0).clip(1e-3)
    return running(loudness.min(axis=1).clip(max=1), 0.5, _MOMENTS_SMOOTHED) > _HIDING_LEVEL


def _with_the_word(scores: Floats, patient: Patient) -> Floats:
    """A beat that the operator calls N is in no run, be it supraventricular or ventricular."""
    runs = [Rhythm.SVT, Rhythm.JUNCTIONAL, Rhythm.VENTRICULAR, Rhythm.PACED]
    scores[np.ix_(patient.told == Label.NORMAL, runs)] = _RULED_OUT
    return np.asarray(log_softmax(scores, axis=1))
