"""An edge's cost function: reading it, evaluating it and testing its shape."""
