"""Finds the complexes of a wide, fast rhythm, for a range that the operator renames from VF."""

import numpy as np

from workstation.analysis import Label
from workstation.arrays import Floats, Positions
from workstation.recording import Signal, Span
from workstation.recording.spans import shared
from workstation.study.edits.rhythms import LABEL_OF_RHYTHM, hidden_within
from workstation.study.findings import RhythmKind
from workstation.study.study import Study

# A wide complex is one swing in this band, which leaves out its notches and the baseline.
# The figures were chosen on the flutter and VT of the training records.
_BAND_HZ = (1.0, 8.0)
_CLOSEST_S = 0.14
_MARGIN_S, _AROUND_S = 1.0, 1.5
_LEAST_SHARE = 0.15  # of the swing of the waves around it


def complexes_for(span: Span, kind: RhythmKind, study: Study) -> Positions:
    """The beats for `SetRhythm`. Peaks in artefact count only for a ventricular rhythm."""
    hidden = hidden_within(span, kind, study.review)
    if kind in (RhythmKind.VF, RhythmKind.UNREADABLE):
        hidden = ()
    elif LABEL_OF_RHYTHM.get(kind) is not Label.VENTRICULAR:
        hidden = shared(hidden, study.findings.vf)
    found = [find_complexes(study.signal, part) for part in hidden]
    return np.concatenate([np.empty(0, np.int64), *found])


def find_complexes(signal: Signal, span: Span) -> Positions:
    """The peaks in the lead that swings most. The operator sees them, and can correct them."""
    # Slow to import, and seldom needed.
    from scipy.ndimage import maximum_filter1d, minimum_filter1d
    from scipy.signal import butter, find_peaks, sosfiltfilt

    rate_hz = signal.sampling_rate_hz
    margin, around = round(_MARGIN_S * rate_hz), round(_AROUND_S * rate_hz)
    start, stop = max(span.start - margin, 0), min(span.stop + margin, signal.sample_count)
    band = butter(2, _BAND_HZ, "bandpass", fs=rate_hz, output="sos")
    leads: Floats = sosfiltfilt(band, np.nan_to_num(signal.read(start, stop)), padlen=0)
    lead = leads[leads.std(axis=1).argmax()]
    lead *= 1 if (lead**3).sum() >= 0 else -1
    swing = maximum_filter1d(lead, around) - minimum_filter1d(lead, around)
    peaks, _ = find_peaks(
        lead,
        distance=_CLOSEST_S * rate_hz,
        prominence=_LEAST_SHARE * swing,
        wlen=around,
    )
    found = np.asarray(peaks + start, dtype=np.int64)
    return found[(found >= span.start) & (found < span.stop)]
