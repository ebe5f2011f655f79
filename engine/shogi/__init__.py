"""Shogi: rules, move ratings, evaluation, mate search and the player."""
