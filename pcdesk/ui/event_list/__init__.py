"""The list of events on the left of the window."""
