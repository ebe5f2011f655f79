"""KIF and KI2: reading, and adding a review."""
