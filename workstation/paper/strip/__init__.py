"""ECG strips on a millimetre grid (EC38 4.2.8 and 4.2.15.7)."""
