"""Ephemerides that are plain tables, outside the CCSDS standards."""
