"""The simulated patient: a three-lead recording, and the truth about it."""

from dataclasses import dataclass, replace

import numpy as np

from workstation.analysis.beats import Beats
from workstation.recording import PatientMark, Signal, Span
from workstation.simulation.conduction import Heart
from workstation.simulation.heartbeats import BeatKind, Heartbeats
from workstation.simulation.overlays import Overlay, OverlayKind
from workstation.simulation.rendering import SAMPLING_RATE_HZ, render
from workstation.simulation.script import DAY_S, SHORT_S, Feature, Scene, scenes
from workstation.simulation.sinus_node import STEP_S, plateau, sinus_rr_s

ST_DEPRESSION_UV = -220.0
"""The depth of the ST episode at its deepest, in V5."""
LOOSE_LEAD = 1

_REACTION_S = 6.0  # from the onset of a symptom to the press of the button
_OVERLAYS = {
    Feature.CALIBRATION: OverlayKind.CALIBRATION,
    Feature.AF: OverlayKind.F_WAVES,
    Feature.MUSCLE_NOISE: OverlayKind.MUSCLE_NOISE,
    Feature.MOTION_NOISE: OverlayKind.MOTION_NOISE,
    Feature.LOOSE_LEAD: OverlayKind.LOOSE_LEAD,
}


@dataclass(frozen=True)
class Truth:
    """What the simulated recording really holds, to test an analysis against."""

    beats: Beats
    events: tuple[tuple[Feature, Span], ...]
    """An arrhythmia runs from its first abnormal beat to its last, a pause from beat to beat."""
    marks: tuple[PatientMark, ...]

    def spans(self, feature: Feature) -> tuple[Span, ...]:
        return tuple(span for shown, span in self.events if shown is feature)


def simulate(duration_s: float = DAY_S, seed: int = 1) -> tuple[Signal, Truth]:
    """The simulated patient's signal, and the truth about it.

    From `SHORT_S` up it holds every feature. A shorter one is the start of that.
    """
    heartbeats, played = _play(max(duration_s, SHORT_S), seed)
    overlays = [overlay for scene in played for overlay in _overlays(scene)]
    signal = render(heartbeats, duration_s, overlays=overlays, seed=seed)
    end = signal.sample_count
    beats = heartbeats.as_beats(SAMPLING_RATE_HZ)
    events = tuple(
        (scene.feature, Span(_position(scene.start_s), min(_position(scene.stop_s), end)))
        for scene in played
        if scene.start_s < duration_s
    )
    marks = tuple(
        PatientMark(position, scene.diary)
        for scene in played
        if scene.diary and (position := _position(_noticed_s(scene))) < end
    )
    return signal, Truth(beats[beats.position < end], events, marks)


def _position(time_s: float) -> int:
    return round(time_s * SAMPLING_RATE_HZ)


def _noticed_s(scene: Scene) -> float:
    gradual = scene.feature is Feature.ST_DEPRESSION
    return scene.start_s + (0.4 * scene.duration_s if gradual else _REACTION_S)


def _play(duration_s: float, seed: int) -> tuple[Heartbeats, list[Scene]]:
    """The beats, and the scenes with the times at which they really took place."""
    script = scenes(duration_s)
    rr_s = sinus_rr_s(duration_s, script, seed)
    heart = Heart(rr_s, first_beat_s=script[0].stop_s + 0.6, seed=seed)
    played = []
    for scene in script:
        start_s, stop_s = heart.play(scene) if heart.plays(scene) else (scene.start_s, scene.stop_s)
        played.append(replace(scene, start_s=start_s, duration_s=stop_s - start_s))
    heart.beat_until(duration_s)

    time_s, kind = np.array(heart.time_s), np.array(heart.kind)
    sinus_pr_ms = 118 + 52 * np.interp(time_s, np.arange(len(rr_s)) * STEP_S, rr_s)
    pr_ms = np.where(kind == BeatKind.ATRIAL, 135, sinus_pr_ms)
    depression = next(scene for scene in script if scene.feature is Feature.ST_DEPRESSION)
    st_uv = ST_DEPRESSION_UV * plateau(time_s, depression, 0.3 * depression.duration_s)
    return Heartbeats.at(time_s, kind, pr_ms, st_uv=st_uv), played


def _overlays(scene: Scene) -> list[Overlay]:
    if scene.feature is Feature.EXERCISE:
        walking = (OverlayKind.MUSCLE_NOISE, OverlayKind.MOTION_NOISE)
        return [Overlay(kind, scene.start_s, scene.stop_s, size=0.2) for kind in walking]
    if scene.feature not in _OVERLAYS:
        return []
    leads = (LOOSE_LEAD,) if scene.feature is Feature.LOOSE_LEAD else None
    return [Overlay(_OVERLAYS[scene.feature], scene.start_s, scene.stop_s, leads=leads)]
