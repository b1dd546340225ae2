"""The usual voltage range of each lead, from which a widget takes its automatic gain."""

import numpy as np

from workstation.arrays import Floats
from workstation.gui.session.session import Session
from workstation.recall import Recall
from workstation.recording import RecordingError
from workstation.study import lanes


def usual_reach_mv(session: Session, recall: Recall) -> Floats:
    signal, spikes = session.recording.signal, session.study.analysis.measurements.spikes
    try:
        return recall.of("usual", lanes.usual_reach_mv, signal, spikes, session.display_filter)
    except RecordingError:  # the widget says so when it comes to read its own samples
        return lanes.usual_of(np.empty((0, len(signal.leads), 2)))
