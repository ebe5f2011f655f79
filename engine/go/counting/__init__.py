"""Reading life and death, for the count of a finished game."""
