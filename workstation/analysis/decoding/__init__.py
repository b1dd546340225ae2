"""Step three: one rhythm at every moment, and each beat's label within it."""
