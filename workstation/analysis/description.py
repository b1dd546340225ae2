"""What the evaluation report discloses about the engine's treatment of the signal."""

from workstation.analysis.perception.chunks import CHUNK_S
from workstation.analysis.perception.conditioning import (
    BASELINE_CUTOFF_HZ,
    LOW_PASS_HZ,
    WORKING_RATE_HZ,
)

PREPROCESSING = (
    "Every ECG lead of the record is used, each weighted from moment to moment by its quality.",
    "Pacemaker spikes, calibration pulses, and missing, constant or railed samples are bridged.",
    f"For beats and rhythms the signal is resampled to {WORKING_RATE_HZ} Hz and limited to "
    f"{BASELINE_CUTOFF_HZ:g} to {LOW_PASS_HZ:g} Hz by filters without delay, alike in all leads. "
    "ST and intervals are measured on the signal as recorded.",
    f"The record is analysed in pieces of about {CHUNK_S // 60} minutes. The patient's usual beat "
    "is learned from the whole of each piece, so labels are given from the first second, and "
    "later signal can bear on an earlier label.",
)
