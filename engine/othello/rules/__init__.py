"""Othello's rules in plain Python."""
