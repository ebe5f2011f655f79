"""Go, shogi or Othello against a person: the game, and its saved record."""
