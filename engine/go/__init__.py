"""Go: rules, playouts, priors and the player that joins them to the search."""
