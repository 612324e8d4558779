"""The search for a proof of the count over a whole range of a demand or a parameter."""
