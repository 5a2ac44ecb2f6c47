"""The files of the IERS: leap seconds and Earth orientation."""
