"""The operator's settings, the levels, and how numbers and times are written."""
