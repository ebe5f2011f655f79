"""Rules, search and learning. Nothing here speaks a protocol or reads a user's file."""
