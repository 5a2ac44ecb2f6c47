"""Pc by sampling both orbits. `estimate_pc` in estimate.py is the way in."""
