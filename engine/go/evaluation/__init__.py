"""Judging Go's moves and positions: priors, the network, playouts and ownership."""
