"""The least total cost of a game, with evidence for the checker. docs/anarchy.md has the method."""
