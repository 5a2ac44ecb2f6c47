"""Mean elements for SGP4: TLE and OMM."""
