"""Figures, for `plot`, `draw` and the report alike."""
