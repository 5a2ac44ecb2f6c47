"""The decision practices and the action, scored on events whose outcome is known."""
