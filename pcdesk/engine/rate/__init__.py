"""Collision rate: peak overlap, 2D-Nc, 3D-Nc and the choice of a valid method."""
