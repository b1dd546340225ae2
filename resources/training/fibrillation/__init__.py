"""Trains the network that tells VF from beats, noise and a flat line."""
