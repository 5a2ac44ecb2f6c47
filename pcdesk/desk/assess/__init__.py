"""An event's results, its assessment, alerts, and the ranked list."""
