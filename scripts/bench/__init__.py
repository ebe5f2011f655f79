"""`sakiyomi bench`: each game's speed and memory, beside its peers'."""
