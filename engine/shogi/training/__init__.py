"""Training shogi's NNUE, king-piece tables and move ratings."""
