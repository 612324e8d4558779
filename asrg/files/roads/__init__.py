"""Road networks and their trips, in the formats of transport research."""
