"""Go on a convolutional network in KataGo's format: its file, its inputs, and the game on it."""
