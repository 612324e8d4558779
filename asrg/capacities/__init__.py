"""Whether the capacities of a network can carry its demand."""
