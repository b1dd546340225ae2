from workstation.recording.wfdb import MARKS_EXTENSION, SIMULATED_COMMENT

__all__ = ["MARKS_EXTENSION", "SIMULATED_COMMENT"]
