"""Building blocks for the window. They know nothing of the database or the selection."""
