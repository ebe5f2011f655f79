"""Reviewing a recorded game, and the ways of showing the result."""
