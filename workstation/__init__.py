"""A desktop workstation for ambulatory (Holter) ECG."""

__version__ = "0.2.0"
