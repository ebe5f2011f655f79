"""Playing against a person in the terminal."""
