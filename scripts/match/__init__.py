"""`sakiyomi match`: each game's options for the arena."""
