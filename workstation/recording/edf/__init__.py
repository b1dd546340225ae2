"""EDF, EDF+ and BDF files.

They are read and written here, with edfio as the tests' reference. It cannot serve for a Holter
recording: it holds a BDF file, and any file that it writes, whole in memory, and it closes up the
gaps of EDF+D.
"""

MISSING = -32768
MISSING_NOTICE = f"{MISSING} = no sample"
"""EDF cannot say that a sample is missing, so an export says this in its transducer fields."""
GAP_NOTE = "No signal recorded"
"""The annotation that shows other programs where an export has a gap."""
SIMULATED_EQUIPMENT = "Simulated_recording"
