"""Pictures, reports, import and export for gapfield."""

__version__ = "0.1.0"
