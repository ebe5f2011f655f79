"""Daifugo against a person: the cards as text, the game, and the saved series."""
