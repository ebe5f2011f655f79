"""CSA records: reading, writing, and adding a review."""
