"""Finds atrial fibrillation and flutter, and ventricular fibrillation and flutter.

Evidence is gathered chunk by chunk, and turned into episodes once the whole recording is seen.
"""

from workstation.analysis.rhythm.activity import ACTIVITY_COLUMNS, atrial_activity
from workstation.analysis.rhythm.atrial import atrial_episodes
from workstation.analysis.rhythm.ventricular import ventricular_episodes, vf_evidence

__all__ = [
    "ACTIVITY_COLUMNS",
    "atrial_activity",
    "atrial_episodes",
    "ventricular_episodes",
    "vf_evidence",
]
