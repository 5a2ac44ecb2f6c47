"""The demo: a simulated fleet and its messages."""
