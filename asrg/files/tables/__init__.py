"""Tables of edges and of players, as spreadsheets save them and as people type them."""
