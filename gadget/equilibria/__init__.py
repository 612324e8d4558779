"""Finding equilibria, and holding them exactly or within proved bounds."""
