"""`sakiyomi play`: games against a person in the terminal."""
