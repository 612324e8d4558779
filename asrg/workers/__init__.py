"""Long computations in other processes, so that a time limit can end them."""
