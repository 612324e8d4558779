"""Polynomials, their quotients and roots, and distances in graphs, all exact."""
