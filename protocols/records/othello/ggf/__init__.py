"""GGF: reading, writing, and adding a review."""
