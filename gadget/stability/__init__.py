"""Whether the players return to an equilibrium after a nudge. docs/stability.md has the proofs."""
