"""Othello: rules, pattern evaluation, priors, the endgame solver and the player."""
