"""Choosing one equilibrium in each part so that every player stays within a budget."""
