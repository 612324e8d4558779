"""Whether one given flow is an equilibrium."""
