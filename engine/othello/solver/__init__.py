"""Othello's exact endgame solver, and its table."""
