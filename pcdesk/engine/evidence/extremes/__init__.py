"""The least and the greatest 2D Pc in one focal element, which is a box of intervals."""
