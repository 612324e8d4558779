"""What follows from a game's equilibria: payments, decisions, fitness and the optimum."""
