"""Screens one satellite against catalogues of element sets and folders of ephemerides."""
