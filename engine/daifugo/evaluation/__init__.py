"""Judging Daifugo's moves: the policies, playouts, and inference of the hidden hands."""
