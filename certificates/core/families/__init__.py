"""The number of equilibria of every game in a family that depends affinely on one number t."""
