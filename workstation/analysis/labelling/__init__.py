"""Labels one chunk's beats from their shape, P wave and timing, each relative to the patient."""
