"""EDF, EDF+ and BDF files.

They are read and written here, with edfio as the tests' reference. It cannot serve for a Holter
recording: it holds a BDF file, and any file that it writes, whole in memory, and it closes up the
gaps of EDF+D.
"""

# stays English: these words are written into files

# Facts that EDF has no field for. An export writes them as text, and the reader knows them again.
EXPORTED_TRANSDUCER = "ECG electrodes; -32768 = no sample"
GAP_NOTE = "No signal recorded"
SAMPLE_COUNT = "N="  # without the gap that fills the last data record up
SIMULATED = "Simulated_recording"
TIME_UNKNOWN = "Start_time_unknown"
