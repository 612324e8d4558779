"""Whether a game has an equilibrium in which nobody pays more than the bound."""
