"""The theme, small controls and drawing primitives."""
