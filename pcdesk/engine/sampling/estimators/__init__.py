"""The ways to draw samples. Each has a `draw` that gives the totals of one block of them."""
