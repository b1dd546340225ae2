"""What happens to the simulated patient, and when."""

from dataclasses import dataclass
from datetime import time
from enum import Enum, auto

import numpy as np

DAY_S = 86_400
SHORT_S = 1_200
"""The shortest recording that holds every feature."""
START_TIME = time(8)


class Feature(Enum):
    CALIBRATION = auto()
    COUPLET = auto()
    BIGEMINY = auto()
    TRIGEMINY = auto()
    VT = auto()
    SVT = auto()
    AF = auto()
    PAUSE = auto()
    BRADYCARDIA = auto()
    EXERCISE = auto()
    ST_DEPRESSION = auto()
    MUSCLE_NOISE = auto()
    MOTION_NOISE = auto()
    LOOSE_LEAD = auto()


@dataclass(frozen=True)
class Scene:
    """One feature of the simulated recording, at its time."""

    feature: Feature
    start_s: float
    duration_s: float
    diary: str = ""
    """What the patient notes on pressing the event button."""

    @property
    def stop_s(self) -> float:
        return self.start_s + self.duration_s


# Feature; time of day and seconds in the full day; start and seconds in the short version; diary.
# stays English: the diary is written into the record, as a patient's own words
_SCRIPT = (
    (Feature.CALIBRATION, time(8), 8, 0, 8, ""),
    (Feature.COUPLET, time(9, 12), 0, 40, 0, ""),
    (Feature.BIGEMINY, time(10, 5), 95, 60, 20, "Skipped beats"),
    (Feature.MUSCLE_NOISE, time(11, 20), 150, 95, 20, ""),
    (Feature.SVT, time(12, 41), 14, 130, 6, "Fluttering in the chest"),
    (Feature.TRIGEMINY, time(13, 30), 60, 155, 20, ""),
    (Feature.MOTION_NOISE, time(14, 15), 90, 190, 20, ""),
    (Feature.COUPLET, time(15, 2), 0, 225, 0, ""),
    (Feature.VT, time(16, 24), 3, 245, 3, "Dizzy"),
    (Feature.EXERCISE, time(17, 30), 1080, 300, 240, ""),
    (Feature.ST_DEPRESSION, time(17, 35), 660, 350, 180, "Chest tightness, walking uphill"),
    (Feature.LOOSE_LEAD, time(19, 10), 720, 580, 40, ""),
    (Feature.COUPLET, time(20, 18), 0, 635, 0, ""),
    (Feature.AF, time(21, 7), 2820, 670, 180, "Palpitations"),
    (Feature.BRADYCARDIA, time(3, 10), 420, 930, 70, ""),
    (Feature.PAUSE, time(4, 2), 3.2, 1040, 3.2, ""),
    (Feature.MUSCLE_NOISE, time(7, 5), 120, 1150, 10, ""),
)


def elapsed_s(time_of_day: time) -> float:
    minutes = (time_of_day.hour - START_TIME.hour) * 60 + time_of_day.minute - START_TIME.minute
    return minutes * 60 % DAY_S


def scenes(duration_s: float) -> tuple[Scene, ...]:
    """The day's scenes, drawn closer together and shortened to fit a shorter recording."""

    def fitted(short: float, day: float) -> float:
        return float(np.interp(duration_s, [SHORT_S, DAY_S], [short, day]))

    return tuple(
        Scene(feature, fitted(short_start_s, elapsed_s(at)), fitted(short_s, day_s), diary)
        for feature, at, day_s, short_start_s, short_s, diary in _SCRIPT
    )
