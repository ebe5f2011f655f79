"""What runs only in training: optimizers and trainers over feature arrays. They name no game."""
