"""Daifugo's rules: cards, moves, its one compiled board, and a series of games."""
