"""Training Daifugo's policy by reinforcement."""
