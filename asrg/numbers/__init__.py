"""Exact numbers: rationals, polynomials, their roots, and reals that compare exactly."""
