"""The checker's core: all the code that decides whether a statement is true."""
