"""What the writers share, and the writer of the OPM."""
