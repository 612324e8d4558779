"""Exact algebra: Groebner bases, elimination, linear programs and lattice reduction."""
