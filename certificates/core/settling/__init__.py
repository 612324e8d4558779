"""What all equilibria of a game with gentle costs share, proved from one flow near them."""
