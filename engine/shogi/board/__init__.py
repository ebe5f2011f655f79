"""The search's shogi board: attacks, move generation, static exchange and endings."""
