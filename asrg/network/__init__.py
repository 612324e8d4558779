"""A game's edges and players, and the routes that the players can take."""
