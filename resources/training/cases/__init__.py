"""ECG with what is known of it: recorded, or rebuilt from recorded waves."""
