"""Step two: the families of beats in the whole recording, and where each comes from."""
