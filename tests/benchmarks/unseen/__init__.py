"""Accuracy on the fifth of the training patients that no model is fitted to."""
