"""The inner loops, in the subset of Python that numba compiles. They allocate nothing."""
