"""Judging shogi's moves and positions: the NNUE, king-piece tables, ratings and playouts."""
