"""The search's Go board, and what it reads: liberties, patterns, ladders and dead shapes."""
