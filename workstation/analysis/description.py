"""What the evaluation report discloses about the engine's treatment of the signal."""

from workstation.analysis.perception.chunks import CHUNK_S
from workstation.analysis.perception.conditioning import (
    BASELINE_CUTOFF_HZ,
    LOW_PASS_HZ,
    WORKING_RATE_HZ,
)
from workstation.language import Text

PREPROCESSING = (
    Text(
        "Every ECG lead of the record is used, each weighted from moment to moment by its quality."
    ),
    Text(
        "Pacemaker spikes, calibration pulses, and missing, constant or railed samples are bridged."
    ),
    Text(
        "For beats and rhythms the signal is resampled to {rate_hz} Hz and limited to "
        "{low_hz:g} to {high_hz:g} Hz by filters without delay, alike in all leads. ST "
        "and intervals are measured on the signal as recorded.",
        rate_hz=WORKING_RATE_HZ,
        low_hz=BASELINE_CUTOFF_HZ,
        high_hz=LOW_PASS_HZ,
    ),
    Text(
        "The record is analysed in pieces of about {minutes} minutes. The patient's usual "
        "beat is learned from the whole of each piece, so labels are given from the "
        "first second, and later signal can bear on an earlier label.",
        minutes=CHUNK_S // 60,
    ),
)
