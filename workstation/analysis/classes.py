"""What the engine's networks choose among. The numbers are their output channels."""

from enum import IntEnum


class Origin(IntEnum):
    CONDUCTED = 0
    """Through the AV junction, however wide it comes out."""
    VENTRICULAR = 1
    FUSION = 2
    FALSE = 3
    """No beat at all."""
    PACED = 4
    """The network leaves this one to the evidence of spikes."""


class Rhythm(IntEnum):
    SINUS = 0
    AF = 1
    FLUTTER = 2
    SVT = 3
    JUNCTIONAL = 4
    SECOND_DEGREE_BLOCK = 5
    COMPLETE_BLOCK = 6
    VENTRICULAR = 7
    """VT or idioventricular rhythm: the rate tells which."""
    PACED = 8
