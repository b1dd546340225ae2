"""The one colour of each class, on screen and on paper.

The hues follow Okabe and Ito's palette for colour-blind eyes, made darker or lighter until they
read as text on each background. A colour never stands alone: its letter or name goes with it.
"""

from dataclasses import dataclass

from workstation.analysis import EpisodeKind, Label


@dataclass(frozen=True)
class Colour:
    """As `#rrggbb`. Paper uses `light`."""

    light: str
    dark: str


LABEL_COLOURS = {
    Label.NORMAL: Colour("#1f2933", "#e4e9ee"),
    Label.SUPRAVENTRICULAR: Colour("#0067c5", "#56b4f5"),
    Label.VENTRICULAR: Colour("#c93c00", "#ff7a3d"),
    Label.FUSION: Colour("#7d1f7a", "#d466b8"),
    Label.PACED: Colour("#00785c", "#2fbf9b"),
    Label.UNCLASSIFIED: Colour("#9c8a4a", "#f0e442"),
    Label.ARTEFACT: Colour("#8590a2", "#6f7985"),
}

EPISODE_COLOURS = {
    EpisodeKind.ATRIAL_FIBRILLATION: Colour("#5b4bc4", "#a79bff"),
    EpisodeKind.ATRIAL_FLUTTER: Colour("#00808f", "#4fd0dd"),
    EpisodeKind.VENTRICULAR_FIBRILLATION: Colour("#a8071a", "#ff5c6c"),
    EpisodeKind.UNREADABLE: LABEL_COLOURS[Label.ARTEFACT],
    EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS: Colour("#9a5b00", "#f2b24d"),
    EpisodeKind.SECOND_DEGREE_BLOCK: Colour("#a3348f", "#f08fdc"),
    EpisodeKind.COMPLETE_BLOCK: Colour("#a8071a", "#ff5c6c"),
    EpisodeKind.JUNCTIONAL: Colour("#4d7000", "#b0d959"),
}

PAUSE_COLOUR = EPISODE_COLOURS[EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS]
PATIENT_MARK_COLOUR = Colour("#0b3a66", "#9fd0ff")
NAMED_RANGE_COLOUR = Colour("#7a4a2b", "#d9ab8a")
MEASUREMENT_COLOUR = Colour("#5a2d91", "#c9a8f5")
P_WAVE_COLOUR = Colour("#b0247a", "#f58fcb")

# Paper is always white, so its own colours have no dark form.
INK = "#1f2933"
MUTED = "#5c6773"
ACCENT = "#14456e"
ALERT = "#a8071a"
ALERT_WASH = "#fcefee"
RULE = "#c5ccd3"
WASH = "#f1f4f7"
WHITE = "#ffffff"
GAP = "#d3d8de"
TRACE = "#000000"
CALIBRATION = "#101418"
PACEMAKER = "#004d3b"
GRID_MINOR = "#efbcb8"
GRID_MAJOR = "#d9827c"
