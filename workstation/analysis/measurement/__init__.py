"""Measures the waveform: ST, intervals, pacemaker spikes, channel skew and calibration.

`measure` reads the signal once. The other functions derive findings from what it stored.
"""

from workstation.analysis.measurement.averages import StAverages
from workstation.analysis.measurement.calibration import LeadCalibration
from workstation.analysis.measurement.corrections import LeadCorrection, corrected_signal
from workstation.analysis.measurement.disclosure import ST_DISCLOSURE
from workstation.analysis.measurement.intervals import IntervalSeries, QtcFormula, interval_series
from workstation.analysis.measurement.lags import PairSkew
from workstation.analysis.measurement.pulses import Pulses, find_pulses
from workstation.analysis.measurement.skew import Skew, SkewStatus, assess_skew
from workstation.analysis.measurement.st_levels import StSeries, StSettings, st_series
from workstation.analysis.measurement.st_shifts import StEpisode, st_episodes
from workstation.analysis.measurement.survey import Measurements, measure

__all__ = [
    "ST_DISCLOSURE",
    "IntervalSeries",
    "LeadCalibration",
    "LeadCorrection",
    "Measurements",
    "PairSkew",
    "Pulses",
    "QtcFormula",
    "Skew",
    "SkewStatus",
    "StAverages",
    "StEpisode",
    "StSeries",
    "StSettings",
    "assess_skew",
    "corrected_signal",
    "find_pulses",
    "interval_series",
    "measure",
    "st_episodes",
    "st_series",
]
