"""Step one: what can be seen in a chunk of samples, knowing nothing of the rest."""
