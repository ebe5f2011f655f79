"""Training a small convolutional network to say what a larger one, its teacher, says."""
