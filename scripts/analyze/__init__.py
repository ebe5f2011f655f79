"""`sakiyomi analyze`: reviewing recorded games, and the ways of showing a review."""
