"""The paper's two algorithms for parallel links."""
