"""A convolutional network on a square grid: `graph` describes one, and `forward` runs it."""
