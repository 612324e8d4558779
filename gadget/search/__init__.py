"""The audit: a search through cases until none is open."""
