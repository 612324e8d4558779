"""The search on totals: the gap inequality narrows a case, and only steep edges are split."""
