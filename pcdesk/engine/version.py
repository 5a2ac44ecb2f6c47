"""The product's version. Cached results and compiled kernels are keyed by it."""

VERSION = "1.5.0"
