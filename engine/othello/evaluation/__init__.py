"""Judging Othello's moves and positions: patterns, a shallow alpha-beta, priors and rewards."""
