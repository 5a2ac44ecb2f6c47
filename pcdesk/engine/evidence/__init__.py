"""Dempster-Shafer: how far a series of messages can be trusted. Start at weigh.py."""
