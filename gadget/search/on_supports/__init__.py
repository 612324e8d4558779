"""The search on supports, for what the gap inequality leaves: ties, shared kinks and continua."""
