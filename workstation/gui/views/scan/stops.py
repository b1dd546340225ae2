"""Where a scan stops by itself."""

from collections.abc import Collection, Iterable
from enum import Enum

import numpy as np

from workstation.analysis import Beats, Label
from workstation.gui.views.scan.reel import Reel
from workstation.language import Text
from workstation.study import Findings


class Criterion(Enum):
    VENTRICULAR = "V"
    SUPRAVENTRICULAR = "S"
    RUN = Text("Run", context="stop the scan on")
    PAUSE = Text("Pause")
    RATE = Text("Rate", context="stop the scan on")
    NEW_SHAPE = Text("New shape")


class Stops:
    """The reason, if any, to stop on each sweep of one reel."""

    def __init__(
        self,
        reel: Reel,
        beats: Beats,
        findings: Findings,
        criteria: Collection[Criterion],
        shapes_seen: set[int],
        *,
        whole_recording: bool,
    ) -> None:
        self._reel, self._beats, self._criteria = reel, beats, criteria
        self._shapes_seen = shapes_seen
        self._whole_recording = whole_recording
        self._reasons: dict[int, str] = {}
        if Criterion.RATE in criteria:
            self._add(
                Text("Bradycardia"), (episode.span.start for episode in findings.bradycardias)
            )
            self._add(
                Text("Tachycardia"), (episode.span.start for episode in findings.tachycardias)
            )
        if Criterion.RUN in criteria:
            self._add(
                Text("{letter} run", context="name of a place", letter="S"),
                (run.span.start for run in findings.supraventricular_runs),
            )
            self._add(
                Text("{letter} run", context="name of a place", letter="V"),
                (run.span.start for run in findings.ventricular_runs),
            )
        if Criterion.PAUSE in criteria:
            self._add(Text("Pause"), (pause.span.start for pause in findings.pauses))
        # These have no beats to superimpose, and are too grave to pass in a blur.
        self._add(
            Text("Asystole or signal loss"), (span.start for span in findings.doubtful_asystoles)
        )
        self._add(Text("Ventricular fibrillation"), (span.start for span in findings.vf))

    def reason(self, index: int) -> str:
        """Why to stop on this sweep, or "". Call it once a sweep, as it notes the shape as seen."""
        row, label = int(self._reel.row[index]), int(self._reel.label[index])
        shape = int(self._beats.template[row]) if row >= 0 else None
        new = shape is not None and len(self._shapes_seen) > 0 and shape not in self._shapes_seen
        if shape is not None:
            self._shapes_seen.add(shape)
        if index in self._reasons:
            return self._reasons[index]
        if label == Label.VENTRICULAR and Criterion.VENTRICULAR in self._criteria:
            return Text("Ventricular beat")
        if label == Label.SUPRAVENTRICULAR and Criterion.SUPRAVENTRICULAR in self._criteria:
            return Text("Supraventricular beat")
        return Criterion.NEW_SHAPE.value if new and Criterion.NEW_SHAPE in self._criteria else ""

    def _add(self, reason: str, starts: Iterable[int]) -> None:
        """Stop at these positions. In a scan of one class or template, only on its own beats."""
        at, positions = np.fromiter(starts, np.int64), self._reel.position
        indices = np.minimum(np.searchsorted(positions, at), len(positions) - 1)
        if not self._whole_recording:
            indices = indices[positions[indices] == at]
        self._reasons |= dict.fromkeys(indices.tolist(), reason)
