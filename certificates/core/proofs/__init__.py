"""Listed equilibria, the cases of a proof, and the rules that act on them."""
