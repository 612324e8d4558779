"""The gap inequality, which refutes and narrows cases without choosing which edges are used."""
