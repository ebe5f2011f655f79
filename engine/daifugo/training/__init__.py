"""Training Daifugo's policy."""
