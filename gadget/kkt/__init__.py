"""A game's independent parts, and the equilibrium (KKT) conditions of each."""
