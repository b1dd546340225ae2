"""Finds the beats and judges the signal in one chunk of about ten minutes, by itself.

The signal is first conditioned: filtered, and resampled to 125 Hz. A working sample is then 8 ms,
and a frame is 8 of them, or 64 ms. A lead is dead in a frame where it carries no signal at all. The
distance between two QRS shapes is about 1 less their correlation (`outline.distances`).
"""
