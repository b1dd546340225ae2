"""Labels beats from their shape, P wave and timing, each relative to the patient's own."""
