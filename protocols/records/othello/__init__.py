"""Othello's records: GGF, WTHOR, transcripts and OBF problems. `read` takes any game."""
