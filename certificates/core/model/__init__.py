"""The checker's own reading of a game, its costs, and its independent parts."""
