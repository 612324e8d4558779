"""The paper's own proof for its game T: a table of 144 states."""
