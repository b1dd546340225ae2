"""Finds the beats in one chunk of conditioned ECG."""
