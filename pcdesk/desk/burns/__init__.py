"""Planning a burn for an event, and exporting it."""
