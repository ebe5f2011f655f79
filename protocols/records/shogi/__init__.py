"""Shogi's records: CSA, KIF, USI lines, packed positions and problems. `read` takes any game."""
