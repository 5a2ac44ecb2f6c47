"""The Orbit Comprehensive Message of CCSDS 502.0."""
