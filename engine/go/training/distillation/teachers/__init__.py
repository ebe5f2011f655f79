"""Two ways to run a model file on a batch of positions. They give the same labels."""
