"""Daifugo's exact results: forced wins, and the endgame of the last two players."""
