"""One equilibrium of any network: found in floats, with a gap that is proved exactly."""
