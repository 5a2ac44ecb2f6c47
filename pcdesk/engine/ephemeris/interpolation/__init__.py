"""The parts of interpolation: smooth arcs, and the states and covariances along them."""
