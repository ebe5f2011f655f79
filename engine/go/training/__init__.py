"""Training Go's priors, network and playout policy."""
