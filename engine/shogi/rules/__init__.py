"""Shogi's rules in plain Python: pieces, positions, and their notation."""
