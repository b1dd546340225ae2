"""PhysioNet's WFDB records and annotation files.

They are read and written here, not through the wfdb package, which the tests use as the
reference. That package parses the header again for every window, takes several times as long over
a day, fails on a record that is cut short, and follows a header wherever it points. Its `rdann`
takes an annotation file that is cut short for a whole one, and never returns from some comments.
"""

# stays English: these words are written into files

SIMULATED_COMMENT = "Simulated recording"
ALL_ECG_COMMENT = "Every signal is an ECG lead"
MARKS_EXTENSION = "mrk"
DEFAULT_FRAME_RATE_HZ = 250.0  # header(5)
DEFAULT_COUNTS_PER_MV = 200.0
"""What WFDB assumes of a signal whose gain is 0, which means uncalibrated."""
