"""Training Othello's evaluation and priors."""
