"""Trains the network that finds blurred pacemaker spikes."""
